// One estimate for each of some values of a parameter, one after another.
import { messageOf } from "../../runtime/errors.ts";
import type { RunResult } from "../../runtime/results.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import type { Core } from "./core.ts";
import { type Parameter, parametersOf } from "./parameters.ts";
import { withFirstMeanOnly } from "./scenario-tools.ts";
import { withAutomaticSteps } from "./time-steps.ts";

export interface SweptPoint {
  value: number;
  /** Without its scenario, since each would keep its own copy of a large raster. */
  result?: Omit<RunResult, "scenario">;
  /** Why it has no result. */
  error?: string;
}

/** All that is kept of a sweep. */
export interface SweepRecord {
  scenario: Scenario;
  /** The parameter's. */
  key: string;
  values: number[];
  /** Whether they are in equal ratios. */
  logarithmic: boolean;
  points: SweptPoint[];
  isStopped: boolean;
}

/** As typed. A range that has not been typed follows the parameter. */
export interface SweepForm {
  key?: string;
  range?: (number | string)[];
  count: number | string;
  logarithmic: boolean;
}

export class Sweep {
  readonly parameter: Parameter;
  private controller?: AbortController;

  constructor(
    readonly record: SweepRecord,
    /** That of its scenario. */
    readonly digest: string,
    private readonly core: Pick<Core, "run" | "hasAutomaticSteps">,
    private readonly changed: (sweep: Sweep) => void,
  ) {
    const parameter = parametersOf(record.scenario).find(({ key }) => key === record.key);
    if (!parameter) throw new Error(`its sweep is of ${record.key}, which its scenario lacks`);
    this.parameter = parameter;
  }

  /** In the archive. */
  get name(): string {
    return `sweep:${this.digest}:${this.record.key}`;
  }

  get isRunning(): boolean {
    return !this.record.isStopped && this.record.points.length < this.record.values.length;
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
    this.record.isStopped = true;
    this.changed(this);
  }

  private async proceed(signal: AbortSignal): Promise<void> {
    const { scenario, values, points } = this.record;
    let hasAutomaticSteps: boolean | undefined;
    for (const value of values.slice(points.length)) {
      const point: SweptPoint = { value };
      try {
        const varied = this.parameter.set(scenario, value);
        hasAutomaticSteps ??= await this.core.hasAutomaticSteps(scenario);
        const fitted = hasAutomaticSteps ? withAutomaticSteps(varied) : varied;
        const result = await this.core.run(withFirstMeanOnly(fitted), { signal });
        const light = { ...result, scenario: undefined, distributions: [{ cdf: [], quantiles: [], exceedance: [] }] };
        point.result = light;
      } catch (error) {
        point.error = messageOf(error);
      }
      if (signal.aborted) return;
      points.push(point);
      this.changed(this);
    }
  }
}
