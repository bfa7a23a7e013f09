// What the run has found beyond the mean: maps, curves in time and the distribution.
import type { RunResult } from "../../runtime/results.ts";
import { ToleranceControls } from "../controls/RunControls.tsx";
import { SeedControl, type ViewProps } from "../controls/SoilControls.tsx";
import { extent } from "../draw/colours.ts";
import { figure, short, withError } from "../draw/format.ts";
import { Plot } from "../draw/Plot.tsx";
import { tableExports } from "../files/tables.ts";
import { amount, headed, unitOf } from "../state/units.ts";
import { DataTable } from "./DataTable.tsx";
import { Headline, averaged } from "./Headline.tsx";
import { InTurn } from "./InTurn.tsx";
import { Layout } from "./Layout.tsx";
import { Maps } from "./Maps.tsx";

/** Half the width of a 95% interval. */
function reach(error: number | null | undefined, bias: number | null | undefined): number {
  return 1.96 * (error ?? 0) + (bias ?? 0);
}

/** A band without the bias must not pass for the whole error. */
function bandLabel(hasBias: boolean): string {
  return hasBias ? "95% band" : "sampling error only";
}

interface CurveProps {
  result: RunResult;
  curve: NonNullable<RunResult["breakthrough"]>;
  title: string;
  /** What it shows, and that one's dimension. */
  name: string;
  dimension: string;
}

function Curve({ result, curve, title, name, dimension }: CurveProps) {
  const [timeUnit, unit] = ["T", dimension].map((of) => unitOf(result.scenario, of));
  const least = curve.mean.every((rate) => rate >= 0) ? 0 : -Infinity;
  const band = (half: (k: number) => number) =>
    curve.times.map((time, k) => [time, Math.max(least, curve.mean[k] - half(k)), curve.mean[k] + half(k)]);
  const columns = ["times", "mean", "standard_error", "bias", "standard_deviation"] as const;
  const table = {
    title,
    header: columns.map((key, k) => headed(key, k ? unit : timeUnit)),
    rows: curve.times.map((_, k) => columns.map((key) => curve[key]?.[k])),
  };
  return (
    <Plot
      title={table.title}
      description={`The ${name} over time. Its mean peaks at ${figure(extent(curve.mean)[1])}.`}
      x={{ label: headed("time", timeUnit) }}
      y={{ label: headed(name, unit) }}
      height={240}
      exports={{ CSV: tableExports(table, result).CSV }}
      series={[
        {
          kind: "faint-band",
          tone: "muted",
          label: "± one standard deviation",
          points: band((k) => curve.standard_deviation?.[k] ?? 0),
        },
        {
          kind: "band",
          tone: "main",
          label: `mean, ${bandLabel(!!curve.bias)}`,
          points: band((k) => reach(curve.standard_error?.[k], curve.bias?.[k])),
        },
        { kind: "line", tone: "main", points: band(() => 0) },
      ]}
    />
  );
}

/** A capture is a yes or a no, and a zone's area may be the same in all soils. Their laws add nothing to the mean. */
function hasLaw({ scenario: { quantity, outputs }, quantities }: RunResult, k: number): boolean {
  const [{ kind }, { estimate, variance }] = [[quantity, ...outputs.quantities][k], quantities[k]];
  const isCertain = kind === "capture-area" && Math.sqrt(variance ?? 0) < 0.01 * estimate;
  return kind !== "capture-chance" && !isCertain && Number.isFinite(estimate);
}

