// The estimate level by level: the table, and the plots of mean, variance and cost.
import { mean } from "d3-array";
import type { Level, RunResult } from "../../runtime/results.ts";
import { useTexts } from "../context.ts";
import { Plot, type Series } from "../draw/Plot.tsx";
import { DataTable } from "./DataTable.tsx";
import { InTurn } from "./InTurn.tsx";

export function LevelTable({ result }: { result: RunResult }) {
  const t = useTexts();
  const { levels } = result;
  const withBar = (level: Level, key: "samples" | "seconds", text: string) => (
    <span class="cell-bar">
      <span>{text}</span>
      <span>
        <span
          class={`bar ${key === "samples" ? "main" : "muted"}`}
          style={{ width: `${(100 * level[key]) / Math.max(...levels.map((other) => other[key]))}%` }}
        />
      </span>
    </span>
  );
  const keys = ["level", "samples", "mean", "variance", "standard_error", "seconds"] as const;
  return (
    <DataTable
      result={result}
      table={{
        title: t.levelTableTitle,
        header: [...keys],
        rows: levels.map((level) => keys.map((key) => level[key])),
      }}
      header={[t.level, t.samples, t.coreSeconds, t.mean, t.variance]}
      rows={levels.map((level, k) => [
        k === 0 ? level.level : `${level.level} − ${level.level - 1}`,
        withBar(level, "samples", t.count(level.samples)),
        withBar(level, "seconds", t.precise(level.seconds, 2, false)),
        t.figure(level.mean),
        t.figure(level.variance, 2),
      ])}
    />
  );
}

/** The line of this slope in log₂ that passes through the middle of the points. */
function fitted(points: number[][], slope: number | null): Series {
  const offset =
    mean(
      points.filter(([, y]) => y > 0),
      ([x, y]) => Math.log2(y) - (slope ?? NaN) * x,
    ) ?? NaN;
  return { kind: "dashed", tone: "main", points: points.map(([x]) => [x, 2 ** (offset + (slope ?? NaN) * x)]) };
}

export function RatePlots({ result: { levels, rates } }: { result: RunResult }) {
  const t = useTexts();
  const corrections = levels.slice(1);
  const points = (list: Level[], value: (level: Level) => number | null) =>
    list.map((level) => [level.level, Math.abs(value(level) ?? NaN)]);
  const plot = (title: string, label: string, series: Series[]) => (
    <Plot
      title={title}
      description={t.byLevel({ title })}
      x={{ label: t.levelWord, whole: true }}
      y={{ label, logarithmic: true }}
      series={series}
      height={200}
    />
  );
  const decay = (
    whole: (level: Level) => number | null,
    correction: (level: Level) => number | null,
    rate: number | null,
  ): Series[] => [
    { kind: "marked-line", tone: "rival", label: t.quantityWord, points: points(levels, whole) },
    fitted(points(corrections, correction), rate && -rate),
    { kind: "marked-line", tone: "main", label: t.correction, points: points(corrections, correction) },
  ];
  return (
    <div class="columns narrow">
      <InTurn>
        {plot(
          `${t.mean}, α = ${t.figure(rates.alpha, 2)}`,
          t.absoluteMean,
          decay(
            (level) => level.quantity_mean,
            (level) => level.mean,
            rates.alpha,
          ),
        )}
        {plot(
          `${t.variance}, β = ${t.figure(rates.beta, 2)}`,
          t.varianceWord,
          decay(
            (level) => level.quantity_variance,
            (level) => level.variance,
            rates.beta,
          ),
        )}
        {plot(`${t.cost}, γ = ${t.figure(rates.gamma, 2)}`, t.msPerSample, [
          {
            kind: "marked-line",
            tone: "muted",
            label: t.measured,
            points: points(levels, (level) => (1000 * level.seconds) / level.samples),
          },
          { kind: "dashed", tone: "main", label: t.model, points: points(levels, (level) => 1000 * level.cost) },
        ])}
      </InTurn>
    </div>
  );
}
