// The difference of two results, with an error that holds however their samples are related.
import type { RunResult } from "../../runtime/results.ts";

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

export function areSameRun(pinned: RunResult, present: RunResult): boolean {
  return pinned.seed === present.seed && pinned.estimate === present.estimate;
}

/** `present` less `pinned`. Undefined if they estimate different things. */
export function differenceOf(pinned: RunResult, present: RunResult): Difference | undefined {
  const both = [pinned, present];
  const [first, second] = both.map(({ scenario, units }) => `${scenario.quantity.kind} ${units?.[0] ?? ""}`);
  if (first !== second || !both.every(({ estimate }) => Number.isFinite(estimate))) return undefined;
  const [estimate, sharesSeed] = [present.estimate - pinned.estimate, pinned.seed === present.seed];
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

/** The fields in which two scenarios differ. A list of numbers counts as one field. */
export function changesBetween(
  before: unknown,
  after: unknown,
  path = "",
): [path: string, before: unknown, after: unknown][] {
  if (before === after) return [];
  const hasFields = (value: unknown): value is Record<string, unknown> =>
    typeof value === "object" && !!value && (!Array.isArray(value) || value.every((item) => hasFields(item)));
  if (!hasFields(before) || !hasFields(after))
    return JSON.stringify(before) === JSON.stringify(after) ? [] : [[path, before, after]];
  return Object.keys({ ...before, ...after }).flatMap((key) =>
    changesBetween(before[key], after[key], Array.isArray(before) ? `${path}[${key}]` : path ? `${path}.${key}` : key),
  );
}
