// The pinned result beside the present one, with their difference.
import type { Texts } from "../../languages/texts.ts";
import type { RunResult } from "../../runtime/results.ts";
import { useTexts } from "../context.ts";
import { Marked } from "../draw/Marked.tsx";
import {
  type Difference,
  areSameRun,
  differenceOf,
  differenceOfChances,
  pairedDifference,
  rmseOf,
} from "../state/comparison.ts";
import { labelOf, valueWithError, warningsOf } from "../state/names.ts";
import type { Pairing } from "../state/pairing.ts";
import type { Session } from "../state/session.ts";
import { amount } from "../state/units.ts";

function judged({ interval }: Difference, t: Texts): string {
  return !interval ? "" : interval[0] > 0 || interval[1] < 0 ? t.differClearly : t.mayBeEqual;
}

/** In how many of the shared soils the quantity has fallen, and in how many it has risen. */
function chancesIn({ comparison, quantities }: RunResult, t: Texts): string {
  if (!comparison?.lower || !comparison.higher || !quantities[1].variance) return "";
  const [lower, higher] = [comparison.lower, comparison.higher].map(({ probability, standard_error, bias }) => {
    const error = rmseOf({ standard_error, bias });
    const percent = t.percent({ percent: Math.round(100 * probability) });
    return `${percent} ± ${error === null ? t.unknown : t.percent({ percent: Math.max(1, Math.round(100 * error)) })}`;
  });
  return ` ${t.lowerAndHigher({ lower, higher })}`;
}

function verdictOn(pinned: RunResult, result: RunResult, pairing: Pairing | undefined, t: Texts): string {
  const paired = pairing?.paired;
  if (pairing?.isRunning && !paired?.rmse) return t.pairingRuns;
  const ofSoils = paired ? chancesIn(paired, t) : "";
  const ofChances = differenceOfChances(pinned, result);
  const difference = paired && !ofChances ? pairedDifference(paired) : differenceOf(pinned, result);
  if (difference?.rmse === 0 && difference.estimate === 0) return `${t.presentPinned}: **0**. ${t.sameSamples}`;
  // Means over different sets of soils cannot be judged against each other.
  if (ofChances?.difference) {
    const [before, after] = ofChances.chances.map((chance) => Math.round(100 * chance));
    const value = valueWithError(ofChances.difference, t);
    return `${t.chancesCompared({ before, after, value })} ${judged(ofChances.difference, t)} ${t.meansNotCompared}${ofSoils}`;
  }
  if (!difference) return t.notComparable;
  const name = [t.presentPinned, paired && t.inTheSameSoils, pairing?.isRunning && t.soFar].filter(Boolean).join(", ");
  const value = amount(valueWithError(difference, t), result.units?.[0]);
  return `${name}: **${value}**. ${judged(difference, t)}${ofSoils}`;
}

export function Pinned({ session, pinned }: { session: Session; pinned: RunResult }) {
  const t = useTexts();
  const [{ result, phase }, { pairing }] = [session.estimation, session];
  const doubts = pairing?.error ?? (pairing?.result && !pairing.isRunning ? warningsOf(pairing.result, t) : []);
  const said = [pinned, result ?? pinned].flatMap((one) => warningsOf(one, t));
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
      <p class="difference" data-pairing={pairing && (pairing.isRunning ? "running" : "ended")}>
        {!result || phase !== "done" ? (
          t.differenceWaits
        ) : areSameRun(pinned, result) ? (
          t.changeSomething
        ) : (
          <Marked text={verdictOn(pinned, result, pairing, t)} />
        )}{" "}
        {pairing?.canTighten && (
          <button type="button" class="quiet no-print" onClick={() => pairing.tighten()}>
            {t.tightenDifference}
          </button>
        )}
      </p>
      {pairing?.paired?.measurements && <p class="note">{t.measuredWhenPinned}</p>}
      {[doubts]
        .flat()
        .filter((doubt) => !said.includes(doubt))
        .map((doubt) => (
          <p key={doubt} class="note">
            {doubt}
          </p>
        ))}
    </div>
  );
}
