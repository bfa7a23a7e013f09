// A sweep's curve with its error bars: of the quantity, or of its change in the same soils.
import type { Pair } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import { extent } from "../draw/colours.ts";
import { Plot } from "../draw/Plot.tsx";
import { tableExports } from "../files/tables.ts";
import { averaged, quantityName, valueWithError } from "../state/names.ts";
import type { Sweep } from "../state/sweep.ts";
import { headed } from "../state/units.ts";

export function SweepCurve({ sweep: { record, parameter }, ofChange }: { sweep: Sweep; ofChange?: boolean }) {
  const t = useTexts();
  const { values, scenario } = record;
  const points = record.points.map(({ value, result, change }) => ({ value, result: ofChange ? change : result }));
  const logarithmic = record.logarithmic && values[0] > 0;
  const done = points.flatMap(({ value, result }) => (result ? { value, ...result, scenario } : []));
  const [name, [first]] = [parameter.label(t), done];
  const word = quantityName(scenario, t);
  const label = first ? headed(averaged(first, 0, t.expected, t), first.units?.[0]) : "";
  const table = {
    title: (ofChange ? t.sweepOfChanges : t.sweepTitle)({ name }),
    header: [
      name,
      label,
      ...["standard_error", "bias", "low", "high"].map((key) => headed(key, first?.units?.[0])),
      "converged",
      "warnings",
    ],
    rows: points.map(({ value, result }) => [
      value,
      result?.estimate,
      result?.standard_error,
      result?.bias,
      ...(result?.confidence_interval ?? [null, null]),
      String(!!result?.converged),
      result?.warning_kinds.join(" ") ?? "failed",
    ]),
  };
  const shown = {
    data: table,
    header: [name, label, t.bias],
    rows: points.map(({ value, result }) => {
      const isDoubted = !result?.converged || result.warnings.length > 0;
      return [
        t.exact(value) + (isDoubted ? `, ${t.withAWarning}` : ""),
        result ? valueWithError(result, t) : "–",
        t.figure(result?.bias, 2),
      ];
    }),
  };
  const source = first && {
    seepage: first.seepage,
    seed: first.seed,
    scenario,
    progress: points.length < values.length,
  };
  const place = (some: typeof done) => some.map(({ value, estimate }) => [value, estimate ?? NaN]);
  const doubted = done.filter(({ converged, warnings }) => !converged || warnings.length > 0);
  const [low, high] = extent(values);
  const range: Pair = logarithmic ? [low / 1.1, high * 1.1] : [low - 0.04 * (high - low), high + 0.04 * (high - low)];
  if (!first) return null;
  return (
    <Plot
      title={table.title}
      description={`${label}. ${done.map(({ value, estimate, rmse }) => `${t.exact(value)}: ${Number.isFinite(estimate) ? t.withError(estimate, rmse) : "–"}`).join("; ")}`}
      note={`${label}. ${ofChange ? t.aboutSweepOfChanges : t.aboutSweep}`}
      x={{ label: name, logarithmic, range }}
      y={{ label: headed(ofChange ? t.changeWord : word, first.units?.[0]) }}
      height={300}
      exports={tableExports(shown, source, t)}
      series={[
        {
          kind: "error-bars",
          tone: "main",
          label: t.interval95,
          points: done.flatMap(({ value, confidence_interval: ends }) => (ends ? [[value, ...ends]] : [])),
        },
        { kind: "marked-line", tone: "main", points: place(done) },
        {
          kind: "ring",
          tone: "rival",
          label: doubted.length > 0 ? t.withAWarning : undefined,
          points: place(doubted),
        },
      ]}
    />
  );
}
