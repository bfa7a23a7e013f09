// The pinned result beside the present one, with their difference.
import type { Texts } from "../../languages/texts.ts";
import type { RunResult } from "../../runtime/results.ts";
import { useTexts } from "../context.ts";
import { Marked } from "../draw/Marked.tsx";
import { areSameRun, differenceOf } from "../state/comparison.ts";
import { labelOf, valueWithError, warningsOf } from "../state/names.ts";
import type { Session } from "../state/session.ts";
import { amount } from "../state/units.ts";

function verdictOn(pinned: RunResult, result: RunResult, t: Texts): string {
  const difference = differenceOf(pinned, result);
  if (!difference) return t.notComparable;
  const { interval } = difference;
  const value = amount(valueWithError(difference, t), result.units?.[0]);
  const verdict = !interval ? "" : interval[0] > 0 || interval[1] < 0 ? t.differClearly : t.mayBeEqual;
  return `${t.presentPinned}: **${value}**. ${verdict}`;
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
