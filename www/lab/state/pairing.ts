// The present scenario against the pinned one, in the same soils.
import { SeepageError, messageOf } from "../../runtime/errors.ts";
import type { RunResult } from "../../runtime/results.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import type { Core } from "./core.ts";
import { workOf } from "./estimation.ts";
import { withFirstMeanOnly, withStop, withValue } from "./scenario-tools.ts";

/** The run tightens by itself until the error is this share of the difference, or it has taken so many modelled seconds. */
const [SHARE, PATIENCE_SECONDS] = [0.1, 1.5];

/** The page shows one scenario at a time. */
export function single(scenario: Scenario): Scenario {
  if (!scenario.baseline) return scenario;
  const why = "makes this a comparison. Open its two scenarios one after the other, and pin the first";
  throw new SeepageError("input", `baseline: ${why}`, "baseline");
}

/** Its run estimates the `scenario`'s quantity less the `baseline`'s. */
export function comparisonOf(baseline: Scenario, scenario: Scenario): Scenario {
  const [first, second] = [baseline, scenario].map((one) => withValue(withFirstMeanOnly(one), ["truth"], undefined));
  const outputs = { ...second.outputs, quantiles: [0.05, 0.5, 0.95], smoothing: true };
  return { ...second, outputs, baseline: first };
}

export class Pairing {
  /** If the two cannot share a soil, it is the first one, which says so. */
  result?: RunResult;
  error?: string;
  private comparison: Scenario;
  private checkpoint?: Uint8Array;
  private controller?: AbortController;
  private hasEnded = false;

  constructor(
    readonly pinned: RunResult,
    readonly present: RunResult,
    private readonly core: Pick<Core, "run">,
    private readonly changed: () => void,
  ) {
    // A share of the quantity says nothing of a difference, which may be 0.
    const { rmse, seconds, samples, target } = present.scenario.estimator;
    const isAbsolute = seconds ?? samples ?? (target ? undefined : rmse);
    const error = present.rmse || 0.01 * Math.abs(present.estimate) || 1;
    this.comparison = comparisonOf(pinned.scenario, present.scenario);
    if (!isAbsolute) this.comparison = withStop(this.comparison, "rmse", error);
  }

  get isRunning(): boolean {
    return !this.hasEnded;
  }

  /** The result so far, if both have the same soils. */
  get paired(): RunResult | undefined {
    return this.result?.comparison?.paired && !this.error ? this.result : undefined;
  }

  get canTighten(): boolean {
    return this.hasEnded && !!this.paired?.rmse && !!this.paired.converged && !!this.comparison.estimator.rmse;
  }

  /** Out of view it rests, and keeps its samples. */
  setAwake(awake: boolean): void {
    if (awake && !this.hasEnded) {
      if (!this.controller) void this.proceed((this.controller = new AbortController()));
    } else {
      this.controller?.abort();
      this.controller = undefined;
    }
  }

  /** Halves the error that has been reached. */
  tighten(): void {
    this.comparison = withStop(this.comparison, "rmse", (this.result?.rmse ?? 0) / 2);
    [this.hasEnded, this.controller] = [false, undefined];
    this.changed();
  }

  private async proceed(controller: AbortController): Promise<void> {
    const { signal } = controller;
    const onProgress = (result: RunResult) => {
      if (signal.aborted) return;
      this.result = result;
      this.hasEnded = !result.comparison?.paired;
      this.changed();
    };
    const onCheckpoint = (checkpoint: Uint8Array) => (this.checkpoint = checkpoint);
    try {
      const result = await this.core.run(this.comparison, {
        signal,
        onProgress,
        onCheckpoint,
        resume: this.checkpoint,
      });
      [this.result, this.hasEnded] = [result, true];
      const isVague = (result.rmse ?? 0) > SHARE * Math.abs(result.estimate);
      if (this.canTighten && isVague && workOf(result) < PATIENCE_SECONDS) return this.tighten();
    } catch (error) {
      if (signal.aborted) return;
      [this.error, this.hasEnded] = [messageOf(error), true];
    }
    this.changed();
  }
}
