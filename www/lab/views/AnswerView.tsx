// What the run has found beyond the mean: maps, the breakthrough curve and the distribution.
import { useMemo } from "preact/hooks";
import type { RunResult } from "../../runtime/results.ts";
import { ToleranceControls } from "../controls/RunControls.tsx";
import { SeedControl, type ViewProps } from "../controls/SoilControls.tsx";
import { extent } from "../draw/colours.ts";
import { Field } from "../draw/Field.tsx";
import { figure, short, withError } from "../draw/format.ts";
import { mapPainter } from "../draw/painters.ts";
import { Plot } from "../draw/Plot.tsx";
import { download } from "../files/download.ts";
import { matrixCsv, tableExports } from "../files/tables.ts";
import { aspectOf, withMap } from "../state/scenario-tools.ts";
import { DataTable } from "./DataTable.tsx";
import { Headline } from "./Headline.tsx";
import { InTurn } from "./InTurn.tsx";
import { Layout } from "./Layout.tsx";

/** Half the width of a 95% interval. */
function reach(error: number | null | undefined, bias: number | null | undefined): number {
  return 1.96 * (error ?? 0) + (bias ?? 0);
}

/** A band without the bias must not pass for the whole error. */
function bandLabel(hasBias: boolean): string {
  return hasBias ? "95% band" : "sampling error only";
}

function Maps({ session, scenario }: ViewProps) {
  const map = session.estimation.result?.map;
  const layers = [
    { title: "Mean at the end", values: map?.mean, errors: map?.standard_error },
    { title: "Standard deviation", values: map?.standard_deviation, errors: map?.standard_deviation_error },
  ];
  const painters = useMemo(
    () =>
      layers.map(({ values, errors }) =>
        map && values ? mapPainter("concentration", map, values, errors ?? null) : undefined,
      ),
    [map],
  );
  if (!scenario.outputs.map) {
    return (
      <p class="note">
        This scenario asks for no map.{" "}
        <button type="button" class="no-print" onClick={() => session.edit(withMap(scenario))}>
          Add maps and run
        </button>
      </p>
    );
  }
  return (
    <div class="maps">
      {layers.map(({ title, values, errors }, k) => {
        const note = errors
          ? `Standard error up to ${figure(
              errors.reduce((a, b) => Math.max(a, b)),
              2,
            )}`
          : " ";
        const description = `${title}, over all soils${values ? `; at most ${figure(extent(values)[1])}` : ""}.`;
        return (
          <Field
            key={title}
            title={title}
            note={note}
            description={description}
            aspect={aspectOf(scenario)}
            painter={painters[k]}
            busy={!map}
            exports={values && map ? { CSV: () => download(title, "csv", matrixCsv(values, map.shape[0])) } : undefined}
          />
        );
      })}
    </div>
  );
}

function Breakthrough({ result }: { result: RunResult }) {
  const curve = result.breakthrough;
  if (!curve) return null;
  const least = curve.mean.every((rate) => rate >= 0) ? 0 : -Infinity;
  const band = (half: (k: number) => number) =>
    curve.times.map((time, k) => [time, Math.max(least, curve.mean[k] - half(k)), curve.mean[k] + half(k)]);
  const columns = ["times", "mean", "standard_error", "bias", "standard_deviation"] as const;
  const table = {
    title: "Breakthrough curve",
    header: [...columns],
    rows: curve.times.map((_, k) => columns.map((key) => curve[key]?.[k])),
  };
  return (
    <Plot
      title={table.title}
      description={`The rate at which pollutant leaves, over time. Its mean peaks at ${figure(extent(curve.mean)[1])}.`}
      x={{ label: "time" }}
      y={{ label: "rate of outflow" }}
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

function Distribution({ result }: { result: RunResult }) {
  const [{ cdf, quantiles }, label] = [result.distributions[0], result.labels[0]];
  const columns = ["x", "probability", "standard_error", "bias"] as const;
  const table = {
    title: "Distribution",
    header: [...columns],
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
      x={{ label }}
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
    const [label, { quantiles, exceedance }] = [result.labels[k], result.distributions[k]];
    return [
      [`Mean ${label}`, quantity.estimate, quantity.standard_error, quantity.bias],
      [`Variance of ${label}`, quantity.variance, quantity.variance_standard_error, null],
      ...quantiles.map((q): Row => [
        `${short(100 * q.probability)}% quantile of ${label}`,
        q.x,
        q.standard_error,
        q.bias,
      ]),
      ...exceedance.map((p): Row => [`Chance of ${label} over ${p.x}`, p.probability, p.standard_error, p.bias]),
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
          <Breakthrough result={result} />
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
