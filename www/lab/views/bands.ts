// The 95% bands of curves and of distribution functions, as x, low and high.
import type { RunResult } from "../../runtime/results.ts";
import { sourceConcentrations } from "../state/scenario-tools.ts";

type Curve = NonNullable<RunResult["breakthrough"]>;

/** Half the width of a 95% interval. */
function reach(error: number | null | undefined, bias: number | null | undefined): number {
  return 1.96 * (error ?? 0) + (bias ?? 0);
}

/** `half` gives another half-width for each bin. */
export function bandOfCurve(
  { scenario }: RunResult,
  curve: Curve,
  half = (k: number) => reach(curve.standard_error?.[k], curve.bias?.[k]),
): number[][] {
  // The true curve is nowhere negative, though noise and ripples may make its estimate so.
  const least = sourceConcentrations(scenario).every((value) => value >= 0) ? 0 : -Infinity;
  return curve.times.map((time, k) => [
    time,
    ...[-1, 1].map((sign) => Math.max(least, curve.mean[k] + sign * half(k))),
  ]);
}

export function bandOfLaw(cdf: RunResult["distributions"][number]["cdf"]): number[][] {
  return cdf.map(({ x, probability, standard_error, bias }) => [
    x,
    ...[-1, 1].map((sign) => probability + sign * reach(standard_error, bias)),
  ]);
}
