// The pinned result beside the present one, with their difference.
import type { Texts } from "../../languages/texts.ts";
import type { RunResult } from "../../runtime/results.ts";
import { useTexts } from "../context.ts";
import { Marked } from "../draw/Marked.tsx";
import { type Difference, areSameRun, differenceOf, differenceOfChances } from "../state/comparison.ts";
import { labelOf, valueWithError, warningsOf } from "../state/names.ts";
import type { Session } from "../state/session.ts";
import { amount } from "../state/units.ts";

function judged({ interval }: Difference, t: Texts): string {
  return !interval ? "" : interval[0] > 0 || interval[1] < 0 ? t.differClearly : t.mayBeEqual;
}

function verdictOn(pinned: RunResult, result: RunResult, t: Texts): string {
  const [difference, ofChances] = [differenceOf(pinned, result), differenceOfChances(pinned, result)];
  if (difference?.rmse === 0 && difference.estimate === 0) return `${t.presentPinned}: **0**. ${t.sameSamples}`;
  // Means over different sets of soils cannot be judged against each other.
  if (ofChances?.difference) {
    const [before, after] = ofChances.chances.map((chance) => Math.round(100 * chance));
    const value = valueWithError(ofChances.difference, t);
    return `${t.chancesCompared({ before, after, value })} ${judged(ofChances.difference, t)} ${t.meansNotCompared}`;
  }
  if (!difference) return t.notComparable;
  return `${t.presentPinned}: **${amount(valueWithError(difference, t), result.units?.[0])}**. ${judged(difference, t)}`;
}

export function Pinned({ session, pinned }: { session: Session; pinned: RunResult }) {
  const t = useTexts();
  const { result, phase } = session.estimation;
  return (
    <div class="message pinned" role="status">
      <p>
        {t.pinned}, {labelOf(pinned, 0, t)}: <strong>{amount(valueWithError(pinned, t), pinned.units?.[0])}</strong>{" "}
        <button type="button" class="quiet no-print" onClick={() => void session.open(pinned.scenario)}>
          {t.openItsScenario}
        </button>
        <button type="button" class="quiet no-print" onClick={() => session.update({ pinned: undefined })}>
          {t.unpin}
        </button>
      </p>
      {warningsOf(pinned, t).map((warning) => (
        <p key={warning} class="note">
          {warning}
        </p>
      ))}
      <p class="difference">
        {!result || phase !== "done" ? (
          t.differenceWaits
        ) : areSameRun(pinned, result) ? (
          t.changeSomething
        ) : (
          <Marked text={verdictOn(pinned, result, t)} />
        )}
      </p>
    </div>
  );
}
