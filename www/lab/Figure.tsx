// The present view, with any message about the scenario above it.
import { useErrorBoundary, useEffect } from "preact/hooks";
import { messageOf } from "../runtime/errors.ts";
import { useTexts } from "./context.ts";
import { inPageWords } from "./state/field-names.ts";
import type { Session } from "./state/session.ts";
import { AnswerView } from "./views/AnswerView.tsx";
import { CompareView } from "./views/CompareView.tsx";
import { EstimateView } from "./views/EstimateView.tsx";
import { LevelsView } from "./views/LevelsView.tsx";
import { SoilView } from "./views/SoilView.tsx";

const COMPONENTS = {
  soil: SoilView,
  levels: LevelsView,
  estimate: EstimateView,
  answer: AnswerView,
  compare: CompareView,
};

export function Messages({ session }: { session: Session }) {
  const t = useTexts();
  const { problem, notice, scenario } = session;
  return (
    <>
      {notice && (
        <p class="message no-print" role="status">
          {notice(t)}{" "}
          <button type="button" class="quiet" onClick={() => session.update({ notice: undefined })}>
            {t.dismiss}
          </button>
        </p>
      )}
      {problem && (
        <p class="message error" role="alert">
          {/* Whoever wrote JSON or an attribute knows the field by that name. */}
          <span lang="en">
            {session.fault || session.work.present?.typed ? problem.message : inPageWords(problem.message, t)}
          </span>
          {scenario && (
            <>
              {`\n${t.showsLastValid} `}
              <button type="button" class="quiet" onClick={() => session.revert()}>
                {t.goBackToIt}
              </button>
            </>
          )}
        </p>
      )}
    </>
  );
}

export function Figure({ session }: { session: Session }) {
  const t = useTexts();
  const { scenario, view } = session;
  const [failure, retry] = useErrorBoundary() as [unknown, () => void];
  useEffect(() => (failure ? retry() : undefined), [session.text, view]);
  if (failure)
    return (
      <p class="message error" role="alert">
        {t.viewFailed({ why: messageOf(failure) })}
      </p>
    );
  if (!scenario) return session.problem ? null : <p class="placeholder">{t.startsInView}</p>;
  const View = COMPONENTS[view];
  return (
    <div class={session.problem ? "outdated" : undefined}>
      <View session={session} scenario={scenario} />
    </div>
  );
}
