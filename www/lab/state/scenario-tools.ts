// Reading and changing parts of a scenario, without touching the original.
import { mean } from "d3-array";
import type { Pair, Scenario } from "../../runtime/scenario.ts";

export type Path = (string | number)[];

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], root);
}

/** A copy with `value` at `path`; undefined removes the field. */
export function withValue<T>(root: T, [key, ...rest]: Path, value: unknown): T {
  if (key === undefined) return value as T;
  const inner = withValue(valueAt(root, [key]), rest, value);
  if (Array.isArray(root)) return root.map((item: unknown, index) => (index === key ? inner : item)) as T;
  return Object.fromEntries(Object.entries({ ...root, [key]: inner }).filter(([, field]) => field !== undefined)) as T;
}

export const STOPS = ["rmse", "relative_rmse", "seconds", "samples"] as const;

export function withStop(scenario: Scenario, stop: (typeof STOPS)[number], value: number | number[]): Scenario {
  return STOPS.reduce(
    (changed, key) => withValue(changed, ["estimator", key], key === stop ? value : undefined),
    scenario,
  );
}

export const LENGTHS: Path = ["permeability", "covariance", "length"];

/** More than the slider's whole range. Beyond it nothing of a soil is recognised. */
const FURTHEST_DEFORMATION = 32;

/** The lengths at which the soil on show is drawn after an edit, unless they are the new ones. */
export function lengthsToDeform(before: Scenario, after: Scenario, drawnAt?: Pair): Pair | undefined {
  const [from, to] = [drawnAt ?? valueAt(before, LENGTHS), valueAt(after, LENGTHS)] as (Pair | undefined)[];
  const [was, is] = [before, after].map((scenario) => [scenario.estimator.seed, sizeOf(scenario)].join());
  if (!from || !to || was !== is) return undefined;
  const factor = Math.max(...from.map((length, axis) => Math.max(length / to[axis], to[axis] / length)));
  return factor > 1 && factor < FURTHEST_DEFORMATION ? from : undefined;
}

/** Sets the longer correlation length and keeps the ratio of the two. */
export function withCorrelationLength(scenario: Scenario, length: number): Scenario {
  if (scenario.permeability.kind !== "lognormal") return scenario;
  const lengths = scenario.permeability.covariance.length;
  const scaled = lengths.map((old) => Number(((old / Math.max(...lengths)) * length).toPrecision(6)));
  return withValue(scenario, LENGTHS, scaled);
}

export function boundsOf({ domain }: Scenario): [Pair, Pair] {
  if (domain.kind === "rectangle") {
    const [x, y] = domain.origin ?? [0, 0];
    return [
      [x, y],
      [x + domain.size[0], y + domain.size[1]],
    ];
  }
  const corner = (pick: (a: number, b: number) => number) =>
    domain.vertices.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1])]);
  return [corner(Math.min), corner(Math.max)];
}

export function spanOf([low, high]: [Pair, Pair]): Pair {
  return [high[0] - low[0], high[1] - low[1]];
}

export function sizeOf(scenario: Scenario): Pair {
  return spanOf(boundsOf(scenario));
}

export function middleOf(scenario: Scenario): Pair {
  const [low, high] = boundsOf(scenario);
  return [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2];
}

/** What the maps cover. */
export function windowOf(scenario: Scenario): [Pair, Pair] {
  const [[low, high], { x, y } = {}] = [boundsOf(scenario), scenario.outputs.window];
  return [
    [x?.[0] ?? low[0], y?.[0] ?? low[1]],
    [x?.[1] ?? high[0], y?.[1] ?? high[1]],
  ];
}

/** Width over height. A very long domain is drawn stretched, or it would be a line. */
export function aspectOf(scenario: Scenario, frame = boundsOf(scenario)): number {
  const [width, height] = spanOf(frame);
  return Math.max(0.4, Math.min(5, width / height));
}

/** Whether the boundary is more than a rectangle's four sides. */
export function isRagged({ domain }: Scenario): boolean {
  return domain.kind === "mesh" || !!(domain.active ?? domain.picks);
}

export function boundaryNames({ domain }: Scenario): string[] {
  const own =
    domain.kind === "rectangle"
      ? ["top", "bottom", "left", "right", ...(domain.active?.some((row) => row.includes("0")) ? ["other"] : [])]
      : Object.keys(domain.boundaries);
  return [...new Set([...own, ...(domain.picks ?? []).map((pick) => pick.name)])];
}

export function cellsOn({ domain }: Scenario, level: number): number {
  if (domain.kind === "mesh") return domain.triangles.length * 4 ** level;
  const active = domain.active?.join("").replaceAll("0", "").length;
  return 2 * (active ?? domain.cells[0] * domain.cells[1]) * 4 ** level;
}

/** The soil's own raster, or its trend. */
export function rasterOf({ permeability }: Scenario): { values: number[][]; bounds?: [Pair, Pair] } | undefined {
  if (permeability.kind === "constant") return undefined;
  return permeability.kind === "raster" ? permeability : permeability.trend;
}

/** The geometric mean of κ, roughly. */
export function typicalPermeability(scenario: Scenario): number {
  const { permeability } = scenario;
  const pixels = rasterOf(scenario)?.values.flat().filter(Boolean);
  const logs = [pixels, permeability.triangles?.map(sizeOfFactor)].map((values = []) => mean(values, Math.log) ?? 0);
  const own =
    permeability.kind === "constant" ? Math.log(permeability.value) : (valueAt(permeability, ["log_mean"]) ?? 0);
  return Math.exp(Number(own) + logs[0] + logs[1]);
}

/** Of a triangle's number or tensor. */
export function sizeOfFactor(factor: number | number[][]): number {
  return typeof factor === "number" ? factor : Math.sqrt(factor[0][0] * factor[1][1] - factor[0][1] * factor[1][0]);
}

