// The TypeScript types that version 0.3.0 published.

export type Pair = [number, number];

export type Domain =
  | { kind: "rectangle"; size: Pair; cells: Pair; origin?: Pair }
  | {
      kind: "mesh";
      vertices: Pair[];
      triangles: [number, number, number][];
      boundaries: Record<string, Pair[]>;
      picks?: { name: string; x: Pair; y: Pair }[];
      regions?: Record<string, number[]>;
    };

export type Covariance =
  { kind: "powered-exponential"; length: Pair; power: number } | { kind: "matern"; length: Pair; smoothness: number };

export interface Raster {
  values: number[][];
  bounds?: [Pair, Pair];
}

export interface Lognormal {
  kind: "lognormal";
  log_mean: number;
  log_variance: number;
  covariance: Covariance;
  generator?: { kind: "circulant" } | { kind: "kraichnan"; modes?: number };
  trend?: Raster;
  regions?: Record<string, { log_mean: number; log_variance: number }>;
  boreholes?: [x: number, y: number, permeability: number][];
  measurement_error?: number;
}

export type Permeability = {
  anisotropy?: [Pair, Pair];
  strokes?: { points: Pair[]; radius: number; factor: number }[];
} & (Lognormal | { kind: "constant"; value: number } | ({ kind: "raster" } & Raster));

export interface Flow {
  boundary: Record<string, { head: number } | { inflow: number }>;
  source: number;
  wells?: { at: Pair; rate: number; radius?: number }[];
  tolerance: number;
}

export type Initial =
  | { kind: "box"; x: Pair; y: Pair; value: number }
  | { kind: "cosine-hat"; center: Pair; radius: number; value: number }
  | { kind: "gaussian"; center: Pair; width: number; value: number }
  | { kind: "clean" };

export interface Transport {
  initial: Initial;
  boundary: Record<string, { concentration: number; window?: Pair; x?: Pair; y?: Pair }>;
  porosity: number;
  end_time: number;
  degree: number;
  scheme: "implicit-midpoint" | "implicit-euler" | "rk4";
  steps: number;
}

export type Quantity =
  | { kind: "mass" | "mass-fraction" | "outflow" }
  | { kind: "discharge" | "log-discharge"; boundary: string }
  | { kind: "head"; at: Pair };

export interface Outputs {
  quantities: Quantity[];
  breakthrough: number;
  map?: Pair;
  quantiles: number[];
  thresholds: number[];
}

export interface Estimator {
  method: "mlmc" | "mlqmc" | "mc";
  rmse?: number;
  relative_rmse?: number;
  seconds?: number;
  samples?: number | number[];
  level?: number;
  coarsest_level?: number;
  finest_level?: number;
  max_level?: number;
  max_core_hours: number;
  seed: number;
}

export interface Scenario {
  version: 1;
  title?: string;
  domain: Domain;
  permeability: Permeability;
  flow: Flow;
  transport: Transport;
  quantity: Quantity;
  outputs: Outputs;
  estimator: Estimator;
}

type DeepPartial<T> = T extends unknown[] ? T : T extends object ? { [Key in keyof T]?: DeepPartial<T[Key]> } : T;

export type PartialScenario = DeepPartial<Scenario>;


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
  cost: number;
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

export interface Series {
  mean: number[];
  standard_error: number[] | null;
  bias: number[] | null;
  standard_deviation: number[] | null;
  standard_deviation_error: number[] | null;
}

export interface Feature {
  name: string;
  level: number | null;
}

export interface RunResult extends Estimate {
  version: 1;
  seepage: string;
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
  progress?: { fraction: number; seconds_left: number | null };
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
