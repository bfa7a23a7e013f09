// The kinds of quantity, as the core lists them.
import { QUANTITIES } from "../../generated/facts.ts";
import type { Scenario } from "../../runtime/scenario.ts";

export type QuantityKind = (typeof QUANTITIES)[number]["kind"];

export interface QuantityFacts {
  /** Its keys in a scenario, beside `kind`. */
  fields: readonly string[];
  dimension: string;
  isChance: boolean;
}

const BY_KIND = Object.fromEntries(QUANTITIES.map((facts) => [facts.kind, facts]));

export function factsOf({ kind }: Scenario["quantity"]): QuantityFacts {
  return BY_KIND[kind];
}

/** In the order of a result's `quantities` and `labels`. */
export function quantitiesOf({ quantity, outputs }: Scenario): Scenario["quantity"][] {
  return [quantity, ...outputs.quantities];
}
