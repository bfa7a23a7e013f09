// The estimate level by level: the table, and the plots of mean, variance and cost.
import { mean } from "d3-array";
import type { Level, RunResult } from "../../runtime/results.ts";
import { useTexts } from "../context.ts";
import { Plot, type Series } from "../draw/Plot.tsx";
import { DataTable } from "./DataTable.tsx";
import { InTurn } from "./InTurn.tsx";
import { levelsTable } from "./result-tables.ts";

export function LevelTable({ result }: { result: RunResult }) {
  const t = useTexts();
  const { levels } = result;
  const withBar = (level: Level, key: "samples" | "seconds", text: string) => (
    <span class={level.effective_samples === undefined ? "cell-bar" : "cell-bar short"}>
      <span>{text}</span>
      <span>
        <span
          class={`bar ${key === "samples" ? "main" : "muted"}`}
          style={{ width: `${(100 * level[key]) / Math.max(...levels.map((other) => other[key]))}%` }}
        />
      </span>
    </span>
  );
  const decorate = (text: string, row: number, column: number) =>
    column === 1 || column === 2 ? withBar(levels[row], column === 1 ? "samples" : "seconds", text) : text;
  return <DataTable result={result} {...levelsTable(result, t)} decorate={decorate} />;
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

const SYMBOLS = { alpha: "α", beta: "β", gamma: "γ" };

export function RatePlots({ result: { levels, rates } }: { result: RunResult }) {
  const t = useTexts();
  const corrections = levels.slice(1);
  const points = (list: Level[], value: (level: Level) => number | null) =>
    list.map((level) => [level.level, Math.abs(value(level) ?? NaN)]);
  const rateOf = (name: keyof typeof SYMBOLS) => (rates[`${name}_interval`] ? rates[name] : null);
  const told = (name: keyof typeof SYMBOLS) => {
    const [rate, symbol] = [rateOf(name), SYMBOLS[name]];
    const [value, from, to] = [rate, ...(rates[`${name}_interval`] ?? [])].map((number) =>
      t.precise(number ?? 0, 1, false),
    );
    return rate === null ? t.rateUnknown({ symbol }) : t.rateWithInterval({ symbol, value, from, to });
  };
  const plot = (title: string, name: keyof typeof SYMBOLS, label: string, series: Series[]) => (
    <Plot
      title={title}
      note={told(name)}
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
          t.mean,
          "alpha",
          t.absoluteMean,
          decay(
            (level) => level.quantity_mean,
            (level) => level.mean,
            rateOf("alpha"),
          ),
        )}
        {plot(
          t.variance,
          "beta",
          t.varianceWord,
          decay(
            (level) => level.quantity_variance,
            (level) => level.variance,
            rateOf("beta"),
          ),
        )}
        {plot(t.cost, "gamma", t.msPerSample, [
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
