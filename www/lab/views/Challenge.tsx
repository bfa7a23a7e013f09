// Sample counts set by hand, against the optimal ones for the same work.
import { sum } from "d3-array";
import { useEffect, useState } from "preact/hooks";
import { run } from "../../runtime/api.ts";
import { messageOf } from "../../runtime/errors.ts";
import type { RunResult } from "../../runtime/results.ts";
import { useTexts } from "../context.ts";
import { Slider } from "../controls/inputs.tsx";
import { Marked } from "../draw/Marked.tsx";
import { FEWEST_SAMPLES, errorFor, optimalWholeCounts, wasteOf, wholeCounts, workFor } from "../state/allocation.ts";
import { workOf } from "../state/estimation.ts";
import { warningsOf } from "../state/names.ts";
import { withFirstMeanOnly, withValue } from "../state/scenario-tools.ts";
import { Meters } from "./Meters.tsx";

/** Counts that need no more work than this, for their error, count as optimal. */
const AS_GOOD = 1.02;

/** Runs each list of counts with independent samples, when `trial` is set. */
function useTrial({ scenario, levels }: RunResult, trial: number[][] | undefined) {
  const [state, setState] = useState<{ trial?: number[][]; results?: RunResult[]; error?: string }>({});
  useEffect(() => {
    if (!trial) return;
    const controller = new AbortController();
    const { seed, max_core_hours } = scenario.estimator;
    const runAll = async () => {
      const results: RunResult[] = [];
      for (const samples of trial) {
        const estimator = { method: "mlmc" as const, coarsest_level: levels[0].level, samples, seed, max_core_hours };
        results.push(await run({ ...withFirstMeanOnly(scenario), estimator }, { signal: controller.signal }));
      }
      setState({ trial, results });
    };
    runAll().catch((error: unknown) => controller.signal.aborted || setState({ trial, error: messageOf(error) }));
    return () => controller.abort();
  }, [trial]);
  return state.trial === trial ? state : {};
}

export function Challenge({ result }: { result: RunResult }) {
  const t = useTexts();
  const [{ levels }, budget] = [result, workOf(result)];
  const [counts, setCounts] = useState(() => wholeCounts(levels.map(() => budget / sum(levels, ({ cost }) => cost))));
  const [trial, setTrial] = useState<number[][]>();
  const { results, error } = useTrial(result, trial);
  const work = workFor(levels, counts);
  const waste = wasteOf(levels, counts);
  const best = waste < AS_GOOD ? counts : optimalWholeCounts(levels, work);
  const [yours, least] = [errorFor(levels, counts), errorFor(levels, best)];
  const choose = (chosen: number[]) => {
    setCounts(wholeCounts(chosen));
    setTrial(undefined);
  };
  const names = [t.yourCounts, t.optimumName];
  return (
    <div class="columns challenge">
      <div class="spread">
        {levels.map(({ level, cost }, k) => (
          <Slider
            key={level}
            label={t.samplesOn({ level })}
            value={counts[k]}
            range={[Math.log10(FEWEST_SAMPLES), Math.log10(Math.max(20, (2 * budget) / cost))]}
            step={0.05}
            logarithmic
            text={t.count(counts[k])}
            // Rounding must not hold a slider back where the counts are small.
            onInput={(to) => choose(withValue(counts, [k], to > counts[k] ? Math.ceil(to) : Math.floor(to)))}
          />
        ))}
        <p class="note">{t.workShare({ percent: Math.round((100 * work) / budget) })}</p>
        <div class="row">
          <button type="button" class="primary" onClick={() => setTrial([counts, best])}>
            {t.runBoth}
          </button>
          <button type="button" onClick={() => choose(best)}>
            {t.showTheOptimum}
          </button>
        </div>
      </div>
      <div class="spread">
        <p class="panel-title">{t.expectedSamplingError}</p>
        <Meters
          rows={[
            [names[0], yours, "rival"],
            [names[1], least, "main"],
          ]}
        />
        <p class="takeaway" role="status">
          <Marked
            text={waste < AS_GOOD ? t.matchesOptimum : t.wastesWork({ factor: t.figure(waste, waste < 2 ? 3 : 2) })}
          />
        </p>
        <div class="trial" role="status">
          {trial && !results && <p class="note">{error ?? t.runningBoth}</p>}
          {results?.map((one, k) => (
            <p key={k}>
              {names[k]}: <strong>{t.withError(one.estimate, one.standard_error)}</strong>
              {warningsOf(one, t).map((warning) => (
                <span key={warning} class="note">
                  {" "}
                  {warning}
                </span>
              ))}
            </p>
          ))}
        </div>
        <p class="note">
          {results && `${t.aboutLuck} `}
          {result.scenario.estimator.method === "mlqmc" && t.aboutIndependence}
        </p>
      </div>
    </div>
  );
}
