// The difference of two results, with an error that holds however their samples are related.
import type { RunResult } from "../../runtime/results.ts";
import { changesBetween } from "./changes.ts";
import { problemOf } from "./scenario-tools.ts";

/** √(standard error² + bias²), or null while either is unknown. */
export function rmseOf({
  standard_error,
  bias,
}: {
  standard_error: number | null;
  bias: number | null;
}): number | null {
  return standard_error === null || bias === null ? null : Math.hypot(standard_error, bias);
}

export interface Difference {
  estimate: number;
  /** These four are null if either result has no interval, or no bias. */
  standardError: number | null;
  bias: number | null;
  rmse: number | null;
  interval: [number, number] | null;
  /** With one seed the samples are correlated, by an unknown amount. The sampling error is then a bound. */
  sharesSeed: boolean;
}

/** Whether every sample of the first quantity came out the same. */
export function haveSameSamples(pinned: RunResult, present: RunResult): boolean {
  const samplesOf = ({ seed, levels }: RunResult) =>
    JSON.stringify([seed, levels.map(({ samples, mean, variance }) => [samples, mean, variance])]);
  return samplesOf(pinned) === samplesOf(present);
}

export function areSameRun(pinned: RunResult, present: RunResult): boolean {
  return haveSameSamples(pinned, present) && changesBetween(pinned.scenario, present.scenario).length === 0;
}

/** `present` less `pinned`. Undefined if they estimate different things. */
export function differenceOf(pinned: RunResult, present: RunResult): Difference | undefined {
  const both = [pinned, present];
  const [first, second] = both.map(({ scenario, units }) => `${scenario.quantity.kind} ${units?.[0] ?? ""}`);
  if (first !== second || !both.every(({ estimate }) => Number.isFinite(estimate))) return undefined;
  const [estimate, sharesSeed] = [present.estimate - pinned.estimate, pinned.seed === present.seed];
  if (estimate === 0 && haveSameSamples(pinned, present))
    return { estimate, standardError: 0, bias: 0, rmse: 0, interval: [0, 0], sharesSeed };
  const parts = both.flatMap(({ standard_error: error, bias, confidence_interval: ends }) =>
    // An interval is Student's, widened by the bias.
    error === null || bias === null || !ends ? [] : { error, bias, reach: (ends[1] - ends[0]) / 2 - bias },
  );
  if (parts.length < 2) return { estimate, standardError: null, bias: null, rmse: null, interval: null, sharesSeed };
  const [a, b] = parts;
  const together = (x: number, y: number) => (sharesSeed ? x + y : Math.hypot(x, y));
  // The signs of the biases are not known.
  const [standardError, bias] = [together(a.error, b.error), a.bias + b.bias];
  const reach = together(a.reach, b.reach) + bias;
  return {
    estimate,
    standardError,
    bias,
    rmse: Math.hypot(standardError, bias),
    interval: [estimate - reach, estimate + reach],
    sharesSeed,
  };
}

/** Two runs of one problem differ by chance alone, and in the same soils would not differ at all. */
export function canBePaired(pinned: RunResult, present: RunResult): boolean {
  const difference = pinned === present ? undefined : differenceOf(pinned, present);
  return !!difference && difference.rmse !== 0 && problemOf(pinned.scenario) !== problemOf(present.scenario);
}

/** Of a run on the difference itself. */
export function pairedDifference({ estimate, standard_error, bias, rmse, confidence_interval }: RunResult): Difference {
  return { estimate, standardError: standard_error, bias, rmse, interval: confidence_interval, sharesSeed: true };
}

/** The difference of the chances that a time comes at all, unless it comes in every soil of both. */
export function differenceOfChances(
  pinned: RunResult,
  present: RunResult,
): { chances: number[]; difference?: Difference } | undefined {
  const [before, after] = [pinned, present].map((result): RunResult => {
    const { probability = 0, standard_error = null, bias = null } = result.quantities[0].never ?? {};
    const [estimate, reach] = [1 - probability, 1.96 * (standard_error ?? 0) + (bias ?? 0)];
    return { ...result, estimate, standard_error, bias, confidence_interval: [estimate - reach, estimate + reach] };
  });
  const chances = [before.estimate, after.estimate];
  return chances.some((chance) => chance < 1) ? { chances, difference: differenceOf(before, after) } : undefined;
}
