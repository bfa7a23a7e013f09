// The whole laboratory: presets, the views as steps of one argument, and the side panels.
import { useEffect, useId, useRef, useState } from "preact/hooks";
import { LANGUAGES, type Texts } from "../languages/texts.ts";
import { useTexts } from "./context.ts";
import { Arrival } from "./controls/Arrival.tsx";
import { Data } from "./controls/Data.tsx";
import { Choice } from "./controls/inputs.tsx";
import { Setup } from "./controls/Setup.tsx";
import { Embed, Files } from "./controls/Share.tsx";
import { Figure, Messages } from "./Figure.tsx";
import { openFiles } from "./files/open.ts";
import { ScreenButtons } from "./Screen.tsx";
import { presetsIn } from "./state/presets.ts";
import { problemOf } from "./state/scenario-tools.ts";
import { type Session, VIEWS, type View } from "./state/session.ts";

const stepsIn = (t: Texts): Record<View, [name: string, idea: string]> => ({
  soil: [t.oneSoil, t.soilIdea],
  levels: [t.twoLevels, t.levelsIdea],
  estimate: [t.estimateStep, t.estimateIdea],
  answer: [t.answer, t.answerIdea],
  compare: [t.compare, t.compareIdea],
});
const PANELS = { setUp: Setup, yourData: Data, share: Files, embed: Embed };
/** As in the style sheet's tour animation. */
const TOUR_STEP_MILLISECONDS = 8000;

/** On a first visit the views follow each other up to the answer, until anything is touched. */
function useTour(session: Session): void {
  const { touring, view, awake } = session;
  useEffect(() => {
    if (!touring || !awake) return;
    const next = VIEWS[VIEWS.indexOf(view) + 1];
    const timer = setTimeout(() => session.update({ view: next, touring: next !== "answer" }), TOUR_STEP_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [touring, view, awake]);
}

function Steps({ session, panel }: { session: Session; panel: string }) {
  const t = useTexts();
  const move = (event: KeyboardEvent) => {
    const [at, last] = [VIEWS.indexOf(session.view), VIEWS.length - 1];
    const to = { ArrowRight: at + 1, ArrowLeft: at + last, Home: 0, End: last }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    session.update({ view: VIEWS[to % VIEWS.length] });
    ((event.currentTarget as Element).children[to % VIEWS.length] as HTMLElement).focus();
  };
  return (
    <div class={session.touring ? "steps touring" : "steps"} role="tablist" aria-label={t.views} onKeyDown={move}>
      {VIEWS.map((view, index) => (
        <button
          key={view}
          type="button"
          role="tab"
          aria-selected={view === session.view}
          aria-controls={panel}
          tabIndex={view === session.view ? 0 : -1}
          onClick={() => session.update({ view })}
        >
          <span class="step-number">{index + 1}</span> {stepsIn(t)[view][0]}
        </button>
      ))}
    </div>
  );
}

export function Laboratory({ session }: { session: Session }) {
  const t = useTexts();
  const { scenario, preset, view, files } = session;
  const [open, setOpen] = useState<keyof typeof PANELS>();
  const [panel, opener] = [useId(), useRef<HTMLElement | null>(null)];
  useTour(session);
  const endTour = () => session.touring && session.update({ touring: false });
  const close = (event: Event) => {
    event.preventDefault();
    setOpen(undefined);
    opener.current?.focus();
  };
  const drop = (event: DragEvent) => {
    const dropped = [...(event.dataTransfer?.files ?? [])];
    if (dropped.length === 0) return;
    event.preventDefault();
    void openFiles(session, dropped);
  };
  const changed = !!scenario && (!session.base || problemOf(scenario) !== problemOf(session.base));
  const names = { setUp: t.setUp, yourData: t.yourData, share: t.share, embed: t.embed };
  const presets = Object.entries(presetsIn(t)).map(([key, { name }]): [string, string] => [key, name]);
  const Side = open && PANELS[open];
  return (
    <div
      class="laboratory"
      onPointerDown={endTour}
      onKeyDown={endTour}
      onWheel={endTour}
      onDragOver={(event) => event.preventDefault()}
      onDrop={drop}
    >
      <div class="toolbar no-print">
        <Choice
          label={t.scenario}
          value={changed ? "" : preset}
          options={changed ? [["", t.yourOwn], ...presets] : presets}
          onChange={(name) => void session.load(name)}
        />
        <p class="sentence">{scenario?.title ?? (changed ? "" : presetsIn(t)[preset].sentence)}</p>
        <div class="row">
          {session.touring && (
            <button type="button" class="quiet end-tour" onClick={endTour}>
              {t.endTheTour}
            </button>
          )}
          {(Object.keys(PANELS) as (keyof typeof PANELS)[]).map((name) => (
            <button
              key={name}
              type="button"
              class="desk"
              aria-expanded={open === name}
              onClick={(event) => {
                opener.current = event.currentTarget;
                setOpen(open === name ? undefined : name);
              }}
            >
              {names[name]}
            </button>
          ))}
          <select
            class="language desk"
            aria-label={t.languageSwitch}
            value={t.language}
            onChange={(event) => session.update({ language: event.currentTarget.value })}
          >
            {Object.entries(LANGUAGES).map(([code, name]) => (
              <option key={code} value={code} lang={code}>
                {name}
              </option>
            ))}
          </select>
          <ScreenButtons session={session} />
        </div>
      </div>
      <div class={Side ? "bench with-side" : "bench"}>
        {Side && scenario && (
          <section
            class="side no-print"
            aria-label={names[open]}
            onKeyDown={(event) => event.key === "Escape" && close(event)}
          >
            <div class="side-title">
              <strong>{names[open]}</strong>
              <button type="button" class="quiet" onClick={close}>
                {t.close}
              </button>
            </div>
            <Side session={session} scenario={scenario} />
          </section>
        )}
        <div class="main">
          {files && scenario ? (
            <>
              <Messages session={session} />
              <Arrival key={files[0]} session={session} files={files} />
            </>
          ) : (
            <>
              <div class="argument no-print">
                <Steps session={session} panel={panel} />
                <p class="present-idea">{stepsIn(t)[view][1]}</p>
              </div>
              <Messages session={session} />
              <div id={panel} role="tabpanel" aria-label={stepsIn(t)[view][0]}>
                <Figure session={session} />
              </div>
            </>
          )}
        </div>
      </div>
      {t.language !== "en" && <p class="note colophon">{t.translatedByModel}</p>}
    </div>
  );
}
