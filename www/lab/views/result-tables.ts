// The tables of a result, for the screen and for export.
import type { Texts } from "../../languages/texts.ts";
import type { RunResult } from "../../runtime/results.ts";
import type { ShownTable } from "../files/tables.ts";
import { averaged, labelOf } from "../state/names.ts";
import { quantitiesOf } from "../state/quantities.ts";
import { amount, headed, unitOf } from "../state/units.ts";

/** A capture is a yes or a no, and a zone's area may be the same in all soils. Their laws add nothing to the mean. */
export function hasLaw({ scenario, quantities }: RunResult, k: number): boolean {
  const [{ kind }, { estimate, variance }] = [quantitiesOf(scenario)[k], quantities[k]];
  const isCertain = kind === "capture-area" && Math.sqrt(variance ?? 0) < 0.01 * estimate;
  return kind !== "capture-chance" && !isCertain && Number.isFinite(estimate);
}

export function figuresTable(result: RunResult, t: Texts): ShownTable {
  type Row = [name: string, value: number | null, error: number | null, bias: number | null];
  const rows = result.quantities.flatMap((quantity, k): Row[] => {
    const [label, unit, { quantiles, exceedance }] = [
      labelOf(result, k, t),
      result.units?.[k],
      result.distributions[k],
    ];
    const { never } = quantity;
    const isPartial = !!never?.probability;
    const ifItComes = isPartial ? `, ${t.ifItComes}` : "";
    const mean: Row = [
      headed(averaged(result, k, t.meanOf, t) + ifItComes, unit),
      quantity.estimate,
      quantity.standard_error,
      quantity.bias,
    ];
    const { scenario } = result;
    const time = amount(t.exact(scenario.transport.end_time), unitOf(scenario, "T"));
    const isCutOff = quantitiesOf(scenario)[k].kind === "arrival-time";
    const ofNever: Row[] = isPartial
      ? [
          [
            isCutOff ? t.chanceOfNotByEnd({ label, time }) : t.chanceOfNever({ label }),
            never.probability,
            never.standard_error,
            never.bias,
          ],
        ]
      : [];
    if (!hasLaw(result, k)) return [mean, ...ofNever];
    return [
      mean,
      ...ofNever,
      [
        headed(t.varianceOf({ label }) + ifItComes, unit && (unit.length > 1 ? `(${unit})²` : `${unit}²`)),
        quantity.variance,
        quantity.variance_standard_error,
        null,
      ],
      ...quantiles.map((q): Row => [
        headed(t.quantileOf({ percent: t.short(100 * q.probability), label }), unit),
        q.x,
        q.standard_error,
        q.bias,
      ]),
      ...exceedance.map((p): Row => [
        t.chanceOver({ label, limit: amount(t.exact(p.x), unit) }),
        p.probability,
        p.standard_error,
        p.bias,
      ]),
    ];
  });
  return {
    data: { title: t.figuresToQuote, header: ["figure", "value", "standard error", "bias"], rows },
    header: [t.figureColumn, t.valueColumn, t.bias],
    rows: rows.map(([name, value, error, bias]) => [
      name,
      value === null ? "–" : t.withError(value, error),
      t.figure(bias, 2),
    ]),
  };
}

export function budgetTable({ budget = [], scenario }: RunResult, t: Texts): ShownTable {
  const unit = unitOf(scenario, "V/T");
  const columns = ["inflow", "inflow_error", "outflow", "outflow_error"] as const;
  const names: Partial<Record<string, string>> = { wells: t.wells, recharge: t.rechargeRow };
  const water = (value: number, error: number | null) => (error ? t.withError(value, error) : t.figure(value, 4));
  const total = (key: "inflow" | "outflow") =>
    t.figure(
      budget.reduce((sum, row) => sum + row[key], 0),
      4,
    );
  return {
    data: {
      title: t.waterBudget,
      header: ["name", "kind", ...columns.map((key) => headed(key, unit))],
      rows: budget.map((row) => [row.name, row.kind, ...columns.map((key) => row[key])]),
    },
    header: [t.budgetColumn, headed(t.intoTheAquifer, unit), headed(t.outOfTheAquifer, unit)],
    rows: [
      ...budget.map(({ name, kind, inflow, inflow_error, outflow, outflow_error }) => [
        names[kind] ?? (kind === "boundary" ? t.sideNamed({ name }) : t.quoted({ name })),
        water(inflow, inflow_error),
        water(outflow, outflow_error),
      ]),
      [t.totalRow, total("inflow"), total("outflow")],
    ],
  };
}

export function levelsTable({ levels }: RunResult, t: Texts): ShownTable {
  const isWeighted = levels[0].effective_samples !== undefined;
  const ofWeights = isWeighted ? (["effective_samples", "failed_samples"] as const) : [];
  const keys = ["level", "samples", "mean", "variance", "standard_error", "seconds", ...ofWeights] as const;
  return {
    data: { title: t.levelTableTitle, header: [...keys], rows: levels.map((level) => keys.map((key) => level[key])) },
    header: [
      t.level,
      t.samples,
      t.coreSeconds,
      t.meanColumn,
      t.variance,
      ...(isWeighted ? [t.effectiveColumn, t.failedColumn] : []),
    ],
    rows: levels.map(({ level, samples, seconds, mean, standard_error, variance }, k) => [
      k === 0 ? String(level) : `${level} − ${level - 1}`,
      t.count(samples),
      t.precise(seconds, 2, false),
      t.withError(mean, standard_error),
      t.figure(variance, 2),
      ...ofWeights.map((key) => t.count(Math.round(levels[k][key] ?? 0))),
    ]),
  };
}
