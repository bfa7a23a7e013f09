// The points of a scenario that can be placed, moved and removed: wells, gauges, and where quantities look.
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { withoutLawsOf } from "./laws.ts";
import { withoutMeasurement } from "./measurements.ts";
import { quantitiesOf } from "./quantities.ts";
import {
  type Path,
  boundsOf,
  peakConcentration,
  plumeExtent,
  shareOf,
  sizeOf,
  thicknessOf,
  withPlumeAt,
  withValue,
} from "./scenario-tools.ts";

export interface Site {
  kind: "well" | "gauge" | "point" | "start";
  /** Among those of its kind, from 0. A gauge has its number among all measurements. */
  number: number;
  at: Pair;
  /** Where the scenario holds it. Quantities that share a point move together. */
  paths: Path[];
}

export function sitesOf({ flow, quantity, outputs, measurements = [] }: Scenario): Site[] {
  const sites = (flow.wells ?? []).map(({ at }, number): Site => ({
    kind: "well",
    number,
    at,
    paths: [["flow", "wells", number, "at"]],
  }));
  [quantity, ...outputs.quantities].forEach((one, k) => {
    const [kind, key, at] =
      "from" in one ? (["start", "from", one.from] as const) : (["point", "at", "at" in one && one.at] as const);
    if (!at) return;
    const [path, alike] = [
      k ? ["outputs", "quantities", k - 1, key] : ["quantity", key],
      sites.filter((site) => site.kind === kind),
    ];
    const shared = alike.find((site) => site.at.join() === at.join());
    if (shared) shared.paths.push(path);
    else sites.push({ kind, number: alike.length, at, paths: [path] });
  });
  const gauges = measurements.flatMap((one, number): Site[] =>
    one.kind === "head" ? [{ kind: "gauge", number, at: one.at, paths: [["measurements", number, "at"]] }] : [],
  );
  return [...sites, ...gauges];
}

/** The point at shares of the bounding box from its top left, to about a thousandth of the box. */
export function pointAt(scenario: Scenario, [across, down]: Pair): Pair {
  const [[low, high], size] = [boundsOf(scenario), sizeOf(scenario)];
  return [across, 1 - down].map((share, axis) => {
    const decimals = Math.max(0, 3 - Math.floor(Math.log10(size[axis])));
    return Math.max(low[axis], Math.min(high[axis], Number((low[axis] + share * size[axis]).toFixed(decimals))));
  }) as Pair;
}

export function withSiteAt(scenario: Scenario, { paths }: Site, at: Pair): Scenario {
  return paths.reduce((moved, path) => withValue(moved, path, at), scenario);
}

/** It pumps a quarter of the box's pore water by the end time. */
export function freshWell(scenario: Scenario, at: Pair): { at: Pair; rate: number } {
  const [[width, height], { porosity, end_time }] = [sizeOf(scenario), scenario.transport];
  return { at, rate: -Number(((porosity * width * height * thicknessOf(scenario)) / end_time / 4).toPrecision(2)) };
}

export function withPlaced(scenario: Scenario, kind: "well" | "spill" | "point", at: Pair): Scenario {
  const { flow, outputs } = scenario;
  if (kind === "well") return withValue(scenario, ["flow", "wells"], [...(flow.wells ?? []), freshWell(scenario, at)]);
  if (kind === "point")
    return withValue(scenario, ["outputs", "quantities"], [...outputs.quantities, { kind: "concentration", at }]);
  // A spill that a new domain has left behind has the size of the old one too.
  const centre = plumeExtent(scenario)?.centre;
  const isInside = centre && shareOf(boundsOf(scenario), centre).every((share) => share >= 0 && share <= 1);
  if (isInside) return withPlumeAt(scenario, at);
  const radius = Number((Math.min(...sizeOf(scenario)) / 8).toPrecision(2));
  return withValue(scenario, ["transport", "initial"], {
    kind: "cosine-hat",
    center: at,
    radius,
    value: peakConcentration(scenario),
  });
}

/** Undefined if a quantity or a map that stays would lose its point or its well. */
export function withoutSite(scenario: Scenario, { kind, number, paths }: Site): Scenario | undefined {
  const { flow, quantity, outputs } = scenario;
  if (kind === "gauge") return withoutMeasurement(scenario, number);
  if (kind !== "well") {
    const others = outputs.quantities.filter((_, k) => !paths.some((path) => path[2] === k));
    return paths[0][0] === "quantity" ? undefined : withValue(scenario, ["outputs", "quantities"], others);
  }
  const wellOf = (user: object | undefined) => (user as { well?: number } | undefined)?.well ?? -1;
  if ([quantity, outputs.capture_map, ...outputs.quantities].some((user) => wellOf(user) === number)) return undefined;
  const renumbered = <T extends object | undefined>(user: T) =>
    wellOf(user) > number ? { ...user, well: wellOf(user) - 1 } : user;
  const without = {
    ...scenario,
    flow: { ...flow, wells: flow.wells?.filter((_, k) => k !== number) },
    quantity: renumbered(quantity),
    outputs: {
      ...outputs,
      quantities: outputs.quantities.map(renumbered),
      capture_map: renumbered(outputs.capture_map),
    },
  };
  return withoutLawsOf(without, "wells", number);
}

const isPeakAt = (at: Pair) => (one: Scenario["quantity"]) =>
  one.kind === "peak-concentration" && one.at?.join() === at.join();

export function hasPeakAt(scenario: Scenario, at: Pair): boolean {
  return quantitiesOf(scenario).some(isPeakAt(at));
}

/** Adds the peak concentration at a point to the further quantities, or takes it out. */
export function withPeakAt(scenario: Scenario, at: Pair, isWanted: boolean): Scenario {
  const others = scenario.outputs.quantities.filter((one) => !isPeakAt(at)(one));
  return withValue(
    scenario,
    ["outputs", "quantities"],
    isWanted ? [...others, { kind: "peak-concentration", at }] : others,
  );
}
