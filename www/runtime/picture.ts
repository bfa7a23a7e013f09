// One realisation as images and lines; src/views/picture.rs makes it.
import type { Tilt } from "../generated/formats.ts";
import type { Pair } from "./scenario.ts";

export interface PictureRequest {
  level: number;
  /** All levels up to this one show the same soil. */
  soil_level: number;
  sample: number;
  /** That of the run whose sample it is. */
  tilt?: Tilt | null;
  /** Along the domain's longer side. */
  pixels: number;
  frames: number;
  streamlines: number;
}

/** Images run row by row from the top, with NaN outside the domain. */
export interface Picture {
  shape: Pair;
  bounds: [Pair, Pair];
  cells: number;
  steps: number;
  quantity: number;
  /** With measurements: the soil's weight, which is 0 if it failed, and its misfits in units of their errors. */
  weight?: number | null;
  misfits: number[];
  /** To base 10. */
  logPermeability: Float32Array;
  head: Float32Array;
  /** The standard deviation of ln κ. */
  uncertainty: Float32Array;
  /** One image for each of `times`, in multiples of that frame's entry in `units`. */
  plume: Int16Array;
  times: number[];
  units: number[];
  /** Points as shares of the bounding box from its top left; a pair of NaNs ends each line. */
  streamlines: Float32Array;
  edges: Float32Array;
  /** Each named boundary in turn, then the rest; `outline_ends` says where each ends. */
  outline: Float32Array;
  outline_ends: number[];
  boundary_names: string[];
}
