// The numbers of a scenario that can be swept.
import { DIMENSIONS } from "../../generated/facts.ts";
import type { Texts } from "../../languages/texts.ts";
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { exchangeName, listedExchanges } from "./exchanges.ts";
import { fieldOf, nameOf } from "./field-names.ts";
import { withLaw } from "./laws.ts";
import { type Path, valueAt, withCorrelationLength, withValue } from "./scenario-tools.ts";
import { headed, sideDimensions, unitOf } from "./units.ts";

export interface Parameter {
  /** Its place in the scenario. */
  key: string;
  label: (t: Texts) => string;
  /** A range around the present value, to start from. */
  range: Pair;
  set(scenario: Scenario, value: number): Scenario;
}

const tidy = (value: number) => Number(value.toPrecision(6));

/** Evenly spaced, or in equal ratios. */
export function valuesBetween([from, to]: Pair, count: number, logarithmic: boolean): number[] {
  return Array.from({ length: count }, (_, k) => {
    const share = k / (count - 1);
    if (k === 0 || k === count - 1) return k === 0 ? from : to;
    // Rounded to a millionth of the range.
    const decimals = Math.max(0, Math.min(100, 6 - Math.floor(Math.log10(Math.abs(to - from)))));
    return logarithmic ? tidy(from * (to / from) ** share) : Number((from + share * (to - from)).toFixed(decimals));
  });
}

/** The places of the concentrations that may be put in. */
function sourcesOf({ flow, transport }: Scenario): Path[] {
  const entries = (["wells", "recharge"] as const).flatMap((list) =>
    (flow[list] ?? []).map((_, k) => ["flow", list, k]),
  );
  const inlets = Object.keys(transport.boundary).map((name) => ["transport", "boundary", name]);
  return [["transport", "initial", "value"], ...[...inlets, ...entries].map((path) => [...path, "concentration"])];
}

export function parametersOf(scenario: Scenario): Parameter[] {
  const { permeability, flow, transport } = scenario;
  const scaled = (value: number): Pair => (value ? [value / 2, 1.5 * value] : [0, 1]);
  const shifted =
    (step: number) =>
    (value: number): Pair => [value - step, value + step];
  const at = (path: Path, name: Parameter["label"], dimension = "", around = scaled): Parameter[] => {
    const value = valueAt(scenario, path);
    if (typeof value !== "number") return [];
    const label = (t: Texts) => headed(name(t), unitOf(scenario, dimension));
    return [
      {
        key: path.join("."),
        label,
        range: around(value).map(tidy) as Pair,
        set: (old, to) => withLaw(withValue(old, path, to), path),
      },
    ];
  };
  const heads = Object.values(flow.boundary).flatMap((condition) => ("head" in condition ? condition.head : []));
  const fall = (heads.length > 0 && Math.max(...heads) - Math.min(...heads)) || 1;
  const length = (lengths: Pair): Parameter => ({
    key: "permeability.covariance.length",
    label: (t) => headed(t.correlationLength, unitOf(scenario, "L")),
    range: scaled(Math.max(...lengths)).map(tidy) as Pair,
    set: withCorrelationLength,
  });
  return [
    ...at(
      ["permeability", "log_variance"],
      (t) => t.varianceOfLnK,
      "",
      (value) => [0, 2 * value || 1],
    ),
    ...(permeability.kind === "lognormal" ? [length(permeability.covariance.length)] : []),
    ...at(["permeability", "log_mean"], (t) => t.meanOfLnK, "", shifted(1)),
    ...at(["permeability", "value"], (t) => t.permeability, "L/T"),
    ...at(["transport", "end_time"], (t) => t.endTime, "T"),
    ...at(
      ["transport", "porosity"],
      (t) => t.porosity,
      "",
      (value) => [value / 2, Math.min(1, 1.5 * value)],
    ),
    ...at(
      ["transport", "retardation"],
      (t) => t.retardation,
      "",
      (value) => [1, 2 * value],
    ),
    ...sourcesOf(scenario).flatMap((path) => at(path, (t) => nameOf(fieldOf(path), t), "C")),
    ...at(["transport", "decay"], (t) => t.decayRate, "1/T"),
    ...at(["transport", "diffusion"], (t) => t.diffusion, "L²/T"),
    ...(transport.dispersivity ? at(["transport", "dispersivity", 0], (t) => t.dispersivityAlongFlow, "L") : []),
    ...Object.keys(flow.boundary).flatMap((name) => [
      ...at(
        ["flow", "boundary", name, "head"],
        (t) => t.headAt({ name }),
        sideDimensions(scenario).head,
        shifted(fall / 2),
      ),
      ...at(["flow", "boundary", name, "inflow"], (t) => t.inflowAt({ name }), sideDimensions(scenario).inflow),
      ...at(
        ["flow", "boundary", name, "conductance"],
        (t) => t.conductanceAt({ name }),
        sideDimensions(scenario).conductance,
      ),
    ]),
    ...(flow.wells ?? []).flatMap((_, k) =>
      at(["flow", "wells", k, "rate"], (t) => t.adds({ name: t.wellNumber({ number: k + 1 }) }), DIMENSIONS.well.rate),
    ),
    ...listedExchanges(scenario).flatMap((k) => {
      const name = (t: Texts) => ({ name: exchangeName(scenario, k, t) });
      return [
        ...at(["flow", "exchanges", k, "head"], (t) => t.stageOf(name(t)), DIMENSIONS.exchange.head, shifted(fall / 2)),
        ...at(["flow", "exchanges", k, "conductance"], (t) => t.bedOf(name(t)), DIMENSIONS.exchange.conductance),
      ];
    }),
    ...(flow.recharge ?? []).flatMap((_, k) =>
      at(
        ["flow", "recharge", k, "rate"],
        (t) => t.adds({ name: t.rechargeNumber({ number: k + 1 }) }),
        DIMENSIONS.recharge.rate,
      ),
    ),
  ];
}
