// The estimate along one parameter: choosing the values, and what comes of them.
import type { Pair } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import { Choice, Entry, Toggle } from "../controls/inputs.tsx";
import type { ViewProps } from "../controls/SoilControls.tsx";
import { inPageWords } from "../state/field-names.ts";
import { warningsOf } from "../state/names.ts";
import { parametersOf, valuesBetween } from "../state/parameters.ts";
import { withValue } from "../state/scenario-tools.ts";
import { type SweepForm, sharesSoils } from "../state/sweep.ts";
import { SweepCurve } from "./SweepCurve.tsx";
import { SweepTable } from "./SweepTable.tsx";

const MOST_VALUES = 25;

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
  const canPair = sharesSoils(scenario, parameter.key);
  const start = () => {
    if (!isCount || faults.some(Boolean)) return;
    const values = valuesBetween(range as Pair, count, logarithmic);
    const { relative_rmse: share, target } = scenario.estimator;
    const { estimate, rmse } = session.estimation.result ?? {};
    // A share of the quantity is no tolerance for a change near 0, and neither is that of another target.
    const tolerance = (target ? rmse : share && estimate && share * Math.abs(estimate)) || undefined;
    const pairing = canPair && form.paired && (!!tolerance || !(share ?? target)) && { paired: true, tolerance };
    session.showSweep({ scenario, key: parameter.key, values, logarithmic, points: [], isStopped: false, ...pairing });
  };
  const choose = (key: string) => {
    setForm({ ...form, key, range: undefined });
    void session.recallSweep(key);
  };
  const doubts = sweep?.record.points.flatMap(({ value, result, change, error }) => {
    const own = [result ?? [], change ?? []].flat().flatMap((one) => warningsOf(one, t));
    return [...new Set(error ? [inPageWords(error, t)] : own)].map((doubt) => `${t.exact(value)}: ${doubt}`);
  });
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
        {canPair && (
          <Toggle
            label={t.sweepInSameSoils}
            checked={form.paired}
            onChange={(paired) => setForm({ ...form, paired })}
          />
        )}
        <span class="note" role="status" data-sweep={sweep && (sweep.isRunning ? "running" : "ended")}>
          {status}
        </span>
      </div>
      {sweep && sweep.digest !== session.estimation.digest && <p class="message">{t.sweepIsOlder}</p>}
      {sweep && <SweepCurve sweep={sweep} />}
      {sweep?.record.paired && <SweepCurve sweep={sweep} ofChange />}
      {sweep?.record.paired && <SweepTable sweep={sweep} />}
      {doubts?.map((doubt) => (
        <p key={doubt} class="message warning">
          {doubt}
        </p>
      ))}
    </section>
  );
}
