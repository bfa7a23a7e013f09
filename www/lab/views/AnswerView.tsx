// What the run has found beyond the mean: maps, curves in time and the distribution.
import type { Texts } from "../../languages/texts.ts";
import type { RunResult } from "../../runtime/results.ts";
import { useTexts } from "../context.ts";
import { ToleranceControls } from "../controls/RunControls.tsx";
import { SeedControl, type ViewProps } from "../controls/SoilControls.tsx";
import { extent } from "../draw/colours.ts";
import { Plot } from "../draw/Plot.tsx";
import { tableExports } from "../files/tables.ts";
import { averaged, labelOf } from "../state/names.ts";
import { amount, headed, unitOf } from "../state/units.ts";
import { bandOfCurve, bandOfLaw } from "./bands.ts";
import { DataTable } from "./DataTable.tsx";
import { Headline } from "./Headline.tsx";
import { InTurn } from "./InTurn.tsx";
import { Layout } from "./Layout.tsx";
import { Maps } from "./Maps.tsx";

/** A band without the bias must not pass for the whole error. */
function bandLabel(hasBias: boolean, t: Texts): string {
  return hasBias ? t.band95 : t.samplingErrorOnly;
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
  const t = useTexts();
  const [timeUnit, unit] = ["T", dimension].map((of) => unitOf(result.scenario, of));
  const columns = ["times", "mean", "standard_error", "bias", "standard_deviation"] as const;
  const table = {
    title,
    header: columns.map((key, k) => headed(key, k ? unit : timeUnit)),
    rows: curve.times.map((_, k) => columns.map((key) => curve[key]?.[k])),
  };
  return (
    <Plot
      title={table.title}
      description={t.curveDescription({ name, peak: t.figure(extent(curve.mean)[1]) })}
      x={{ label: headed(t.timeWord, timeUnit) }}
      y={{ label: headed(name, unit) }}
      height={240}
      exports={{ CSV: tableExports(table, result).CSV }}
      series={[
        {
          kind: "faint-band",
          tone: "muted",
          label: t.oneDeviation,
          points: bandOfCurve(result, curve, (k) => curve.standard_deviation?.[k] ?? 0),
        },
        {
          kind: "band",
          tone: "main",
          label: `${t.meanWord}, ${bandLabel(!!curve.bias, t)}`,
          points: bandOfCurve(result, curve),
        },
        { kind: "line", tone: "main", points: curve.times.map((time, k) => [time, curve.mean[k]]) },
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
  const t = useTexts();
  const shown = result.quantities.findIndex((_, k) => hasLaw(result, k));
  if (shown < 0) return null;
  const [{ cdf, quantiles }, label, unit] = [
    result.distributions[shown],
    labelOf(result, shown, t),
    result.units?.[shown],
  ];
  const columns = ["x", "probability", "standard_error", "bias"] as const;
  const table = {
    title: t.distribution,
    header: columns.map((key, k) => headed(key, k ? "" : unit)),
    rows: cdf.map((point) => columns.map((key) => point[key])),
  };
  return (
    <Plot
      title={table.title}
      description={t.lawDescription({ label })}
      x={{ label: headed(label, unit) }}
      y={{ label: t.chanceOfLess, range: [0, 1] }}
      height={240}
      exports={{ CSV: tableExports(table, result).CSV }}
      series={[
        {
          kind: "band",
          tone: "main",
          label: bandLabel(
            cdf.every(({ bias }) => bias !== null),
            t,
          ),
          points: bandOfLaw(cdf),
        },
        { kind: "line", tone: "main", points: cdf.map(({ x, probability }) => [x, probability]) },
        {
          kind: "dots",
          tone: "rival",
          label: t.quantilesWord,
          points: quantiles.map(({ x, probability }) => [x, probability]),
        },
      ]}
    />
  );
}

function Figures({ result }: { result: RunResult }) {
  const t = useTexts();
  type Row = [name: string, value: number | null, error: number | null, bias: number | null];
  const rows = result.quantities.flatMap((quantity, k): Row[] => {
    const [label, unit, { quantiles, exceedance }] = [
      labelOf(result, k, t),
      result.units?.[k],
      result.distributions[k],
    ];
    const { never } = quantity;
    const isPartial = !!never?.probability;
    const ifItComes = isPartial ? `, ${t.ifItComes}` : "";
    const mean: Row = [
      headed(averaged(result, k, t.meanOf, t) + ifItComes, unit),
      quantity.estimate,
      quantity.standard_error,
      quantity.bias,
    ];
    const ofNever: Row[] = isPartial
      ? [[t.chanceOfNever({ label }), never.probability, never.standard_error, never.bias]]
      : [];
    if (!hasLaw(result, k)) return [mean, ...ofNever];
    return [
      mean,
      ...ofNever,
      [
        headed(t.varianceOf({ label }) + ifItComes, unit && (unit.length > 1 ? `(${unit})²` : `${unit}²`)),
        quantity.variance,
        quantity.variance_standard_error,
        null,
      ],
      ...quantiles.map((q): Row => [
        headed(t.quantileOf({ percent: t.short(100 * q.probability), label }), unit),
        q.x,
        q.standard_error,
        q.bias,
      ]),
      ...exceedance.map((p): Row => [
        t.chanceOver({ label, limit: amount(t.exact(p.x), unit) }),
        p.probability,
        p.standard_error,
        p.bias,
      ]),
    ];
  });
  return (
    <DataTable
      result={result}
      table={{ title: t.figuresToQuote, header: ["figure", "value", "standard error", "bias"], rows }}
      header={[t.figureColumn, t.valueColumn, t.bias]}
      rows={rows.map(([name, value, error, bias]) => [
        name,
        value === null ? "–" : t.withError(value, error),
        t.figure(bias, 2),
      ])}
    />
  );
}

export function AnswerView(props: ViewProps) {
  const t = useTexts();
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
          {result.observations?.map((curve, k) => (
            <Curve
              key={curve.site}
              result={result}
              curve={curve}
              title={`${t.concentration} ${t.say(curve.site, result.phrases?.sites?.[k])}`}
              name={t.concentrationWord}
              dimension="C"
            />
          ))}
          {result.breakthrough && (
            <Curve
              result={result}
              curve={result.breakthrough}
              title={t.breakthroughCurve}
              name={t.rateOfOutflow}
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
