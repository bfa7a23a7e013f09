// The present view, with any message about the scenario above it.
import { useErrorBoundary, useEffect } from "preact/hooks";
import { messageOf } from "../runtime/errors.ts";
import { useTexts } from "./context.ts";
import { lazy } from "./lazy.tsx";
import type { Session } from "./state/session.ts";

/** A figure downloads only the view that it shows. */
export const COMPONENTS = {
  soil: lazy(async () => (await import("./views/SoilView.tsx")).SoilView),
  levels: lazy(async () => (await import("./views/LevelsView.tsx")).LevelsView),
  estimate: lazy(async () => (await import("./views/EstimateView.tsx")).EstimateView),
  answer: lazy(async () => (await import("./views/AnswerView.tsx")).AnswerView),
  compare: lazy(async () => (await import("./views/CompareView.tsx")).CompareView),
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
          <span lang="en">{problem.message}</span>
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
