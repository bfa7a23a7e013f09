// The answer as it was before the measurements, from a short run of its own.
import { useEffect, useMemo, useState } from "preact/hooks";
import { messageOf } from "../../runtime/errors.ts";
import type { RunResult } from "../../runtime/results.ts";
import { priorOf } from "./measurements.ts";
import { withFirstMeanOnly, withValue } from "./scenario-tools.ts";
import type { Session } from "./session.ts";

/** The prior may be a hundred times as wide as the posterior, so the scenario's tolerance would not suit it. */
const SECONDS = 2;

export interface Prior {
  result?: RunResult;
  error?: string;
}

/** Each figure's latest. Further gauges leave it as it is. */
const kept = new WeakMap<Session, Prior & { key: string }>();

/** It starts once the figure's own run has ended. `undefined` if there is nothing to wait for. */
export function usePrior(session: Session): Prior | undefined {
  const { scenario, text, awake, estimation } = session;
  const key = useMemo(() => {
    if (!scenario?.measurements) return undefined;
    const estimator = { seconds: SECONDS, seed: scenario.estimator.seed, method: "mlqmc" };
    return JSON.stringify(withValue(withFirstMeanOnly(priorOf(scenario)), ["estimator"], estimator));
  }, [text]);
  const [, redraw] = useState<object>();
  const known = kept.get(session)?.key === key ? kept.get(session) : undefined;
  // A result that was only opened is shown without any computing.
  const isDue = awake && estimation.phase === "done" && estimation.hasWorked;
  useEffect(() => {
    if (!key || known || !isDue) return;
    const controller = new AbortController();
    const { signal } = controller;
    const keep = (prior: Prior) => signal.aborted || redraw(kept.set(session, { key, ...prior }).get(session));
    session.core.run(key, { signal }).then(
      (result) => keep({ result }),
      (error: unknown) => keep({ error: messageOf(error) }),
    );
    return () => controller.abort();
  }, [key, isDue]);
  return (key && (known ?? (estimation.phase === "done" && !estimation.hasWorked ? undefined : {}))) || undefined;
}
