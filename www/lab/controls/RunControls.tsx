// Starting, pausing and tightening the estimate, and choosing its tolerance and levels.
import { useContext, useState } from "preact/hooks";
import type { Texts } from "../../languages/texts.ts";
import { Shown, useTexts } from "../context.ts";
import type { Estimation } from "../state/estimation.ts";
import { levelWithin, withStop, withValue } from "../state/scenario-tools.ts";
import { RELATIVE_TOLERANCE, isOutOfProportion, withRelativeTarget } from "../state/target.ts";
import { Choice, Slider } from "./inputs.tsx";
import type { ViewProps } from "./SoilControls.tsx";

/** Chrome may freeze a busy tab that has been hidden for five minutes. */
const LONG_RUN_SECONDS = 120;

function status({ phase, result, isOutdated }: Estimation, t: Texts): string {
  if (isOutdated) return t.savedElsewhere;
  const left = result?.progress?.seconds_left;
  const count = result?.runtime?.threads;
  const threads = count ? ` ${count > 1 ? t.onThreads({ count }) : t.onOneThread}` : "";
  const time = t.duration(result?.seconds ?? 0);
  return {
    waiting: t.starting,
    running: left ? t.running({ threads, time: t.duration(left) }) : t.starting,
    paused: t.paused,
    stopped: t.stoppedBeforeEnd,
    done: (result?.converged ? t.finishedIn : t.endedIn)({ time }) + threads,
    failed: t.failed,
  }[phase];
}

export function RunBar({ session, scenario }: ViewProps) {
  const t = useTexts();
  const { estimation } = session;
  const { phase, result } = estimation;
  const shown = useContext(Shown);
  const active = phase === "running" || phase === "waiting";
  const { estimator } = session.legible ?? scenario;
  const stop = "relative_rmse" in estimator ? "relative_rmse" : "rmse";
  const tolerance = estimator[stop];
  const [isAsking, setAsking] = useState(false);
  const atStake = estimation.secondsAtStake;
  const start = () => {
    setAsking(false);
    estimation.start();
  };
  const label = active ? t.pause : { paused: t.resume, done: t.runAgain, stopped: t.run, failed: t.run }[phase];
  return (
    <div class="run no-print">
      {shown("run") && (
        <div class="row">
          <button
            type="button"
            class="primary"
            disabled={!!session.problem}
            onClick={() => (active ? estimation.halt("paused") : atStake ? setAsking(true) : start())}
          >
            {label}
          </button>
          <button type="button" disabled={!active && phase !== "paused"} onClick={() => estimation.halt("stopped")}>
            {t.stop}
          </button>
          {tolerance && (
            <button
              type="button"
              title={t.aboutTighten}
              onClick={() => session.edit(withStop(session.draft ?? scenario, stop, tolerance / 2))}
            >
              {t.tighten}
            </button>
          )}
          {shown("pin") && (
            <button
              type="button"
              title={t.aboutPin}
              disabled={phase !== "done" || !!session.problem}
              onClick={() => session.update({ pinned: result })}
            >
              {t.pin}
            </button>
          )}
        </div>
      )}
      {isAsking && atStake && (
        <p class="note" role="alert">
          {t.startAnewQuestion({ time: t.duration(atStake) })}{" "}
          <button type="button" class="quiet" onClick={start}>
            {t.startAnew}
          </button>
          <button type="button" class="quiet" onClick={() => setAsking(false)}>
            {t.keepTheSamples}
          </button>
        </p>
      )}
      <progress aria-label={t.shareOfWorkDone} value={phase === "done" ? 1 : (result?.progress?.fraction ?? 0)} />
      <p class="note" role={phase === "running" ? undefined : "status"}>
        {session.problem ? t.waitingForValidScenario : status(estimation, t)}
      </p>
      {phase === "running" && (result?.progress?.seconds_left ?? 0) > LONG_RUN_SECONDS && (
        <p class="note">{t.keepInView}</p>
      )}
      {result && shown("run") && isOutOfProportion(result) && (
        <p class="note">
          {t.targetOutOfProportion}{" "}
          <button type="button" class="quiet" onClick={() => session.change(withRelativeTarget)}>
            {t.aimAtShare({ percent: 100 * RELATIVE_TOLERANCE })}
          </button>
        </p>
      )}
    </div>
  );
}

export function ToleranceControls({ session, scenario }: ViewProps) {
  const t = useTexts();
  const shown = useContext(Shown);
  const draft = session.draft ?? scenario;
  const { estimator } = session.legible ?? scenario;
  const stop = "relative_rmse" in estimator ? "relative_rmse" : "rmse";
  const tolerance = estimator[stop];
  // The slider spans two decades around the preset's tolerance, or around the present one.
  const preset = session.base?.estimator[stop] ?? 0.01;
  const centre = Math.log10(preset) + Math.trunc(Math.log10(Number(tolerance) / preset) / 1.01);
  const levels = Array.from({ length: levelWithin(scenario, 600_000) + 1 }, (_, level): [string, string] => [
    String(level),
    String(level),
  ]);
  const levelChoice = (label: string, key: "coarsest_level" | "finest_level") => (
    <Choice
      label={label}
      value={String(estimator[key] ?? "")}
      options={[["", t.automatic], ...levels]}
      onChange={(level) => session.edit(withValue(draft, ["estimator", key], level ? Number(level) : undefined))}
    />
  );
  return (
    <>
      {shown("tolerance") && typeof tolerance === "number" && tolerance > 0 && (
        <Slider
          label={stop === "rmse" ? t.targetError : t.targetRelativeError}
          value={tolerance}
          range={[centre - 1, centre + 1]}
          step={0.1}
          logarithmic
          text={t.short(tolerance)}
          onInput={(to) => session.edit(withStop(draft, stop, to))}
        />
      )}
      {shown("level") && estimator.method !== "mc" && !estimator.samples && (
        <div class="pair">
          {levelChoice(t.coarsestLevel, "coarsest_level")}
          {levelChoice(t.finestLevel, "finest_level")}
        </div>
      )}
    </>
  );
}
