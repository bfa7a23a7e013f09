// How soon a rare event is found in the browser, and how far rain's quantiles scatter.
import type { RunResult } from "../www/runtime/results.ts";
import type { Estimator } from "./contestants.ts";
import { median, printTable } from "./report.ts";

const [RARE_SEEDS, RAIN_SEEDS] = [20, 200];
const FLOW_CELL = { boundary: { left: { head: 1 }, right: { head: 0 } } };
/** A standard normal exceeds this with the probability 1e-6. */
const SCORE = 4.753424;
/** Each has the probability 1e-6: the second exactly, since water takes 0.7/κ in its stratum. */
const EVENTS = [
  {
    name: "log discharge over 1.31",
    threshold: 1.31,
    scenario: { quantity: { kind: "log-discharge" as const, boundary: "right" } },
  },
  {
    name: "travel time in strata",
    threshold: 0.7 * Math.exp(SCORE),
    scenario: {
      permeability: { covariance: { length: [1e6, 0.4] as [number, number] } },
      quantity: { kind: "travel-time" as const, from: [0.3, 0.43] as [number, number] },
    },
  },
];

const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
const rootMeanSquare = (values: number[]) => Math.sqrt(mean(values.map((value) => value * value)));
const scatter = (values: number[]) => rootMeanSquare(values.map((value) => value - mean(values)));

export async function rareEvents(browser: Estimator[]): Promise<void> {
  const rows = [];
  for (const { name, threshold, scenario } of EVENTS)
    for (const contestant of browser) {
      const [seconds, estimates, errors]: number[][] = [[], [], []];
      for (let seed = 1; seed <= RARE_SEEDS; seed++) {
        const estimator = { relative_rmse: 0.2, target: { kind: "exceedance" as const, threshold }, seed };
        const start = performance.now();
        const { target, converged } = await contestant.run({ ...scenario, flow: FLOW_CELL, estimator }, 2);
        seconds.push((performance.now() - start) / 1000);
        estimates.push(converged && target ? 1e6 * target.estimate : NaN);
        errors.push(1e6 * (target?.rmse ?? NaN));
      }
      const figures = [mean(estimates), scatter(estimates), rootMeanSquare(errors)];
      rows.push([name, contestant.name, median(seconds), Math.max(...seconds), ...figures]);
    }
  const header = ["event", "", "median (s)", "slowest (s)", "mean", "scatter", "stated RMSE"];
  printTable(`A probability to 20% on two threads, in millionths, over ${RARE_SEEDS} seeds`, header, rows);
}

export async function quantileScatter(native: Estimator): Promise<void> {
  const laws: RunResult["distributions"] = [];
  for (let seed = 1; seed <= RAIN_SEEDS; seed++)
    laws.push((await native.run({ estimator: { seed } }, 2)).distributions[0]);
  const rows = laws[0].quantiles.map(({ probability }, k) => [
    probability,
    scatter(laws.map(({ quantiles }) => quantiles[k].x)),
    rootMeanSquare(laws.map(({ quantiles }) => quantiles[k].standard_error ?? NaN)),
  ]);
  printTable(`The quantiles of rain over ${RAIN_SEEDS} seeds`, ["probability", "scatter", "stated error"], rows);
}
