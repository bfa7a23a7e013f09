// What the uncertain inputs do to the answer, and what measurements have made of them.
import type { RunResult } from "../../runtime/results.ts";
import { useContext } from "preact/hooks";
import { Shown, useTexts } from "../context.ts";
import type { ViewProps } from "../controls/SoilControls.tsx";
import { Bars } from "../draw/Bars.tsx";
import { tableExports } from "../files/tables.ts";
import { nameOfInput } from "../state/laws.ts";
import { labelOf, valueWithError } from "../state/names.ts";
import { withValue } from "../state/scenario-tools.ts";
import { headed } from "../state/units.ts";
import { DataTable } from "./DataTable.tsx";

function Indices({ result }: { result: RunResult }) {
  const t = useTexts();
  const indices = result.sensitivity ?? [];
  const columns = ["input", "first_order", "first_order_error", "total", "total_error"] as const;
  const rows = indices.map(({ input, first_order, first_order_error, total, total_error }) => ({
    name: nameOfInput(input, t),
    bars: [
      [first_order, first_order_error],
      [total, total_error],
    ] as [number, number | null][],
  }));
  const shown = {
    data: { title: t.whichDoubt, header: [...columns], rows: indices.map((one) => columns.map((key) => one[key])) },
    header: [t.inputColumn, t.firstOrderIndex, t.totalIndex],
    rows: rows.map(({ name, bars }) => [
      name,
      ...bars.map(([estimate, rmse]) => valueWithError({ estimate, rmse }, t)),
    ]),
  };
  return (
    <Bars
      title={t.whichDoubt}
      description={shown.rows.map(([name, ...shares]) => `${name}: ${shares.join("; ")}`).join(". ")}
      note={t.aboutIndices({ label: labelOf(result, 0, t) })}
      axis={t.shareOfVariance}
      kinds={[
        { label: t.firstOrderIndex, tone: "main" },
        { label: t.totalIndex, tone: "rival" },
      ]}
      rows={rows}
      exports={tableExports(shown, result, t)}
    />
  );
}

function Posterior({ result }: { result: RunResult }) {
  const t = useTexts();
  const inputs = (result.inputs ?? []).map((one) => ({ ...one, name: headed(nameOfInput(one.input, t), one.unit) }));
  const columns = [
    "input",
    "prior_mean",
    "prior_standard_deviation",
    "mean",
    "mean_error",
    "standard_deviation",
  ] as const;
  return (
    <DataTable
      result={result}
      data={{ title: t.inputsTitle, header: [...columns], rows: inputs.map((one) => columns.map((key) => one[key])) }}
      header={[t.inputColumn, t.spreadBefore, t.spreadAfter, t.errorOfThatMean]}
      rows={inputs.map((one) => [
        one.name,
        t.withError(one.prior_mean, one.prior_standard_deviation),
        valueWithError({ estimate: one.mean, rmse: one.standard_deviation }, t),
        t.figure(one.mean_error, 2),
      ])}
    />
  );
}

/** Indices take several solves a sample, so they wait to be asked for. */
export function UncertainInputs({ session, scenario }: ViewProps) {
  const [t, { result }, shown] = [useTexts(), session.estimation, useContext(Shown)];
  if (scenario.measurements) return result?.inputs ? <Posterior result={result} /> : null;
  if (scenario.outputs.sensitivity) return result?.sensitivity ? <Indices result={result} /> : null;
  if (!shown("run")) return null;
  const ask = () => session.change((now) => withValue(now, ["outputs", "sensitivity"], true));
  return (
    <p class="no-print">
      <button type="button" onClick={ask}>
        {t.askWhichDoubt}
      </button>
    </p>
  );
}
