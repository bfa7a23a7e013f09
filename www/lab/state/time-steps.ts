// Keeps the time steps fitted to the problem while it is edited, unless the user has set them.
import type { Scenario } from "../../runtime/scenario.ts";
import { withValue } from "./scenario-tools.ts";

/** The reader turns the word into a number. */
export function withAutomaticSteps(scenario: Scenario): Scenario {
  return withValue(scenario, ["transport", "steps"], "auto");
}

/** An edit keeps the objects that it does not touch. */
export function changesEstimatorAlone(valid: Scenario, draft: Scenario): boolean {
  const keys = Object.keys({ ...valid, ...draft }) as (keyof Scenario)[];
  return keys.every((key) => key === "estimator" || valid[key] === draft[key]);
}
