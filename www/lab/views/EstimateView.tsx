// The live estimate, where its error comes from, and its race with plain Monte Carlo.
import type { RunResult } from "../../runtime/results.ts";
import { ToleranceControls } from "../controls/RunControls.tsx";
import { SeedControl, type ViewProps } from "../controls/SoilControls.tsx";
import { count, figure, withError } from "../draw/format.ts";
import { Plot } from "../draw/Plot.tsx";
import type { Moment } from "../state/estimation.ts";
import { headed } from "../state/units.ts";
import { Features } from "./Features.tsx";
import { Headline } from "./Headline.tsx";
import { InTurn } from "./InTurn.tsx";
import { Layout } from "./Layout.tsx";
import { LevelTable, RatePlots } from "./level-figures.tsx";

function IntervalPlot({ history, result }: { history: Moment[]; result?: RunResult }) {
  // The first, widest intervals would flatten the rest.
  const reach = result?.confidence_interval && 3 * (result.confidence_interval[1] - result.confidence_interval[0]);
  const moments = history.length === 1 ? [{ ...history[0], seconds: 0 }, history[0]] : history;
  return (
    <Plot
      title="The interval closes"
      description={`The estimate and its 95% interval over time${result ? `, now ${withError(result.estimate, result.rmse)}` : ""}.`}
      x={{ label: "seconds", range: [0, result?.seconds ?? 1] }}
      y={{
        label: headed("estimate", result?.units?.[0]),
        range: reach ? [result.estimate - reach, result.estimate + reach] : undefined,
      }}
      series={[
        {
          kind: "band",
          tone: "main",
          label: "95% interval",
          points: moments.map(({ seconds, interval }) => [seconds, ...interval]),
        },
        {
          kind: "line",
          tone: "main",
          label: "estimate",
          points: moments.map(({ seconds, estimate }) => [seconds, estimate]),
        },
      ]}
    />
  );
}

function ErrorBudget({ result }: { result: RunResult }) {
  const { rmse, relative_rmse } = result.scenario.estimator;
  const aimedAt = result.target ?? result;
  const target = rmse ?? (relative_rmse && relative_rmse * Math.abs(aimedAt.estimate));
  const parts = [
    ["Sampling error", aimedAt.standard_error, "main"],
    ["Bias", aimedAt.bias, "main"],
    ["Both together", aimedAt.rmse, "main"],
    ["Target", target, "muted"],
  ] as const;
  const widest = Math.max(...parts.map(([, size]) => size ?? 0)) || 1;
  return (
    <div class="spread">
      <p class="panel-title">Where the {result.target && "target’s "}error comes from</p>
      {parts
        .filter(([, size]) => size !== undefined)
        .map(([label, size, tone]) => (
          <div key={label} class="meter">
            <span>{label}</span>
            <span>{size === null ? "unknown" : figure(size, 2)}</span>
            <div
              class={`bar ${size === null ? "unknown" : tone}`}
              style={{ width: `${(100 * (size ?? widest)) / widest}%` }}
            />
          </div>
        ))}
    </div>
  );
}

function Race({ session }: ViewProps) {
  const { estimation } = session;
  const { race, history, result, phase } = estimation;
  const [ours, theirs] = [result?.standard_error, race?.result?.standard_error];
  const level = race?.result?.levels[0];
  let note = (
    <>
      {race?.error ??
        (race ? "Plain Monte Carlo is running…" : "Plain Monte Carlo starts when the estimate is finished.")}
    </>
  );
  if (ours && theirs && level && !race.result?.progress) {
    const ratio = (theirs / ours) ** 2;
    note = (
      <>
        Equal work buys plain Monte Carlo {count(level.samples)} samples on level {level.level}. To match this sampling
        error it would need <strong>{figure(ratio, 2)} times</strong> the work.
        {ratio > 1 && " The gap widens as you tighten."}
      </>
    );
  } else if (!race && phase === "done") {
    note = (
      <button type="button" class="no-print" onClick={() => estimation.startRace()}>
        Run the race
      </button>
    );
  }
  const errors = (moments: Moment[] = []) => moments.map(({ work, error }) => [work, error]);
  return (
    <Plot
      title="The race on equal work"
      description="The error against the work spent, for the multilevel estimate and for plain Monte Carlo."
      note={note}
      x={{ label: "work (modelled core-seconds)", logarithmic: true }}
      y={{ label: headed("error", result?.units?.[0]), logarithmic: true }}
      series={[
        { kind: "line", tone: "main", label: "multilevel", points: errors(history) },
        { kind: "line", tone: "rival", label: "plain Monte Carlo", points: errors(race?.history) },
      ]}
    />
  );
}

export function EstimateView(props: ViewProps) {
  const { result, history, error, phase } = props.session.estimation;
  // With no interval to plot, what the levels must see is the more useful sight.
  const lacksInterval = result && phase === "done" && !result.confidence_interval;
  const controls = (
    <>
      <ToleranceControls {...props} />
      <SeedControl {...props} />
    </>
  );
  const more = result && (
    <InTurn>
      <LevelTable result={result} />
      {!lacksInterval && <Features result={result} />}
      {props.session.canRace && <Race {...props} />}
      {result.levels.length > 1 && <RatePlots result={result} />}
    </InTurn>
  );
  return (
    <Layout view="estimate" controls={controls} more={more} error={error}>
      <Headline {...props} />
      <div class="columns wide-first">
        {lacksInterval ? <Features result={result} /> : <IntervalPlot history={history} result={result} />}
        {result && <ErrorBudget result={result} />}
      </div>
    </Layout>
  );
}
