// What the API returns. docs/results.md explains each field; null is a figure that cannot be known.
import type { Pair, Scenario } from "./scenario.ts";

export type Backend = "shared-memory" | "workers";

export interface Runtime {
  backend: Backend;
  threads: number;
  simd: true;
}

export interface Rates {
  alpha: number | null;
  beta: number | null;
  gamma: number | null;
}

/** One level's correction; on the coarsest level, the quantity itself. */
export interface Level {
  level: number;
  samples: number;
  mean: number;
  variance: number | null;
  standard_error: number | null;
  kurtosis: number | null;
  quantity_mean: number;
  quantity_variance: number | null;
  consistency: number | null;
  /** Modelled seconds per sample. */
  cost: number;
  /** Measured seconds in all samples. */
  seconds: number;
}

export interface Errors {
  standard_error: number | null;
  bias: number | null;
}

export interface Estimate extends Errors {
  estimate: number;
  confidence_interval: Pair | null;
}

export interface QuantityEstimate extends Estimate {
  variance: number | null;
  variance_standard_error: number | null;
}

export interface DistributionPoint extends Errors {
  x: number;
  probability: number;
}

export interface Distribution {
  cdf: DistributionPoint[];
  quantiles: DistributionPoint[];
  exceedance: DistributionPoint[];
}

/** The statistics of a curve or a map, entry by entry. */
export interface Series {
  mean: number[];
  standard_error: number[] | null;
  bias: number[] | null;
  standard_deviation: number[] | null;
  standard_deviation_error: number[] | null;
}

/** A part of the problem that coarse levels cannot see. */
export interface Feature {
  name: string;
  /** The first level on which the bias test may pass; null if no level will do. */
  level: number | null;
}

export interface RunResult extends Estimate {
  version: 1;
  seepage: string;
  /** The revision that drew the samples. Like `features`, it is absent from results of 0.2.0. */
  numerics?: number;
  features?: Feature[];
  rmse: number | null;
  converged: boolean;
  warnings: string[];
  warning_kinds: string[];
  seconds: number;
  rates: Rates;
  levels: Level[];
  labels: string[];
  quantities: QuantityEstimate[];
  distributions: Distribution[];
  breakthrough: (Series & { times: number[] }) | null;
  map: (Series & { shape: Pair; bounds: [Pair, Pair] }) | null;
  seed: number;
  scenario: Scenario;
  /** Present until the run has ended. */
  progress?: { fraction: number; seconds_left: number | null };
  /** Absent from a result that the `seepage` command made. */
  runtime?: Runtime;
}

export interface Solution {
  quantity: number;
  mass: number | null;
  outflow: number | null;
  discharge: Record<string, number>;
  iterations: number;
  warnings: string[];
}

export interface Comparison {
  rmse: number;
  converged: boolean;
  estimate: number;
  finest_level: number;
  samples: number[];
  measured_multilevel_seconds: number;
  predicted_mc_samples: number;
  predicted_mc_seconds: number;
}

export interface CheckResult {
  levels: (Level & { measured_cost: number })[];
  rates: Rates;
  comparisons: Comparison[];
  warnings: string[];
}
