// What goes into an import of a user's file, and what comes out; see src/formats/import.
import type { Pair } from "./scenario.ts";

export type Purpose = "mesh" | "raster" | "trend" | "boreholes" | "heads" | Layer;
/** What a raster may be in an aquifer, beside the permeability. */
export type Layer = "top" | "bottom" | "porosity" | "recharge";

export interface ImportOptions {
  shape?: number[];
  pixel_size?: number[];
  layer?: number;
  sheet?: number;
  column?: number;
  error?: number;
  snap?: number;
  bottom_first?: boolean;
  northing_first?: boolean;
  decimal_comma?: boolean;
  degrees?: boolean;
  fit?: boolean;
  uncertain_mean?: boolean;
  period?: number;
  epsg?: number;
  /** The paths of the files that came with a model, from its folder. */
  beside?: string[];
  /** The file's own, by which its side files are found. */
  name?: string;
}

export type Account = Record<"read" | "unused" | "doubts" | "changes", string[]>;

export interface Variogram {
  fit: { is_conclusive: boolean };
  lags: { distance: number; pairs: number; semivariance: number }[];
  curve: Pair[];
}

/** The scenario as JSON, and last the names of the other files that were read too. */
export type Imported = [scenario: string, account: Account, variogram: Variogram | null, included: string[]];
