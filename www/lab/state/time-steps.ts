// Keeps the time steps fitted to the problem while it is edited, unless the user has set them.
import { hasAutomaticSteps } from "../../runtime/api.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import { withValue } from "./scenario-tools.ts";

/** The reader turns the word into a number. */
export function withAutomaticSteps(scenario: Scenario): Scenario {
  return withValue(scenario, ["transport", "steps"], "auto");
}

/** An edit keeps the objects that it does not touch. */
function changesEstimatorAlone(valid: Scenario, draft: Scenario): boolean {
  const keys = Object.keys({ ...valid, ...draft }) as (keyof Scenario)[];
  return keys.every((key) => key === "estimator" || valid[key] === draft[key]);
}

export class TimeSteps {
  /** Not known for a scenario that was opened, until the first edit. */
  private areAutomatic?: boolean;

  forget(): void {
    this.areAutomatic = undefined;
  }

  /** An edit from `before` to `draft`, as it is to be read. Clearing the steps hands them back. */
  async fit(valid: Scenario, before: Scenario, draft: Scenario): Promise<Scenario> {
    const steps = draft.transport.steps as number | undefined;
    if (steps !== before.transport.steps) this.areAutomatic = steps === undefined;
    if (changesEstimatorAlone(valid, draft)) return draft;
    if (this.areAutomatic === undefined) {
      const wereAutomatic = await hasAutomaticSteps(valid);
      this.areAutomatic ??= wereAutomatic;
    }
    return this.areAutomatic ? withAutomaticSteps(draft) : draft;
  }
}
