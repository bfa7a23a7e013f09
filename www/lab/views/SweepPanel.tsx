// The estimate along one parameter: choosing the values, and the curve with its error bars.
import { useState } from "preact/hooks";
import type { Pair } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import { Choice, Entry, Toggle } from "../controls/inputs.tsx";
import type { ViewProps } from "../controls/SoilControls.tsx";
import { extent } from "../draw/colours.ts";
import { Plot } from "../draw/Plot.tsx";
import { csvExport } from "../files/tables.ts";
import { averaged, warningsOf } from "../state/names.ts";
import { parametersOf, valuesBetween } from "../state/parameters.ts";
import { Sweep } from "../state/sweep.ts";
import { headed } from "../state/units.ts";

const MOST_VALUES = 25;

function Curve({ sweep: { points, values, logarithmic, parameter } }: { sweep: Sweep }) {
  const t = useTexts();
  const done = points.flatMap(({ value, result }) => (result ? { value, ...result } : []));
  const [name, [first]] = [parameter.label(t), done];
  const doubts = points.flatMap(({ value, result, error }) =>
    (result ? warningsOf(result, t) : [error]).map((doubt) => `${t.exact(value)}: ${doubt}`),
  );
  const label = first ? headed(averaged(first, 0, t.expected, t), first.units?.[0]) : "";
  const table = {
    title: t.sweepTitle({ name }),
    header: [
      parameter.key,
      ...["estimate", "standard_error", "bias", "low", "high"].map((key) => headed(key, first?.units?.[0])),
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
  const place = (some: typeof done) => some.map(({ value, estimate }) => [value, estimate ?? NaN]);
  const doubted = done.filter(({ converged, warnings }) => !converged || warnings.length > 0);
  const [low, high] = extent(values);
  const range: Pair = logarithmic ? [low / 1.1, high * 1.1] : [low - 0.04 * (high - low), high + 0.04 * (high - low)];
  return (
    <>
      {first && (
        <Plot
          title={table.title}
          description={`${label}. ${done.map(({ value, estimate, rmse }) => `${t.exact(value)}: ${Number.isFinite(estimate) ? t.withError(estimate, rmse) : "–"}`).join("; ")}`}
          note={t.aboutSweep}
          x={{ label: name, logarithmic, range }}
          y={{ label }}
          height={300}
          exports={csvExport(table)}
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
      )}
      {doubts.map((doubt) => (
        <p key={doubt} class="message warning">
          {doubt}
        </p>
      ))}
    </>
  );
}

export function SweepPanel({ session, scenario }: ViewProps) {
  const t = useTexts();
  const [{ sweep }, parameters] = [session, parametersOf(scenario)];
  /** A range that has not been typed follows the parameter. */
  const [form, setForm] = useState<{
    key?: string;
    range?: (number | string)[];
    count: number | string;
    logarithmic: boolean;
  }>({ key: sweep?.parameter.key, count: 5, logarithmic: false });
  const parameter = parameters.find(({ key }) => key === form.key) ?? parameters[0];
  const { range = parameter.range, count, logarithmic } = form;
  const faults = range.map((end, k) => {
    if (typeof end !== "number") return t.mustBeNumber;
    if (logarithmic && end <= 0) return t.mustBePositive;
    return k === 1 && end === range[0] ? t.mustDiffer : undefined;
  });
  const isCount = typeof count === "number" && Number.isInteger(count) && count >= 2 && count <= MOST_VALUES;
  const typed = (value: number | string) => (typeof value === "number" ? t.exact(value) : value);
  const start = () => {
    if (!isCount || faults.some(Boolean)) return;
    const values = valuesBetween(range as Pair, count, logarithmic);
    session.update({ sweep: new Sweep(scenario, parameter, values, logarithmic, () => session.update()) });
  };
  const stop = () => {
    sweep?.stop();
    session.update();
  };
  const status =
    sweep && t.sweepProgress({ done: sweep.points.length, all: sweep.values.length }) + (sweep.isRunning ? "…" : ".");
  return (
    <section class="sweep" aria-label={t.sweepOneParameter}>
      <p class="panel-title no-print">{t.sweepOneParameter}</p>
      <div class="sweep-form no-print">
        <Choice
          label={t.parameter}
          value={parameter.key}
          options={parameters.map(({ key, label }): [string, string] => [key, label(t)])}
          onChange={(key) => setForm({ key, count, logarithmic })}
        />
        {[t.from, t.to].map((label, k) => (
          <Entry
            key={k}
            label={label}
            value={typed(range[k])}
            error={faults[k]}
            onChange={(text) => setForm({ ...form, range: range.with(k, t.numberOrText(text)) })}
          />
        ))}
        <Entry
          label={t.values}
          value={typed(count)}
          error={isCount ? undefined : t.mustBeCount({ most: MOST_VALUES })}
          onChange={(text) => setForm({ ...form, count: t.numberOrText(text) })}
        />
      </div>
      <div class="row no-print">
        <button type="button" class="primary" disabled={!!session.problem} onClick={sweep?.isRunning ? stop : start}>
          {sweep?.isRunning ? t.stopTheSweep : t.runTheSweep}
        </button>
        <Toggle
          label={t.inEqualRatios}
          checked={logarithmic}
          onChange={(on) => setForm({ ...form, logarithmic: on })}
        />
        <span class="note" role="status" data-sweep={sweep && (sweep.isRunning ? "running" : "ended")}>
          {status} {sweep && sweep.scenario !== scenario && t.sweepIsOlder}
        </span>
      </div>
      {sweep && <Curve sweep={sweep} />}
    </section>
  );
}
