// The whole laboratory: presets, the four views as steps of one argument, and the side panels.
import { useEffect, useId, useRef, useState } from "preact/hooks";
import { Arrival } from "./controls/Arrival.tsx";
import { Data } from "./controls/Data.tsx";
import { Choice } from "./controls/inputs.tsx";
import { Setup } from "./controls/Setup.tsx";
import { Embed, Files } from "./controls/Share.tsx";
import { Figure, Messages } from "./Figure.tsx";
import { openFiles } from "./files/open.ts";
import { PRESETS } from "./state/presets.ts";
import { problemOf } from "./state/scenario-tools.ts";
import { type Session, VIEWS, type View } from "./state/session.ts";

const STEPS: Record<View, [name: string, idea: string]> = {
  soil: ["One soil", "Each possible soil gives another answer, so we need thousands."],
  levels: ["Two levels", "A coarse mesh gets nearly the same answer for far less work."],
  estimate: ["Estimate", "So take many coarse samples, and correct them with a few fine ones."],
  answer: ["Answer", "A mean with an honest error, and the whole spread around it."],
};
const PANELS = { "Set up": Setup, "Your data": Data, Share: Files, Embed };
/** As in the style sheet's tour animation. */
const TOUR_STEP_MILLISECONDS = 8000;

/** On a first visit the views follow each other by themselves, until anything is touched. */
function useTour(session: Session): void {
  const { touring, view, awake } = session;
  useEffect(() => {
    if (!touring || !awake) return;
    const next = VIEWS[VIEWS.indexOf(view) + 1];
    const timer = setTimeout(
      () => session.update({ view: next, touring: next !== VIEWS.at(-1) }),
      TOUR_STEP_MILLISECONDS,
    );
    return () => clearTimeout(timer);
  }, [touring, view, awake]);
}

function Steps({ session, panel }: { session: Session; panel: string }) {
  const move = (event: KeyboardEvent) => {
    const at = VIEWS.indexOf(session.view);
    const to = { ArrowRight: at + 1, ArrowLeft: at + 3, Home: 0, End: 3 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    session.update({ view: VIEWS[to % 4] });
    ((event.currentTarget as Element).children[to % 4] as HTMLElement).focus();
  };
  return (
    <div
      class={session.touring ? "steps touring no-print" : "steps no-print"}
      role="tablist"
      aria-label="Views"
      onKeyDown={move}
    >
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
          <span class="step-name">
            <span class="step-number">{index + 1}</span> {STEPS[view][0]}
          </span>
          <span class="step-idea">{STEPS[view][1]}</span>
        </button>
      ))}
    </div>
  );
}

export function Laboratory({ session }: { session: Session }) {
  const { scenario, preset, view, files } = session;
  const [open, setOpen] = useState<keyof typeof PANELS>();
  const [panel, opener] = [useId(), useRef<HTMLElement | null>(null)];
  useTour(session);
  const endTour = () => session.touring && session.update({ touring: false });
  const close = () => {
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
  const presets = Object.entries(PRESETS).map(([key, { name }]): [string, string] => [key, name]);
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
          label="Scenario"
          value={changed ? "" : preset}
          options={changed ? [["", "Your own"], ...presets] : presets}
          onChange={(name) => void session.load(name)}
        />
        <p class="sentence">{scenario?.title ?? (changed ? "" : PRESETS[preset].sentence)}</p>
        <div class="row">
          {session.touring && (
            <button type="button" class="quiet end-tour" onClick={endTour}>
              End the tour
            </button>
          )}
          {(Object.keys(PANELS) as (keyof typeof PANELS)[]).map((name) => (
            <button
              key={name}
              type="button"
              aria-expanded={open === name}
              onClick={(event) => {
                opener.current = event.currentTarget;
                setOpen(open === name ? undefined : name);
              }}
            >
              {name}
            </button>
          ))}
        </div>
      </div>
      <div class={Side ? "bench with-side" : "bench"}>
        {Side && scenario && (
          <section class="side no-print" aria-label={open} onKeyDown={(event) => event.key === "Escape" && close()}>
            <div class="side-title">
              <strong>{open}</strong>
              <button type="button" class="quiet" onClick={close}>
                Close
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
              <Steps session={session} panel={panel} />
              <p class="present-idea">{STEPS[view][1]}</p>
              <Messages session={session} />
              <div id={panel} role="tabpanel" aria-label={STEPS[view][0]}>
                <Figure session={session} />
              </div>
            </>
          )}
        </div>
      </div>
    </div>
  );
}
