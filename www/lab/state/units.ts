// The scenario's names for its units, in labels.
import type { Scenario } from "../../runtime/scenario.ts";
import { factsOf } from "./quantities.ts";

/** The unit for a dimension such as "L²/T"; empty unless all of its parts have names. */
export function unitOf({ units }: Scenario, dimension = ""): string {
  const names: Record<string, string | undefined> = { L: units?.length, T: units?.time, C: units?.concentration };
  const isNamed = [...dimension].every((letter) => !(letter in names) || names[letter]);
  return isNamed ? dimension.replace(/[LTC]/g, (letter) => names[letter] ?? "") : "";
}

export function dimensionOf(quantity: Scenario["quantity"]): string {
  return factsOf(quantity).dimension;
}

/** A name with its unit in brackets. */
export function headed(name: string, unit: string | undefined): string {
  return unit ? `${name} [${unit}]` : name;
}

/** A number with its unit. */
export function amount(number: string | number, unit: string | undefined): string {
  return unit ? `${number} ${unit}` : String(number);
}
