// The live estimate, where its error comes from, and its race with plain Monte Carlo.
import { useContext } from "preact/hooks";
import type { RunResult } from "../../runtime/results.ts";
import { Shown, useTexts } from "../context.ts";
import { ToleranceControls } from "../controls/RunControls.tsx";
import { SeedControl, type ViewProps } from "../controls/SoilControls.tsx";
import { Plot } from "../draw/Plot.tsx";
import type { Moment } from "../state/estimation.ts";
import { headed } from "../state/units.ts";
import { Features } from "./Features.tsx";
import { Headline } from "./Headline.tsx";
import { InTurn } from "./InTurn.tsx";
import { Layout } from "./Layout.tsx";
import { LevelTable, RatePlots } from "./level-figures.tsx";
import { Race } from "./Race.tsx";
import { Telescope } from "./Telescope.tsx";

function IntervalPlot({ history, result }: { history: Moment[]; result?: RunResult }) {
  const t = useTexts();
  // The first, widest intervals would flatten the rest.
  const reach = result?.confidence_interval && 3 * (result.confidence_interval[1] - result.confidence_interval[0]);
  const moments = history.length === 1 ? [{ ...history[0], seconds: 0 }, history[0]] : history;
  return (
    <Plot
      title={t.theIntervalCloses}
      description={t.intervalDescription({ value: result ? t.withError(result.estimate, result.rmse) : "…" })}
      x={{ label: t.seconds, range: [moments[0]?.seconds ?? 0, result?.seconds ?? 1] }}
      y={{
        label: headed(t.estimateWord, result?.units?.[0]),
        range: reach ? [result.estimate - reach, result.estimate + reach] : undefined,
      }}
      series={[
        {
          kind: "band",
          tone: "main",
          label: t.interval95,
          points: moments.map(({ seconds, interval }) => [seconds, ...interval]),
        },
        {
          kind: "line",
          tone: "main",
          label: t.estimateWord,
          points: moments.map(({ seconds, estimate }) => [seconds, estimate]),
        },
      ]}
    />
  );
}

function ErrorBudget({ result }: { result: RunResult }) {
  const t = useTexts();
  const { rmse, relative_rmse } = result.scenario.estimator;
  const aimedAt = result.target ?? result;
  const target = rmse ?? (relative_rmse && relative_rmse * Math.abs(aimedAt.estimate));
  const parts = [
    [t.samplingError, aimedAt.standard_error, "main"],
    [t.bias, aimedAt.bias, "main"],
    [t.bothTogether, aimedAt.rmse, "main"],
    [t.target, target, "muted"],
  ] as const;
  const widest = Math.max(...parts.map(([, size]) => size ?? 0)) || 1;
  return (
    <div class="spread">
      <p class="panel-title">{result.target ? t.targetErrorSources : t.errorSources}</p>
      {parts
        .filter(([, size]) => size !== undefined)
        .map(([label, size, tone]) => (
          <div key={label} class="meter">
            <span>{label}</span>
            <span>{size === null ? t.unknown : t.figure(size, 2)}</span>
            <div
              class={`bar ${size === null ? "unknown" : tone}`}
              style={{ width: `${(100 * (size ?? widest)) / widest}%` }}
            />
          </div>
        ))}
    </div>
  );
}

export function EstimateView(props: ViewProps) {
  const { result, history, error, phase } = props.session.estimation;
  const shown = useContext(Shown);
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
      {result && shown("samples") && <Telescope session={props.session} result={result} />}
      <div class="columns wide-first">
        {lacksInterval ? <Features result={result} /> : <IntervalPlot history={history} result={result} />}
        {result && <ErrorBudget result={result} />}
      </div>
    </Layout>
  );
}
