// What the page calls a scenario's quantities, and a result's own texts in the page's language.
import type { Texts } from "../../languages/texts.ts";
import type { Picture } from "../../runtime/picture.ts";
import type { RunResult } from "../../runtime/results.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import { inPageWords } from "./field-names.ts";
import type { Measurement } from "./measurements.ts";
import { factsOf, quantitiesOf } from "./quantities.ts";
import { amount, dimensionOf, unitOf } from "./units.ts";

export function quantityName({ quantity: { kind } }: Scenario, t: Texts): string {
  return t[`word-${kind}`];
}

/** The quantity in one soil. */
export function outcomeOf(scenario: Scenario, value: number, t: Texts): string {
  if (scenario.quantity.kind === "capture-chance") return value ? t.yes : t.no;
  // An aquifer's heads stand on a datum, which takes up their first digits.
  const text = t.figure(value, scenario.quantity.kind === "head" && scenario.flow.aquifer ? 5 : 3);
  return Number.isFinite(value) ? amount(text, unitOf(scenario, dimensionOf(scenario.quantity))) : t.never;
}

export function measurementName(measurement: Measurement, index: number, t: Texts): string {
  const number = index + 1;
  const usual =
    measurement.kind === "head"
      ? t.gaugeNumber({ number })
      : t.measuredDischarge({ number, side: measurement.boundary });
  return measurement.name ? `${usual}, ${measurement.name}` : usual;
}

/** How well a pictured soil honours the measurements. */
export function fitOf({ weight, misfits }: Picture, t: Texts): string {
  if (weight === 0) return t.soilFailed;
  return t.soilFits({ misfit: t.figure(Math.max(...misfits.map(Math.abs)), 2), weight: t.figure(weight, 2) });
}

/** What the tolerance applies to, if that is not the mean. */
export function targetName({ estimator: { target } }: Scenario, t: Texts): string {
  if (target?.kind === "quantile")
    return t.targetQuantile({ percent: Number((100 * target.probability).toPrecision(12)) });
  if (target?.kind === "exceedance") return t.targetExceedance({ threshold: target.threshold });
  if (target?.kind === "shortfall") return t.targetShortfall({ threshold: target.threshold });
  return t.targetMap;
}

export function labelOf({ labels, phrases }: RunResult, quantity: number, t: Texts): string {
  return t.say(labels[quantity], phrases?.labels?.[quantity]);
}

/** A label in the words of `mean`, unless it is that of a chance, which is a mean already. */
export function averaged(
  result: RunResult,
  quantity: number,
  mean: (values: { label: string }) => string,
  t: Texts,
): string {
  const label = labelOf(result, quantity, t);
  const { isChance } = factsOf(quantitiesOf(result.scenario)[quantity]);
  return isChance ? label[0].toUpperCase() + label.slice(1) : mean({ label });
}

export function warningsOf({ warnings, phrases }: Pick<RunResult, "warnings" | "phrases">, t: Texts): string[] {
  return warnings.map((warning, k) => inPageWords(t.say(warning, phrases?.warnings?.[k]), t));
}

export function valueWithError({ estimate, rmse }: { estimate: number; rmse: number | null }, t: Texts): string {
  if (estimate === 0 && rmse === 0) return "0";
  return rmse === null ? `${t.figure(estimate)} ± ${t.unknown}` : t.withError(estimate, rmse);
}
