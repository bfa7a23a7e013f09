// The estimate along one parameter: choosing the values, and the curve with its error bars.
import type { Pair } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import { Choice, Entry, Toggle } from "../controls/inputs.tsx";
import type { ViewProps } from "../controls/SoilControls.tsx";
import { extent } from "../draw/colours.ts";
import { Plot } from "../draw/Plot.tsx";
import { tableExports } from "../files/tables.ts";
import { inPageWords } from "../state/field-names.ts";
import { averaged, quantityName, valueWithError, warningsOf } from "../state/names.ts";
import { parametersOf, valuesBetween } from "../state/parameters.ts";
import { withValue } from "../state/scenario-tools.ts";
import type { Sweep, SweepForm } from "../state/sweep.ts";
import { headed } from "../state/units.ts";

const MOST_VALUES = 25;

function Curve({ sweep: { record, parameter } }: { sweep: Sweep }) {
  const t = useTexts();
  const { points, values, scenario } = record;
  const logarithmic = record.logarithmic && values[0] > 0;
  const done = points.flatMap(({ value, result }) => (result ? { value, ...result, scenario } : []));
  const [name, [first]] = [parameter.label(t), done];
  const doubts = points.flatMap(({ value, result, error }) =>
    (result ? warningsOf(result, t) : [inPageWords(error ?? "", t)]).map((doubt) => `${t.exact(value)}: ${doubt}`),
  );
  const label = first ? headed(averaged(first, 0, t.expected, t), first.units?.[0]) : "";
  const table = {
    title: t.sweepTitle({ name }),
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
  return (
    <>
      {first && (
        <Plot
          title={table.title}
          description={`${label}. ${done.map(({ value, estimate, rmse }) => `${t.exact(value)}: ${Number.isFinite(estimate) ? t.withError(estimate, rmse) : "–"}`).join("; ")}`}
          note={`${label}. ${t.aboutSweep}`}
          x={{ label: name, logarithmic, range }}
          y={{ label: headed(quantityName(scenario, t), first.units?.[0]) }}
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
  const [form, setForm] = [session.sweepForm, (sweepForm: SweepForm) => session.update({ sweepForm })];
  const parameter = parameters.find(({ key }) => key === form.key) ?? parameters[0];
  const { range = parameter.range, count, logarithmic } = form;
  const faults = range.map((end, k) => {
    if (typeof end !== "number") return t.mustBeNumber;
    if (logarithmic && !(end * (typeof range[0] === "number" ? range[0] : end) > 0)) return t.mustShareSign;
    return k === 1 && end === range[0] ? t.mustDiffer : undefined;
  });
  const isCount = typeof count === "number" && Number.isInteger(count) && count >= 2 && count <= MOST_VALUES;
  const typed = (value: number | string) => (typeof value === "number" ? t.exact(value) : value);
  const start = () => {
    if (!isCount || faults.some(Boolean)) return;
    const values = valuesBetween(range as Pair, count, logarithmic);
    session.showSweep({ scenario, key: parameter.key, values, logarithmic, points: [], isStopped: false });
  };
  const choose = (key: string) => {
    setForm({ key, count, logarithmic });
    void session.recallSweep(key);
  };
  const status =
    sweep &&
    t.sweepProgress({ done: sweep.record.points.length, all: sweep.record.values.length }) +
      (sweep.isRunning ? "…" : ".");
  return (
    <section class="sweep" aria-label={t.sweepOneParameter}>
      <p class="panel-title no-print">{t.sweepOneParameter}</p>
      <div class="sweep-form no-print">
        <Choice
          label={t.parameter}
          value={parameter.key}
          options={parameters.map(({ key, label }): [string, string] => [key, label(t)])}
          onChange={choose}
        />
        {[t.from, t.to].map((label, k) => (
          <Entry
            key={k}
            label={label}
            value={typed(range[k])}
            error={faults[k]}
            onChange={(text) => setForm({ ...form, range: withValue(range, [k], t.numberOrText(text)) })}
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
        <button
          type="button"
          class="primary"
          disabled={!!session.problem}
          onClick={sweep?.isRunning ? () => sweep.stop() : start}
        >
          {sweep?.isRunning ? t.stopTheSweep : t.runTheSweep}
        </button>
        <Toggle
          label={t.inEqualRatios}
          checked={logarithmic}
          onChange={(on) => setForm({ ...form, logarithmic: on })}
        />
        <span class="note" role="status" data-sweep={sweep && (sweep.isRunning ? "running" : "ended")}>
          {status}
        </span>
      </div>
      {sweep && sweep.digest !== session.estimation.digest && <p class="message">{t.sweepIsOlder}</p>}
      {sweep && <Curve sweep={sweep} />}
    </section>
  );
}
