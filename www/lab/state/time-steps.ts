// Keeps the time steps fitted to the problem while it is edited, unless the user has set them.
import { readScenario } from "../../runtime/api.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import { withValue } from "./scenario-tools.ts";

/** The reader turns the word into a number. */
export function withAutomaticSteps(scenario: Scenario): Scenario {
  return withValue(scenario, ["transport", "steps"], "auto");
}

/** What sets the water's speed and the time that it has. */
function paceOf({ domain, permeability, flow, transport }: Scenario): unknown[] {
  return [
    domain,
    flow,
    transport,
    ...Object.entries(permeability).flatMap(([key, value]): unknown[] => (key === "covariance" ? [] : [value])),
  ];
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
    // An edit keeps the objects that it does not touch.
    const [was, is] = [paceOf(valid), paceOf(draft)];
    if (was.length === is.length && was.every((part, k) => part === is[k])) return draft;
    if (this.areAutomatic === undefined) {
      const chosen = await readScenario(withAutomaticSteps(valid));
      this.areAutomatic ??= chosen.transport.steps === valid.transport.steps;
    }
    return this.areAutomatic ? withAutomaticSteps(draft) : draft;
  }
}
