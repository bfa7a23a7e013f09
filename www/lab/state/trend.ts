// Taking the trend out of a random soil.
import { mean } from "d3-array";
import type { Scenario } from "../../runtime/scenario.ts";
import { withValue } from "./scenario-tools.ts";

/** ln κ = ln(trend) + log_mean + field, so the mean takes over the trend's, or the soil would change its order of size. */
export function withoutTrend(scenario: Scenario): { scenario: Scenario; logMean: number } | undefined {
  const { permeability } = scenario;
  if (permeability.kind !== "lognormal" || !permeability.trend) return undefined;
  const level = mean(permeability.trend.values.flat().filter(Boolean), Math.log) ?? 0;
  const logMean = Number((permeability.log_mean + level).toFixed(3));
  const soil = withValue({ ...permeability, log_mean: logMean }, ["trend"], undefined);
  return { scenario: withValue(scenario, ["permeability"], soil), logMean };
}
