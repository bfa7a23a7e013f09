// The scenario format. docs/scenarios.md explains each field.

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

/** At most one of `rmse`, `relative_rmse`, `seconds` and `samples` is given. */
export interface Estimator {
  method: "mlmc" | "mlqmc" | "mc";
  rmse?: number;
  relative_rmse?: number;
  seconds?: number;
  samples?: number | number[];
  /** For `mc` only. */
  level?: number;
  coarsest_level?: number;
  finest_level?: number;
  max_level?: number;
  max_core_hours: number;
  seed: number;
}

/** A scenario with every field spelt out. */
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

/** What differs from the preset `rain`. */
export type PartialScenario = DeepPartial<Scenario>;
