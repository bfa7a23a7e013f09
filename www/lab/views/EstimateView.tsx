// The live estimate, where its error comes from, and its race with plain Monte Carlo.
import { useContext, useState } from "preact/hooks";
import type { Moment, RunResult } from "../../runtime/results.ts";
import { Shown, useTexts } from "../context.ts";
import { ToleranceControls } from "../controls/RunControls.tsx";
import { SeedControl, type ViewProps } from "../controls/SoilControls.tsx";
import { Plot } from "../draw/Plot.tsx";
import { workOf } from "../state/estimation.ts";
import { headed } from "../state/units.ts";
import { Challenge } from "./Challenge.tsx";
import { Features } from "./Features.tsx";
import { Headline } from "./Headline.tsx";
import { InTurn } from "./InTurn.tsx";
import { Layout } from "./Layout.tsx";
import { LevelTable, RatePlots } from "./level-figures.tsx";
import { Meters } from "./Meters.tsx";
import { Race } from "./Race.tsx";
import { Telescope } from "./Telescope.tsx";

/** Needs the variances of a finished run. */
function OwnCounts({ result }: { result: RunResult }) {
  const t = useTexts();
  const [isOpen, setOpen] = useState(false);
  const { levels, progress, quantities } = result;
  const isPossible =
    !progress && levels.length > 1 && levels.every(({ variance }) => variance) && !quantities[0].never?.probability;
  if (result.scenario.estimator.method === "mc" || (!progress && !isPossible)) return null;
  return (
    <details class="no-print" open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{t.challengeTitle}</summary>
      {isOpen &&
        (isPossible ? (
          <Challenge key={levels.map(({ samples }) => samples).join()} result={result} />
        ) : (
          <p class="note">{t.challengeWaits}</p>
        ))}
    </details>
  );
}

/** The plot spans this factor of work. Before that the intervals are so wide that they would flatten the rest. */
const SPAN = 30;

function IntervalPlot({ history, result }: { history: Moment[]; result?: RunResult }) {
  const t = useTexts();
  const end = result ? workOf(result) : 1;
  const moments = history.filter(({ work }) => work >= end / SPAN / 1.5);
  const start = Math.min(end / 2, Math.max(end / SPAN, moments.at(0)?.work ?? 0));
  const sampling = moments.map(({ work, estimate, standardError }) => [
    work,
    ...[-1.96, 1.96].map((z) => estimate + z * standardError),
  ]);
  const whole = moments.flatMap(({ work, interval }) => (interval ? [[work, ...interval]] : []));
  const ends = result?.confidence_interval;
  const reach =
    ends &&
    Math.min(
      5 * (ends[1] - ends[0]),
      1.05 *
        Math.max(
          ...[...sampling, ...whole, [end, ...ends]].flatMap(([, ...both]) =>
            both.map((y) => Math.abs(y - result.estimate)),
          ),
        ),
    );
  // Until the bias is known there is no interval.
  const early = sampling.slice(0, moments.findLastIndex(({ interval }) => !interval) + 2);
  return (
    <Plot
      title={t.theIntervalCloses}
      description={t.intervalDescription({ value: result ? t.withError(result.estimate, result.rmse) : "…" })}
      note={result && history.length === 0 && !result.progress && t.courseUnknown}
      x={{ label: t.workAxis, logarithmic: true, range: [start, 1.08 * end] }}
      y={{
        label: headed(t.estimateWord, result?.units?.[0]),
        range: reach ? [result.estimate - reach, result.estimate + reach] : undefined,
      }}
      series={[
        { kind: "faint-band", tone: "muted", label: early.length > 1 ? t.samplingErrorOnly : undefined, points: early },
        { kind: "band", tone: "main", label: t.interval95, points: whole },
        {
          kind: "line",
          tone: "main",
          label: t.estimateWord,
          points: moments.map(({ work, estimate }) => [work, estimate]),
        },
        { kind: "error-bars", tone: "main", points: ends ? [[end, ...ends]] : [] },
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
  return (
    <div class="spread">
      <p class="panel-title">{result.target ? t.targetErrorSources : t.errorSources}</p>
      <Meters
        rows={parts.flatMap(([label, size, tone]) => (size === undefined ? [] : [[label, size, tone] as const]))}
      />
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
      {result && (
        <InTurn>
          {shown("samples") && <Telescope session={props.session} result={result} />}
          {shown("counts") && <OwnCounts result={result} />}
        </InTurn>
      )}
      <div class="columns wide-first">
        {lacksInterval ? <Features result={result} /> : <IntervalPlot history={history} result={result} />}
        {result && <ErrorBudget result={result} />}
      </div>
    </Layout>
  );
}