/** The mean distance between an aquifer's bottom and its top. */
export function thicknessOf({ flow: { aquifer } }: Scenario): number {
  const level = (height: NonNullable<typeof aquifer>["top"]) =>
    typeof height === "number" ? height : (mean("values" in height ? height.values.flat() : height.triangles) ?? 0);
  return aquifer ? level(aquifer.top) - level(aquifer.bottom) : 1;
}

/** The finest level with at most so many cells, or else level 0. */
export function levelWithin(scenario: Scenario, cells: number): number {
  return Math.max(0, Math.floor(Math.log2(cells / cellsOn(scenario, 0)) / 2));
}

/** The finest level that pictures show. Explicit time steps make a level far dearer. */
export function finestPictureLevel(scenario: Scenario): number {
  return levelWithin(scenario, scenario.transport.scheme === "rk4" ? 2100 : 66_000);
}

/** A point as shares of the bounding box from its top left. */
export function shareOf([low, high]: [Pair, Pair], [x, y]: number[]): Pair {
  return [(x - low[0]) / (high[0] - low[0]), (high[1] - y) / (high[1] - low[1])];
}

/** Square pixels, with so many along the longer side. */
export function pixelsFor(scenario: Scenario, count: number): number[] {
  const size = spanOf(windowOf(scenario));
  return size.map((side) => Math.max(1, Math.round((count * side) / Math.max(...size))));
}

const MAP_PIXELS = [
  ...["map", "soil_map", "head_map"].map((key) => [key]),
  ...["exceedance_map", "capture_map", "worth"].map((key) => [key, "pixels"]),
];

/** Each map keeps the count along its longer side. */
export function withSquarePixels(scenario: Scenario): Scenario {
  if (!spanOf(windowOf(scenario)).every((side) => side > 0)) return scenario;
  return MAP_PIXELS.reduce((changed, keys) => {
    const [path, pixels] = [["outputs", ...keys], valueAt(scenario.outputs, keys) as number[] | undefined];
    return pixels ? withValue(changed, path, pixelsFor(scenario, Math.max(...pixels))) : changed;
  }, scenario);
}

export function hasMap({ outputs }: Scenario): boolean {
  return !!(outputs.map ?? outputs.exceedance_map ?? outputs.capture_map ?? outputs.soil_map ?? outputs.head_map);
}

/** With a map of the concentration, unless it has another. */
export function withMap(scenario: Scenario): Scenario {
  return hasMap(scenario) ? scenario : withValue(scenario, ["outputs", "map"], pixelsFor(scenario, 32));
}

/** Without the maps, curves and further quantities, and with the tolerance on the mean. */
export function withFirstMeanOnly(scenario: Scenario): Scenario {
  const outputs = { breakthrough: 0, quantiles: [], quantities: [], thresholds: [] };
  return withValue({ ...scenario, outputs }, ["estimator", "target"], undefined);
}

/** Centres the initial plume on a point, as far as the domain's bounding box lets it. */
export function withPlumeAt(scenario: Scenario, point: Pair): Scenario {
  const { initial } = scenario.transport;
  if (initial.kind === "clean") return scenario;
  const [low, high] = boundsOf(scenario);
  const place = (axis: 0 | 1, half: number): Pair => {
    const centre = Math.max(low[axis] + half, Math.min(high[axis] - half, point[axis]));
    const decimals = Math.max(0, 4 - Math.floor(Math.log10(high[axis] - low[axis])));
    const start = Number((centre - half).toFixed(decimals));
    return [start, Number((start + 2 * half).toPrecision(14))];
  };
  const moved =
    initial.kind === "box"
      ? { x: place(0, (initial.x[1] - initial.x[0]) / 2), y: place(1, (initial.y[1] - initial.y[0]) / 2) }
      : { center: [place(0, 0)[0], place(1, 0)[0]] };
  return withValue(scenario, ["transport", "initial"], { ...initial, ...moved });
}

/** The initial plume's centre and half-widths. */
export function plumeExtent({ transport: { initial } }: Scenario): { centre: Pair; half: Pair } | undefined {
  if (initial.kind === "clean") return undefined;
  if (initial.kind === "box") {
    const [{ x, y }, middle] = [initial, ([a, b]: Pair) => (a + b) / 2];
    return { centre: [middle(x), middle(y)], half: [middle(x) - x[0], middle(y) - y[0]] };
  }
  const reach = initial.kind === "gaussian" ? 2 * initial.width : initial.radius;
  return { centre: initial.center, half: [reach, reach] };
}

export function disperses({ transport: { dispersivity, diffusion } }: Scenario): boolean {
  return [dispersivity, diffusion].flat().some(Boolean);
}

/** Every concentration that is put in. */
export function sourceConcentrations({ transport: { initial, boundary }, flow }: Scenario): number[] {
  const sources = [
    ...Object.values(boundary),
    ...(flow.wells ?? []),
    ...(flow.recharge ?? []),
    ...(flow.exchanges ?? []),
  ];
  const values = new Set(sources.map((source) => source.concentration ?? 0));
  return [initial.kind === "clean" ? 0 : initial.value, ...values];
}

export function peakConcentration(scenario: Scenario): number {
  return Math.max(...sourceConcentrations(scenario).map(Math.abs)) || 1;
}

/** As text, without what only says how it is solved and shown. */
export function problemOf(scenario: Scenario): string {
  const methods = [
    ["estimator"],
    ["outputs"],
    ["permeability", "upscaling"],
    ...["steps", "velocity", "cutoff", "long_steps"].map((key) => ["transport", key]),
  ];
  return JSON.stringify(methods.reduce((rest, path) => withValue(rest, path, undefined), scenario));
}
