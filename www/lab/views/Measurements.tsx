// What the measurements have changed: the answer before and after them, and each one's fit.
import type { Texts } from "../../languages/texts.ts";
import type { RunResult } from "../../runtime/results.ts";
import { useTexts } from "../context.ts";
import { Plot } from "../draw/Plot.tsx";
import type { ShownTable } from "../files/tables.ts";
import { measurementName, valueWithError, warningsOf } from "../state/names.ts";
import { amount, headed, unitOf } from "../state/units.ts";
import type { Prior } from "../state/use-prior.ts";
import { DataTable } from "./DataTable.tsx";

function spreadOf({ quantities: [{ variance, variance_standard_error: error }], units }: RunResult, t: Texts): string {
  if (variance === null || error === null) return t.unknown;
  const spread = Math.sqrt(variance);
  return amount(spread > 0 ? t.withError(spread, error / (2 * spread)) : "0", units?.[0]);
}

export function BeforeAndAfter({ prior, result }: { prior: Prior; result?: RunResult }) {
  const t = useTexts();
  const row = (name: string, of: RunResult | undefined) => (
    <tr>
      <th scope="row">{name}</th>
      <td>{of ? amount(valueWithError(of, t), of.units?.[0]) : "…"}</td>
      <td>{of ? spreadOf(of, t) : "…"}</td>
    </tr>
  );
  const doubts = prior.result && !prior.result.rmse ? warningsOf(prior.result, t) : [prior.error ?? []].flat();
  return (
    <div class="before-and-after">
      <table>
        <thead>
          <tr>
            <td />
            <th scope="col">{t.meanWithRmse}</th>
            <th scope="col">{t.spreadBetweenSoils}</th>
          </tr>
        </thead>
        <tbody>
          {row(t.beforeTheData, prior.result)}
          {row(t.afterTheData, result)}
        </tbody>
      </table>
      {doubts.length > 0 && <p class="note">{`${t.beforeTheData}: ${doubts.join(" ")}`}</p>}
    </div>
  );
}

function fitsTable({ measurements = [], scenario }: RunResult, t: Texts): ShownTable {
  const names = (scenario.measurements ?? []).map((one, k) =>
    headed(measurementName(one, k, t), unitOf(scenario, one.kind === "head" ? "L" : "V/T")),
  );
  const range = (ends: number[] | null, error: number) => {
    const [from, to] = ends?.map((end) => t.rounded(end, Math.max(error, (ends[1] - ends[0]) / 2))) ?? [];
    return ends ? t.fromTo({ from, to }) : "–";
  };
  const ends = (range: number[] | null) => range ?? [null, null];
  return {
    data: {
      title: t.fitsTitle,
      header: ["measurement", "value", "error", "prior_low", "prior_high", "posterior_low", "posterior_high"],
      rows: measurements.map((fit, k) => [
        names[k],
        fit.value,
        fit.error,
        ...ends(fit.prior_range),
        ...ends(fit.posterior_range),
      ]),
    },
    header: [t.measurementColumn, t.readingColumn, t.rangeBefore, t.rangeAfter],
    rows: measurements.map(({ value, error, prior_range, posterior_range }, k) => [
      names[k],
      t.withError(value, error),
      range(prior_range, error),
      range(posterior_range, error),
    ]),
  };
}

export function FitsTable({ result }: { result: RunResult }) {
  return <DataTable result={result} {...fitsTable(result, useTexts())} />;
}

/** Discharges have another unit, and are only in the table. */
export function FitsPlot({ result: { measurements = [], scenario } }: { result: RunResult }) {
  const t = useTexts();
  const heads = measurements.flatMap((fit, k) =>
    scenario.measurements?.[k]?.kind === "head" ? { ...fit, number: k + 1 } : [],
  );
  if (heads.length === 0) return null;
  const bars = (key: "prior_range" | "posterior_range") =>
    heads.flatMap((fit) => (fit[key] ? [[fit.number, ...fit[key]]] : []));
  return (
    <Plot
      title={t.gaugesTitle}
      description={t.gaugesDescription}
      x={{ label: t.gaugeWord, whole: true }}
      y={{ label: headed(t.headWord, unitOf(scenario, "L")) }}
      height={240}
      series={[
        { kind: "error-bars", tone: "muted", label: t.rangeBefore, points: bars("prior_range") },
        { kind: "error-bars", tone: "main", label: t.rangeAfter, points: bars("posterior_range") },
        {
          kind: "dots",
          tone: "rival",
          label: t.readingColumn,
          points: heads.map(({ number, value }) => [number, value]),
        },
      ]}
    />
  );
}