function Distribution({ result }: { result: RunResult }) {
  const shown = result.quantities.findIndex((_, k) => hasLaw(result, k));
  if (shown < 0) return null;
  const [{ cdf, quantiles }, label, unit] = [result.distributions[shown], result.labels[shown], result.units?.[shown]];
  const columns = ["x", "probability", "standard_error", "bias"] as const;
  const table = {
    title: "Distribution",
    header: columns.map((key, k) => headed(key, k ? "" : unit)),
    rows: cdf.map((point) => columns.map((key) => point[key])),
  };
  const band = cdf.map(({ x, probability, standard_error, bias }) => [
    x,
    ...[-1, 1].map((sign) => probability + sign * reach(standard_error, bias)),
  ]);
  return (
    <Plot
      title={table.title}
      description={`The distribution function of the ${label}. The table below gives its quantiles.`}
      x={{ label: headed(label, unit) }}
      y={{ label: "chance of less", range: [0, 1] }}
      height={240}
      exports={{ CSV: tableExports(table, result).CSV }}
      series={[
        { kind: "band", tone: "main", label: bandLabel(cdf.every(({ bias }) => bias !== null)), points: band },
        { kind: "line", tone: "main", points: cdf.map(({ x, probability }) => [x, probability]) },
        {
          kind: "dots",
          tone: "rival",
          label: "quantiles",
          points: quantiles.map(({ x, probability }) => [x, probability]),
        },
      ]}
    />
  );
}

function Figures({ result }: { result: RunResult }) {
  type Row = [name: string, value: number | null, error: number | null, bias: number | null];
  const rows = result.quantities.flatMap((quantity, k): Row[] => {
    const [label, unit, { quantiles, exceedance }] = [result.labels[k], result.units?.[k], result.distributions[k]];
    const { never } = quantity;
    const isPartial = !!never?.probability;
    const ifItComes = isPartial ? `${label}, if it comes` : label;
    const mean: Row = [
      headed(averaged("Mean", ifItComes), unit),
      quantity.estimate,
      quantity.standard_error,
      quantity.bias,
    ];
    const ofNever: Row[] = isPartial
      ? [[`Chance that the ${label} never comes`, never.probability, never.standard_error, never.bias]]
      : [];
    if (!hasLaw(result, k)) return [mean, ...ofNever];
    return [
      mean,
      ...ofNever,
      [
        headed(`Variance of ${ifItComes}`, unit && (unit.length > 1 ? `(${unit})²` : `${unit}²`)),
        quantity.variance,
        quantity.variance_standard_error,
        null,
      ],
      ...quantiles.map((q): Row => [
        headed(`${short(100 * q.probability)}% quantile of ${label}`, unit),
        q.x,
        q.standard_error,
        q.bias,
      ]),
      ...exceedance.map((p): Row => [
        `Chance of ${label} over ${amount(p.x, unit)}`,
        p.probability,
        p.standard_error,
        p.bias,
      ]),
    ];
  });
  return (
    <DataTable
      result={result}
      table={{ title: "Figures to quote", header: ["figure", "value", "standard error", "bias"], rows }}
      header={["Figure", "Value ± standard error", "Bias"]}
      rows={rows.map(([name, value, error, bias]) => [
        name,
        value === null ? "–" : withError(value, error),
        figure(bias, 2),
      ])}
    />
  );
}

export function AnswerView(props: ViewProps) {
  const { result, error } = props.session.estimation;
  const controls = (
    <>
      <ToleranceControls {...props} />
      <SeedControl {...props} />
    </>
  );
  const more = result && (
    <InTurn>
      <div class="columns">
        <InTurn>
          {result.observations?.map((curve) => (
            <Curve
              key={curve.site}
              result={result}
              curve={curve}
              title={`Concentration ${curve.site}`}
              name="concentration"
              dimension="C"
            />
          ))}
          {result.breakthrough && (
            <Curve
              result={result}
              curve={result.breakthrough}
              title="Breakthrough curve"
              name="rate of outflow"
              dimension="C·L²/T"
            />
          )}
          <Distribution result={result} />
        </InTurn>
      </div>
      <Figures result={result} />
    </InTurn>
  );
  return (
    <Layout view="answer" controls={controls} more={more} error={error}>
      <Headline {...props} />
      <Maps {...props} />
    </Layout>
  );
}
