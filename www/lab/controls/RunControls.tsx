// Starting, pausing and tightening the estimate, and choosing its tolerance and levels.
import { useContext } from "preact/hooks";
import { Shown } from "../context.ts";
import { duration, short } from "../draw/format.ts";
import type { Estimation } from "../state/estimation.ts";
import { levelWithin, withStop, withValue } from "../state/scenario-tools.ts";
import { Choice, Slider } from "./inputs.tsx";
import type { ViewProps } from "./SoilControls.tsx";

function status({ phase, result, isOutdated }: Estimation): string {
  if (isOutdated) return "Saved by another version of Seepage";
  const left = result?.progress?.seconds_left;
  const threads = result?.runtime && ` on ${result.runtime.threads} thread${result.runtime.threads > 1 ? "s" : ""}`;
  return {
    waiting: "Starting…",
    running: left ? `Running${threads ?? ""}, about ${duration(left)} left` : "Starting…",
    paused: "Paused",
    stopped: "Stopped before the end",
    done: `${result?.converged ? "Finished" : "Ended without converging"} in ${duration(result?.seconds ?? 0)}${threads ?? ""}`,
    failed: "Failed",
  }[phase];
}

export function RunBar({ session, scenario }: ViewProps) {
  const { estimation } = session;
  const { phase, result } = estimation;
  const active = phase === "running" || phase === "waiting";
  const stop = scenario.estimator.relative_rmse ? "relative_rmse" : "rmse";
  const tolerance = scenario.estimator[stop];
  const label = active ? "Pause" : { paused: "Resume", done: "Run again", stopped: "Run", failed: "Run" }[phase];
  return (
    <div class="run no-print">
      {useContext(Shown)("run") && (
        <div class="row">
          <button
            type="button"
            class="primary"
            disabled={!!session.problem}
            onClick={() => (active ? estimation.halt("paused") : estimation.start())}
          >
            {label}
          </button>
          <button type="button" disabled={!active && phase !== "paused"} onClick={() => estimation.halt("stopped")}>
            Stop
          </button>
          {tolerance && (
            <button
              type="button"
              title="Halve the tolerance and keep the samples"
              onClick={() => session.edit(withStop(scenario, stop, tolerance / 2))}
            >
              Tighten
            </button>
          )}
        </div>
      )}
      <progress aria-label="Share of the work done" value={phase === "done" ? 1 : (result?.progress?.fraction ?? 0)} />
      <p class="note" role={phase === "running" ? undefined : "status"}>
        {session.problem ? "Waiting for a valid scenario" : status(estimation)}
      </p>
    </div>
  );
}

export function ToleranceControls({ session, scenario }: ViewProps) {
  const shown = useContext(Shown);
  const draft = session.draft ?? scenario;
  const { estimator } = draft;
  const stop = estimator.relative_rmse ? "relative_rmse" : "rmse";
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
      options={[["", "automatic"], ...levels]}
      onChange={(level) => session.edit(withValue(draft, ["estimator", key], level ? Number(level) : undefined))}
    />
  );
  return (
    <>
      {shown("tolerance") && typeof tolerance === "number" && (
        <Slider
          label={stop === "rmse" ? "Target error" : "Target relative error"}
          value={tolerance}
          range={[centre - 1, centre + 1]}
          step={0.1}
          logarithmic
          text={short(tolerance)}
          onInput={(to) => session.edit(withStop(draft, stop, to))}
        />
      )}
      {shown("level") && estimator.method !== "mc" && !estimator.samples && (
        <div class="pair">
          {levelChoice("Coarsest level", "coarsest_level")}
          {levelChoice("Finest level", "finest_level")}
        </div>
      )}
    </>
  );
}
