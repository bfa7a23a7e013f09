// The whole laboratory: presets, the views as steps of one argument, and the side panels.
import { useEffect, useId, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { LANGUAGES, type Texts } from "../languages/texts.ts";
import { useTexts } from "./context.ts";
import { Arrival } from "./controls/Arrival.tsx";
import { Data } from "./controls/Data.tsx";
import { Choice } from "./controls/inputs.tsx";
import { Setup } from "./controls/Setup.tsx";
import { Embed, Files } from "./controls/Share.tsx";
import { Figure, Messages } from "./Figure.tsx";
import { droppedFiles } from "./files/folders.ts";
import type { Memory } from "./files/memory.ts";
import { ScreenButtons } from "./Screen.tsx";
import { changesBetween } from "./state/changes.ts";
import { presetsIn } from "./state/presets.ts";
import { problemOf } from "./state/scenario-tools.ts";
import { type Session, VIEWS, type View } from "./state/session.ts";

const FEW_CHANGES = 3;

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

/** The tour's button stays until the press that has ended the tour is over, or the target would move from under it. */
function useTourEnd(session: Session): { hasButton: boolean; end: (event: Event) => void } {
  const [isPressed, setPressed] = useState(false);
  useLayoutEffect(() => {
    if (!isPressed) return;
    const controller = new AbortController();
    for (const type of ["click", "pointercancel", "keydown"])
      addEventListener(type, () => setTimeout(() => setPressed(false)), { signal: controller.signal, capture: true });
    return () => controller.abort();
  }, [isPressed]);
  const end = (event: Event) => {
    if (!session.touring) return;
    setPressed(event.type === "pointerdown");
    session.update({ touring: false });
  };
  return { hasButton: session.touring || isPressed, end };
}

/** Takes files that are dropped anywhere on the page, unless a part of it has a use for them. */
function useDrops(session: Session): (event: DragEvent) => void {
  const isOpen = ({ defaultPrevented, target }: DragEvent) =>
    !defaultPrevented && !(target instanceof HTMLInputElement);
  const take = (event: DragEvent) => {
    const { dataTransfer } = event;
    if (!dataTransfer?.files.length) return;
    event.preventDefault();
    void session.openFiles(droppedFiles(dataTransfer), dataTransfer.files[0].name);
  };
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    addEventListener(
      "dragover",
      (event) => isOpen(event) && event.dataTransfer?.types.includes("Files") && event.preventDefault(),
      { signal },
    );
    addEventListener("drop", (event) => isOpen(event) && session.awake && take(event), { signal });
    return () => controller.abort();
  }, []);
  return take;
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

export function Laboratory({ session, memory }: { session: Session; memory?: Memory }) {
  const t = useTexts();
  const { scenario, preset, view, drop } = session;
  const [open, setOpen] = useState<keyof typeof PANELS>();
  const [panel, opener] = [useId(), useRef<HTMLElement | null>(null)];
  useTour(session);
  const [{ hasButton, end: endTour }, takeDrop] = [useTourEnd(session), useDrops(session)];
  const close = (event: Event) => {
    event.preventDefault();
    setOpen(undefined);
    opener.current?.focus();
  };
  const { base } = session;
  const isOwn = useMemo(() => !!scenario && (!base || problemOf(scenario) !== problemOf(base)), [scenario, base]);
  const changed = isOwn || !!session.work.present?.problem;
  const choosePreset = (name: string) => {
    // A slider's move is soon made again, and not worth a message.
    const isWork = !!session.base && changesBetween(session.base, session.draft).length > FEW_CHANGES;
    session.update({ notice: isWork ? (t) => t.undoBringsBack : undefined });
    void session.load(name);
  };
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
      onDrop={takeDrop}
    >
      <div class="toolbar no-print">
        <Choice
          label={t.scenario}
          value={changed ? "" : preset}
          options={changed ? [["", t.yourOwn], ...presets] : presets}
          onChange={choosePreset}
        />
        <p class="sentence">{scenario?.title ?? (changed ? "" : presetsIn(t)[preset].sentence)}</p>
        <div class="row">
          {hasButton && (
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
      <div class={["bench", Side && "with-side", drop && "with-drop"].filter(Boolean).join(" ")}>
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
          {session.storageIsFull && (
            <p class="message warning no-print" role="alert">
              {t.storageIsFull}{" "}
              <button type="button" class="quiet" onClick={() => void memory?.makeRoom()}>
                {t.makeRoom}
              </button>
              <button type="button" class="quiet" onClick={() => session.update({ storageIsFull: false })}>
                {t.dismiss}
              </button>
            </p>
          )}
          {drop && scenario ? (
            <>
              <Messages session={session} />
              <Arrival key={drop} session={session} drop={drop} />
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
