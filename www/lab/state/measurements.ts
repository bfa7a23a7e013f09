// Adding and removing measured heads and discharges.
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { pixelsFor, withValue } from "./scenario-tools.ts";

export type Measurement = NonNullable<Scenario["measurements"]>[number];

/** A fresh gauge's error, as a share of the range of heads. */
const FIRST_ERROR = 0.01;

/** With the maps of ln κ and of the head, on which measurements show. */
export function withGroundMaps(scenario: Scenario): Scenario {
  const pixels = pixelsFor(scenario, 32);
  const { soil_map = pixels, head_map = pixels } = scenario.outputs;
  return withValue(scenario, ["outputs"], { ...scenario.outputs, soil_map, head_map });
}

/** The first measurements bring their maps along. */
export function withMapsForFirst(before: Scenario | undefined, after: Scenario): Scenario {
  return after.measurements?.length && !before?.measurements?.length ? withGroundMaps(after) : after;
}

export function withMeasurement(scenario: Scenario, measurement: Measurement): Scenario {
  return withMapsForFirst(scenario, { ...scenario, measurements: [...(scenario.measurements ?? []), measurement] });
}

export function withoutMeasurement(scenario: Scenario, number: number): Scenario {
  const others = scenario.measurements?.filter((_, k) => k !== number);
  return withValue(scenario, ["measurements"], others?.length ? others : undefined);
}

/** The same problem before anything was measured. */
export function priorOf(scenario: Scenario): Scenario {
  return ["measurements", "conditioning", "truth"].reduce((rest, key) => withValue(rest, [key], undefined), scenario);
}

/** To a tenth of the error's first digit. */
export function roundedReading(value: number, error: number): number {
  return Number(value.toFixed(Math.max(0, Math.min(100, 1 - Math.floor(Math.log10(error))))));
}

/** It has the error of the last gauge, and until its reading is typed the `head` of the soil on show. */
export function freshGauge(scenario: Scenario, at: Pair, head: number, range: number): Measurement {
  const last = scenario.measurements?.findLast(({ kind }) => kind === "head");
  const error = last?.error ?? Number((FIRST_ERROR * range).toPrecision(1));
  return { kind: "head", at, value: roundedReading(head, error), error };
}
