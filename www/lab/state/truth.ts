// The hidden soil of a scenario's `truth`, and what a hole in it reads.
import { randomLcg, randomNormal } from "d3-random";
import { solve } from "../../runtime/api.ts";
import { messageOf } from "../../runtime/errors.ts";
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { digestOf } from "./archive.ts";
import { priorOf, roundedReading, withMeasurement } from "./measurements.ts";
import { finestPictureLevel, withFirstMeanOnly, withValue } from "./scenario-tools.ts";
import type { Session } from "./session.ts";

export type Truth = NonNullable<Scenario["truth"]>;

/** Its sample 0 on the finest level of a picture is the hidden soil. Under MLMC that is so for any quantity. */
export function hiddenScenario(scenario: Scenario, { permeability, seed }: Truth): Scenario {
  const estimator = { method: "mlmc", seed, rmse: 1, max_core_hours: 1 } as Scenario["estimator"];
  // The hidden site has the stated values of any uncertain inputs.
  return withValue({ ...withFirstMeanOnly(priorOf(scenario)), permeability, estimator }, ["uncertain"], undefined);
}

/** A hole reads the same whenever it is drilled, and a second one at its place has an error of its own. */
function noiseAt({ measurements = [] }: Scenario, { seed, error }: Truth, at: Pair): number {
  const earlier = measurements.filter((other) => other.kind === "head" && other.at.join() === at.join()).length;
  const key = parseInt(digestOf(JSON.stringify([seed, at, earlier])).split("-")[1], 36);
  return randomNormal.source(randomLcg(key))(0, error)();
}

/** Adds a gauge with the hidden soil's head, unless that soil has been replaced meanwhile. */
export async function drill(session: Session, scenario: Scenario, truth: Truth, at: Pair): Promise<void> {
  try {
    const hidden = { ...hiddenScenario(scenario, truth), quantity: { kind: "head" as const, at } };
    const { quantity: head } = await solve(hidden, { level: finestPictureLevel(scenario) });
    if (JSON.stringify(session.legible?.truth) !== JSON.stringify(truth)) return;
    session.change((now) => {
      const value = roundedReading(head + noiseAt(now, truth, at), truth.error);
      return withMeasurement(now, { kind: "head", at, value, error: truth.error });
    });
  } catch (error) {
    session.update({ notice: (t) => t.drillFailed({ why: messageOf(error) }) });
  }
}
