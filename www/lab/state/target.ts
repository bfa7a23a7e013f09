// A target error that suits the size of the answer.
import type { RunResult } from "../../runtime/results.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import { withStop } from "./scenario-tools.ts";
import { dimensionOf } from "./units.ts";

export const RELATIVE_TOLERANCE = 0.02;
/** A target is out of proportion if the relative one is over so many times as large. */
const DISPROPORTION = 10;
const PATIENCE_SECONDS = 120;

export const withRelativeTarget = (scenario: Scenario) => withStop(scenario, "relative_rmse", RELATIVE_TOLERANCE);

/**
 * Whether an edit has left the preset's absolute target to an answer of another size. A share of a
 * head, of a chance or of a logarithm is no use as a target.
 */
export function outgrowsTarget(base: Scenario | undefined, before: Scenario, after: Scenario): boolean {
  const sizeOf = ({ domain, quantity }: Scenario) => [quantity.kind, domain.kind === "rectangle" && domain.size].join();
  const { rmse, target } = after.estimator;
  const isPresets = rmse !== undefined && rmse === base?.estimator.rmse && (target?.kind ?? "mean") === "mean";
  return isPresets && sizeOf(before) !== sizeOf(after) && !["", "L"].includes(dimensionOf(after.quantity));
}

/** Whether a run aims at so small a share of its estimate that it would not end in good time. */
export function isOutOfProportion({ scenario, target, estimate, progress, warning_kinds }: RunResult): boolean {
  const isLong = (progress?.seconds_left ?? 0) > PATIENCE_SECONDS || warning_kinds.includes("out-of-reach");
  const relative = RELATIVE_TOLERANCE * Math.abs(target?.estimate ?? estimate);
  return isLong && relative > DISPROPORTION * (scenario.estimator.rmse ?? Infinity);
}
