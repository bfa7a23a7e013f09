// One estimate for each of some values of a parameter, one after another.
import { messageOf } from "../../runtime/errors.ts";
import type { RunResult } from "../../runtime/results.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import { rmseOf } from "./comparison.ts";
import type { Core } from "./core.ts";
import { comparisonOf } from "./pairing.ts";
import { type Parameter, parametersOf } from "./parameters.ts";
import { withFirstMeanOnly, withStop, withValue } from "./scenario-tools.ts";
import { withAutomaticSteps } from "./time-steps.ts";

export interface SweptPoint {
  value: number;
  /** Without its scenario, since each would keep its own copy of a large raster. */
  result?: Omit<RunResult, "scenario">;
  /** The same of its comparison with the sweep's scenario. */
  change?: Omit<RunResult, "scenario">;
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
  /** Whether each value is also compared with the scenario, in the same soils. */
  paired?: boolean;
  /** On those changes, in place of the scenario's own. */
  tolerance?: number;
  points: SweptPoint[];
  isStopped: boolean;
}

/** As typed. A range that has not been typed follows the parameter. */
export interface SweepForm {
  key?: string;
  range?: (number | string)[];
  count: number | string;
  logarithmic: boolean;
  paired: boolean;
}

/** Another correlation length makes other soils, and so do other statistics around data. */
export function sharesSoils({ permeability, measurements, uncertain }: Scenario, key: string): boolean {
  if (permeability.kind !== "lognormal") return !!uncertain && !(measurements && key.startsWith("permeability"));
  const hasData = !!(measurements ?? permeability.boreholes);
  return !key.startsWith("permeability") || !(hasData || key.endsWith("length"));
}

function changeTo(varied: Scenario, scenario: Scenario, tolerance?: number): Scenario {
  const comparison = withValue(comparisonOf(scenario, varied), ["outputs", "quantiles"], []);
  return tolerance ? withStop(comparison, "rmse", tolerance) : comparison;
}

function light(result: RunResult): Omit<RunResult, "scenario"> {
  const without = { ...result, scenario: undefined, distributions: [{ cdf: [], quantiles: [], exceedance: [] }] };
  return without;
}

/** A comparison, as if it were a run of its own scenario alone. */
function ofScenario(change: Omit<RunResult, "scenario">): Omit<RunResult, "scenario"> {
  const { estimate, standard_error, bias, confidence_interval } = change.quantities[2];
  const rmse = rmseOf({ standard_error, bias });
  const phrases = change.phrases && { ...change.phrases, labels: change.phrases.labels.slice(2) };
  return {
    ...change,
    estimate,
    standard_error,
    bias,
    rmse,
    confidence_interval,
    labels: change.labels.slice(2),
    phrases,
  };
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
    const { scenario, values, points, paired, tolerance } = this.record;
    let hasAutomaticSteps: boolean | undefined;
    for (const value of values.slice(points.length)) {
      const point: SweptPoint = { value };
      try {
        const varied = this.parameter.set(scenario, value);
        hasAutomaticSteps ??= await this.core.hasAutomaticSteps(scenario);
        const fitted = hasAutomaticSteps ? withAutomaticSteps(varied) : varied;
        const run = async (asked: Scenario) => light(await this.core.run(asked, { signal }));
        if (paired) point.change = await run(changeTo(fitted, scenario, tolerance));
        // A run of its own would take the measurements for readings at this value.
        point.result =
          point.change && scenario.measurements ? ofScenario(point.change) : await run(withFirstMeanOnly(fitted));
      } catch (error) {
        point.error = messageOf(error);
      }
      if (signal.aborted) return;
      points.push(point);
      this.changed(this);
    }
  }
}
