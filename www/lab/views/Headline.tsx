// The estimate in one line, with whatever casts doubt on it.
import type { RunResult } from "../../runtime/results.ts";
import { RunBar } from "../controls/RunControls.tsx";
import type { ViewProps } from "../controls/SoilControls.tsx";
import { figure, rounded, withError } from "../draw/format.ts";
import { quantityName, targetName } from "../state/scenario-tools.ts";
import { amount, dimensionOf, unitOf } from "../state/units.ts";

/** Without an interval, the sampling error alone would look like an error bar. */
function headlineOf(result: RunResult, ended: boolean): string[] {
  const [{ estimate, rmse, standard_error, confidence_interval }, unit] = [result, result.units?.[0]];
  if (!Number.isFinite(estimate)) return [ended ? "None" : "…", "That time comes in too few soils, or in none."];
  if (!confidence_interval) {
    const note = ended ? "The error is unknown, so there is no interval." : "The error is not known yet.";
    return [`${figure(estimate)} ± ${ended ? "unknown" : "…"}`, note];
  }
  const error = rmse ?? standard_error;
  const interval = confidence_interval.map((end) => rounded(end, error)).join(" to ");
  const kind = rmse === null ? "standard" : "root mean square";
  return [amount(withError(estimate, error), unit), `± is the ${kind} error. 95% interval: ${amount(interval, unit)}`];
}

/** A chance is a mean already. */
export function averaged(word: string, label: string): string {
  return label.startsWith("chance") ? `C${label.slice(1)}` : `${word} ${label}`;
}

function targetUnit({ scenario }: RunResult): string {
  const kind = scenario.estimator.target?.kind;
  return unitOf(
    scenario,
    kind === "quantile" ? dimensionOf(scenario.quantity) : kind === "map" && scenario.outputs.map ? "C" : "",
  );
}

export function Headline(props: ViewProps) {
  const { result, phase } = props.session.estimation;
  const [value, note] = result ? headlineOf(result, phase === "done") : ["…", "\u00a0"];
  return (
    <>
      <div class="headline">
        <div>
          <p class="panel-title">
            {averaged("Expected", result?.labels[0] ?? quantityName(props.scenario))}
            {phase !== "done" && result && ", so far"}
          </p>
          <p class={phase === "done" ? "figure-value" : "figure-value provisional"} data-phase={phase}>
            {value}
          </p>
          <p class="note">{note}</p>
          {result?.target && (
            <p class="target">
              Target, {targetName(result.scenario)}:{" "}
              <strong>
                {result.target.rmse === null
                  ? `${figure(result.target.estimate)} ± ${phase === "done" ? "unknown" : "…"}`
                  : amount(withError(result.target.estimate, result.target.rmse), targetUnit(result))}
              </strong>
            </p>
          )}
        </div>
        <RunBar {...props} />
      </div>
      {result?.warnings.map((warning) => (
        <p key={warning} class="message warning" role="status">
          {warning}
        </p>
      ))}
    </>
  );
}
