// One estimate for each of some values of a parameter, one after another.
import { run } from "../../runtime/api.ts";
import { messageOf } from "../../runtime/errors.ts";
import type { RunResult } from "../../runtime/results.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import type { Parameter } from "./parameters.ts";
import { withFirstMeanOnly } from "./scenario-tools.ts";
import { TimeSteps } from "./time-steps.ts";

export interface SweptPoint {
  value: number;
  result?: RunResult;
  /** Why it has no result. */
  error?: string;
}

export class Sweep {
  readonly points: SweptPoint[] = [];
  isStopped = false;
  private controller?: AbortController;
  private readonly steps = new TimeSteps();

  constructor(
    readonly scenario: Scenario,
    readonly parameter: Parameter,
    readonly values: number[],
    /** Whether they are in equal ratios. */
    readonly logarithmic: boolean,
    private readonly changed: () => void,
  ) {}

  get isRunning(): boolean {
    return !this.isStopped && this.points.length < this.values.length;
  }

  /** Out of view it rests, and later takes up the value that it was at. */
  setAwake(awake: boolean): void {
    if (awake && this.isRunning) {
      if (!this.controller) void this.proceed((this.controller = new AbortController()).signal);
    } else {
      this.controller?.abort();
      this.controller = undefined;
    }
  }

  stop(): void {
    this.isStopped = true;
    this.setAwake(false);
  }

  private async proceed(signal: AbortSignal): Promise<void> {
    const { scenario, parameter } = this;
    for (const value of this.values.slice(this.points.length)) {
      const point: SweptPoint = { value };
      try {
        const fitted = await this.steps.fit(scenario, scenario, parameter.set(scenario, value));
        // Each result would otherwise keep its own copy of a large raster.
        point.result = { ...(await run(withFirstMeanOnly(fitted), { signal })), scenario };
      } catch (error) {
        point.error = messageOf(error);
      }
      if (signal.aborted) return;
      this.points.push(point);
      this.changed();
    }
  }
}
