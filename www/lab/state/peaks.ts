// Whether the end time cuts a peak off.
import type { RunResult } from "../../runtime/results.ts";
import { quantitiesOf } from "./quantities.ts";

/** A curve that gains less over the last tenth of the time has levelled off. */
const LEAST_GAIN = 1.02;

/** The numbers of the observed curves whose peak is asked for, and whose mean is still on its way up. */
export function risingCurves({ scenario, labels, observations = [] }: RunResult): number[] {
  const quantities = quantitiesOf(scenario);
  const peaks = labels.filter((_, k) => quantities[k].kind === "peak-concentration");
  return observations.flatMap(({ site, mean }, k) => {
    const before = mean.slice(0, Math.min(mean.length - 1, Math.ceil(0.9 * mean.length)));
    const isRising = before.length > 0 && mean[mean.length - 1] > LEAST_GAIN * Math.max(0, ...before);
    return isRising && peaks.some((label) => label.includes(site)) ? k : [];
  });
}
