// What the page calls the fields that the core names by their place in the JSON.
import type { Texts } from "../../languages/texts.ts";
import type { Path } from "./scenario-tools.ts";

/** As the core writes it, such as `flow.wells[0].at`. */
export function fieldOf(path: Path): string {
  return path
    .map((key) => (typeof key === "number" ? `[${key}]` : `.${key}`))
    .join("")
    .slice(1);
}

/** Whether `field` is `outer` or a part of it. */
export function isWithin(field: string, outer: string): boolean {
  return field.startsWith(outer) && /^($|[.[])/.test(field.slice(outer.length));
}

/** Only the names of boundaries and regions may have blanks. */
const FAULT = /^([a-z][\w.[\]]*|\w+\.(?:boundary|regions)\.[^:]*): (.*)/;

/** Each line of a message that starts with a field. */
export function faultsIn(message = ""): { field: string; why: string }[] {
  return message.split("\n").flatMap((line) => {
    const [, field, why] = FAULT.exec(line) ?? [];
    return field ? { field, why } : [];
  });
}

type Names = Record<string, string | undefined>;

/** Of the fields that a scenario has once. */
const namesIn = (t: Texts): Names => ({
  title: t.title,
  "units.length": t.unitOfLength,
  "units.time": t.unitOfTime,
  "units.concentration": t.unitOfConcentration,
  "units.epsg": t.epsgCode,
  units: t.units,
  domain: t.domain,
  "domain.size": t.widthHeight,
  "domain.origin": t.lowerLeftXY,
  "domain.cells": t.cellsOnLevel0,
  "domain.active": t.outline,
  "domain.picks": t.pickedBoundaries,
  permeability: t.permeability,
  "permeability.log_mean": t.meanOfLnK,
  "permeability.log_variance": t.varianceOfLnK,
  "permeability.covariance": t.covariance,
  "permeability.covariance.length": t.lengthsInXY,
  "permeability.covariance.smoothness": t.smoothness,
  "permeability.covariance.power": t.power,
  "permeability.covariance.angle": t.angleInRadians,
  "permeability.covariance.nugget": t.nugget,
  "permeability.generator": t.generator,
  "permeability.generator.modes": t.modes,
  "permeability.measurement_error": t.measurementError,
  "permeability.upscaling": t.upscaleFineSoil,
  "permeability.anisotropy": t.tensor,
  "permeability.values": t.raster,
  "permeability.trend": t.trend,
  "permeability.boreholes": t.boreholes,
  "permeability.strokes": t.walls,
  "flow.boundary": t.sides,
  "flow.wells": t.wells,
  "flow.recharge": t.rechargeAreas,
  "flow.exchanges": t.exchanges,
  "flow.aquifer": t.aquifer,
  "flow.aquifer.bottom": t.aquiferBottom,
  "flow.aquifer.top": t.aquiferTop,
  "flow.aquifer.unconfined": t.unconfined,
  "flow.source": t.source,
  "flow.tolerance": t.solverTolerance,
  flow: t.flow,
  transport: t.pollutant,
  "transport.initial": t.initialSpill,
  "transport.boundary": t.pollutedSides,
  "transport.porosity": t.porosity,
  "transport.dispersivity": t.dispersivityAlongAcross,
  "transport.diffusion": t.diffusion,
  "transport.retardation": t.retardation,
  "transport.decay": t.decayRate,
  "transport.end_time": t.endTime,
  "transport.degree": t.polynomialDegree,
  "transport.scheme": t.timeScheme,
  "transport.long_steps": t.longSteps,
  "transport.steps": t.stepsOnLevel0,
  "transport.velocity": t.velocity,
  "transport.cutoff": t.cutOffFaintTails,
  "transport.limiter": t.limiterInEstimate,
  measurements: t.measurements,
  uncertain: t.uncertainInputs,
  conditioning: t.conditioningMethod,
  quantity: t.quantity,
  outputs: t.outputs,
  "outputs.quantiles": t.quantiles,
  "outputs.thresholds": t.chanceOfExceeding,
  "outputs.breakthrough": t.breakthroughBins,
  "outputs.map": t.mapPixelsInXY,
  "outputs.exceedance_map": t.mapExceedance,
  "outputs.capture_map": t.mapCapture,
  "outputs.soil_map": t.mapSoil,
  "outputs.head_map": t.mapHead,
  "outputs.sensitivity": t.findIndices,
  "outputs.worth": t.mapWorth,
  "outputs.window": t.mapWindow,
  "outputs.smoothing": t.smoothOutNoise,
  estimator: t.estimator,
  "estimator.method": t.method,
  "estimator.rmse": t.targetError,
  "estimator.relative_rmse": t.targetRelativeError,
  "estimator.seconds": t.timeBudget,
  "estimator.samples": t.sampleCounts,
  "estimator.target": t.errorAppliesTo,
  "estimator.target.probability": t.probability,
  "estimator.target.threshold": t.threshold,
  "estimator.directions": t.activeDirections,
  "estimator.level": t.level,
  "estimator.coarsest_level": t.coarsestLevel,
  "estimator.finest_level": t.finestLevel,
  "estimator.max_level": t.levelCap,
  "estimator.max_core_hours": t.mostCoreHours,
  "estimator.seed": t.seed,
});

/** Of the fields within a well, a side, a spill, a wall or a quantity. */
const partsIn = (t: Texts): Names => ({
  at: t.atXY,
  from: t.fromXY,
  center: t.centreXY,
  x: t.xFromTo,
  y: t.yFromTo,
  rate: t.rateWord,
  radius: t.radius,
  width: t.width,
  value: t.value,
  error: t.errorField,
  concentration: t.concentration,
  window: t.fromUntil,
  head: t.headLayer,
  conductance: t.conductance,
  floor: t.floor,
  name: t.nameField,
  size: t.widthHeight,
  held: t.heldSide,
  input: t.inputColumn,
  uniform: t.uniformLaw,
  normal: t.normalLaw,
  lognormal: t.lognormalLaw,
  head_error: t.errorOfNewHead,
  inflow: t.inflow,
  points: t.course,
  factor: t.factor,
  boundary: t.through,
  well: t.wellTool,
  limit: t.limit,
  time: t.time,
  log_mean: t.meanOfLnK,
  log_variance: t.varianceOfLnK,
});

/** The thing that a field belongs to, and the rest of the field. */
function ownerOf(field: string, t: Texts): [name: string, rest: string] | undefined {
  const [numbered, list, index] = /^(\w+(?:\.\w+)?)\[(\d+)\]/.exec(field) ?? [""];
  const number = Number(index) + 1;
  const items: Names = {
    "flow.wells": t.wellNumber({ number }),
    "flow.recharge": t.rechargeNumber({ number }),
    "flow.exchanges": t.exchangeNumber({ number }),
    "permeability.strokes": t.wallNumber({ number }),
    "permeability.boreholes": t.boreholeNumber({ number }),
    uncertain: t.lawNumber({ number }),
    measurements: t.measurementNumber({ number }),
    "outputs.quantities": `${t.quantity} ${number + 1}`,
  };
  const item = items[list ?? ""];
  if (item) return [item, field.slice(numbered.length)];
  const [named, table, name = ""] = /^(flow\.boundary|transport\.boundary|permeability\.regions)\.([^.[]+)/.exec(
    field,
  ) ?? [""];
  const entries: Names = { "flow.boundary": t.sideNamed({ name }), "transport.boundary": t.waterFrom({ name }) };
  if (table) return [entries[table] ?? t.quoted({ name }), field.slice(named.length)];
  const names = namesIn(t);
  const own = Object.keys(names)
    .filter((known) => isWithin(field, known))
    .sort((a, b) => b.length - a.length)
    .at(0);
  return own === undefined ? undefined : [names[own] ?? own, field.slice(own.length)];
}

/** A field for which the page has no name keeps its own. */
export function nameOf(field: string, t: Texts): string {
  const [owner, rest = ""] = ownerOf(field, t) ?? [];
  const key = /^\.(\w+)/.exec(rest)?.[1] ?? "kind";
  if (owner === undefined) return field;
  if (key === "head" && field.startsWith("flow.exchanges")) return `${owner} (${t.stageWord})`;
  return key === "kind" ? owner : Object.hasOwn(partsIn(t), key) ? `${owner} (${partsIn(t)[key]})` : field;
}

/** A field, with the word before it. */
const FIELD =
  /(\w+ )?\b((?:units|domain|permeability|flow|transport|uncertain|measurements|quantity|outputs|estimator)(?:\.[a-z_]\w*|\[\d+\])+)/g;

/** A law's path has a dot before the place in a list. */
const DOTTED_ENTRY = /\b(flow\.(?:wells|recharge|exchanges))\.(\d+)/g;

/** A field's own key alone, such as log_mean. In quotes it is the user's text. */
const KEY = /(?<![\w."])[a-z]+(?:_[a-z]+)+(?![\w"]|\.\w)/g;

/** A form has no lists, and a field that holds no number has no use for the number's range. */
const PLAINER: [RegExp, string][] = [
  [/must be a list of (\d+), not a list of (\d+)/, "needs $1 numbers, not $2"],
  [
    /must be a [\w ]*number from \S+ to \S+, not ("[-+]?\d+[.,]\d{3}")/,
    "$1 could mean two things; leave out the thousands separator, or use the other decimal mark",
  ],
  [/use \{"kind": "clean"\}/, "choose none"],
  [/must be a (?:positive )?(whole )?number from \S+ to \S+, not ""/, "needs a $1number"],
  [/must be a (?:positive )?(whole )?number from \S+ to \S+, not "/, 'must be a $1number, not "'],
];

/** A message of the core, with the page's names for the fields in it. */
export function inPageWords(message: string, t: Texts): string {
  const byKey = (key: string) => {
    const name = Object.entries(namesIn(t)).find(([field]) => field.endsWith(`.${key}`))?.[1];
    return name ? t.quoted({ name }) : key;
  };
  const within = (text: string) =>
    text
      .replace(DOTTED_ENTRY, "$1[$2]")
      .replace(KEY, byKey)
      .replace(FIELD, (_, word: string | undefined, field: string) => {
        const name = nameOf(field, t);
        // "The well flow.wells[0]" must not become "the well Well 1".
        const before = word && !name.toLowerCase().startsWith(word.toLowerCase()) ? word : "";
        return before + (name === field || /\]$/.test(field) ? name : t.quoted({ name }));
      });
  const lines = message.split("\n").map((text) => {
    const { field, why } = faultsIn(text).at(0) ?? { field: "" };
    const name = nameOf(field, t);
    return why !== undefined && name !== field ? { name, text: `${name}: ${within(why)}` } : { text: within(text) };
  });
  // Of several faults in one field, the last is that of the whole.
  return lines
    .filter(({ name }, k) => !name || lines.findLastIndex((other) => other.name === name) === k)
    .map(({ text }) => PLAINER.reduce((plain, [core, page]) => plain.replace(core, page), text))
    .join("\n");
}
