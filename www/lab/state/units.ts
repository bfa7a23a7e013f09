// The scenario's names for its units, in labels.
import type { Scenario } from "../../runtime/scenario.ts";

/** As in src/scenario/units.rs. L, T and C stand for length, time and concentration. */
const OF_QUANTITY: Record<string, string> = {
  mass: "C·L²",
  outflow: "C·L²",
  decayed: "C·L²",
  discharge: "L²/T",
  head: "L",
  concentration: "C",
  "peak-concentration": "C",
  "arrival-time": "T",
  "travel-time": "T",
  "capture-area": "L²",
};

/** The unit for a dimension such as "L²/T"; empty unless all of its parts have names. */
export function unitOf({ units }: Scenario, dimension = ""): string {
  const names: Record<string, string | undefined> = { L: units?.length, T: units?.time, C: units?.concentration };
  const isNamed = [...dimension].every((letter) => !(letter in names) || names[letter]);
  return isNamed ? dimension.replace(/[LTC]/g, (letter) => names[letter] ?? "") : "";
}

export function dimensionOf({ kind }: Scenario["quantity"]): string | undefined {
  return OF_QUANTITY[kind];
}

/** A name with its unit in brackets. */
export function headed(name: string, unit: string | undefined): string {
  return unit ? `${name} [${unit}]` : name;
}

/** A number with its unit. */
export function amount(number: string | number, unit: string | undefined): string {
  return unit ? `${number} ${unit}` : String(number);
}
