// Random sites as users bring them, in metres and days, and their mirror images.
import { randomLcg, randomNormal } from "d3-random";
import type { RunResult } from "../www/runtime/results.ts";
import type { Pair, PartialScenario } from "../www/runtime/scenario.ts";

export const KINDS = [
  "mass-fraction",
  "concentration",
  "peak-concentration",
  "arrival-time",
  "travel-time",
  "capture-chance",
  "head",
  "discharge",
] as const;
type Kind = (typeof KINDS)[number];

export interface Site {
  kind: Kind;
  scenario: PartialScenario;
  /** The water flows the other way, in map coordinates. Only the mesh's diagonals and the seed make a difference. */
  mirrored: PartialScenario;
}

const AT_A_WELL: Kind[] = ["peak-concentration", "arrival-time", "capture-chance"];
const NEED_DISPERSION: Kind[] = ["concentration", "peak-concentration", "arrival-time"];
const COVARIANCES = [
  { kind: "powered-exponential", power: 1 },
  { kind: "matern", smoothness: 1.5 },
  { kind: "spherical" },
] as const;
const MAP_ORIGIN: Pair = [452_300, 5_431_700];

/** Regional flow across a rectangle, with a spill upstream and often a well downstream. */
function drawScenario(kind: Kind, seed: number, isMirrored: boolean): PartialScenario {
  const random = randomLcg(seed);
  const between = (low: number, high: number) => low + (high - low) * random();
  const oneOf = <T>(choices: readonly T[]) => choices[Math.floor(choices.length * random())];
  const width = Math.round(10 ** between(2, 3.5));
  const height = Math.round(width * between(0.35, 1));
  const place = (along: Pair, across: Pair): Pair => {
    const [x, y] = [width * between(...along), height * between(...across)];
    return isMirrored ? [MAP_ORIGIN[0] + width - x, MAP_ORIGIN[1] + y] : [x, y];
  };
  const [inflow, outflow] = isMirrored ? ["right", "left"] : ["left", "right"];

  const [conductivity, logVariance] = [10 ** between(-0.5, 1.7), oneOf([0.25, 0.5, 1, 2])];
  const length = width * between(0.06, 0.3);
  const logDeviation = randomNormal.source(random)(0, 0.5 * Math.sqrt(logVariance));
  const borehole = () => [...place([0.05, 0.95], [0.05, 0.95]), conductivity * Math.exp(logDeviation())];
  const permeability = {
    kind: "lognormal",
    log_mean: Math.log(conductivity),
    log_variance: logVariance,
    covariance: { ...oneOf(COVARIANCES), length: [length, length * oneOf([1, 1, 0.4])] },
    ...(random() < 0.4 && { boreholes: Array.from({ length: oneOf([3, 12]) }, borehole), measurement_error: 0.2 }),
  };

  const [fall, lowestHead] = [width * 10 ** between(-3, -2), oneOf([0, 37.5, 412])];
  const discharge = (conductivity * fall * height) / width;
  const well = { at: place([0.6, 0.8], [0.4, 0.6]), rate: -discharge * between(0.1, 0.5), radius: 0.2 };
  const river = random() < 0.4 && { conductance: (conductivity / width) * between(5, 50) };
  const flow = {
    boundary: { [inflow]: { head: lowestHead + fall }, [outflow]: { head: lowestHead, ...river } },
    ...((AT_A_WELL.includes(kind) || random() < 0.4) && { wells: [well] }),
    ...(random() < 0.4 && { source: (discharge / (width * height)) * between(0.1, 0.8) }),
  };

  const [porosity, dispersivity] = [between(0.1, 0.35), width * between(0.005, 0.03)];
  const [crossingTime, spill] = [(porosity * width * height) / discharge, place([0.15, 0.3], [0.4, 0.6])];
  const transport = {
    initial: { kind: "gaussian", center: spill, width: width * between(0.015, 0.04), value: 100 },
    porosity,
    end_time: crossingTime * between(0.5, 0.9),
    ...((NEED_DISPERSION.includes(kind) || random() < 0.5) && {
      dispersivity: [dispersivity, dispersivity / 10],
      decay: oneOf([0, 1 / crossingTime]),
    }),
  };

  const relative = { relative_rmse: 0.04 };
  const [quantity, tolerance] = {
    "mass-fraction": [{}, { rmse: 0.02 }],
    concentration: [{ at: place([0.6, 0.8], [0.45, 0.55]) }, relative],
    "peak-concentration": [{ well: 0 }, relative],
    "arrival-time": [{ well: 0, limit: 0.1 }, relative],
    "travel-time": [{ from: spill }, relative],
    "capture-chance": [{ from: spill, well: 0, time: 0.6 * crossingTime }, { rmse: 0.03 }],
    head: [{ at: place([0.3, 0.55], [0.2, 0.8]) }, { rmse: 0.01 * fall }],
    discharge: [{ boundary: outflow }, relative],
  }[kind];
  const cells = [Math.round(width / height), 1];
  return {
    domain: { size: [width, height], cells, ...(isMirrored && { origin: MAP_ORIGIN }) },
    permeability,
    flow,
    transport,
    quantity: { kind, ...quantity },
    estimator: { ...tolerance, seed: seed + Number(isMirrored) },
  } as PartialScenario;
}

/** The kinds of quantity take turns. */
export function randomSites(seed: number, count: number): Site[] {
  const random = randomLcg(seed);
  return Array.from({ length: count }, (_, k) => {
    const [kind, own] = [KINDS[k % KINDS.length], Math.floor(1e9 * random())];
    return { kind, scenario: drawScenario(kind, own, false), mirrored: drawScenario(kind, own, true) };
  });
}

/** By how many of their combined RMSEs two estimates differ. It is NaN if either has none. */
export function disagreement(one: RunResult, other: RunResult): number {
  return Math.abs(one.estimate - other.estimate) / Math.hypot(one.rmse ?? NaN, other.rmse ?? NaN);
}
