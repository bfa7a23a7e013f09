// The scenario's names for its units, in labels.
import { DIMENSIONS } from "../../generated/facts.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import { factsOf } from "./quantities.ts";

/**
 * The unit for a dimension such as "L²/T"; empty unless all of its parts have names. V is a volume,
 * which without an aquifer is per unit of thickness.
 */
export function unitOf({ units, flow }: Scenario, symbols = ""): string {
  const dimension = symbols.replace("V", flow.aquifer ? "L³" : "L²");
  const names: Record<string, string | undefined> = { L: units?.length, T: units?.time, C: units?.concentration };
  const isNamed = [...dimension].every((letter) => !(letter in names) || names[letter]);
  return isNamed ? dimension.replace(/[LTC]/g, (letter) => names[letter] ?? "") : "";
}

/** In an aquifer, a side's inflow and conductance are those of its whole thickness. */
export function sideDimensions({ flow }: Scenario): Record<keyof typeof DIMENSIONS.side, string> {
  return flow.aquifer ? { head: "L", inflow: "L²/T", conductance: "L/T" } : DIMENSIONS.side;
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
