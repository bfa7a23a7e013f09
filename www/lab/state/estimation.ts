// The run behind the estimate and answer views: start, pause, tighten, and the race.
import freeFields from "../../../src/formats/free-fields.txt";
import type { Message } from "../../languages/texts.ts";
import { run } from "../../runtime/api.ts";
import { SeepageError, messageOf } from "../../runtime/errors.ts";
import type { RunResult } from "../../runtime/results.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import { withValue } from "./scenario-tools.ts";

export type Phase = "waiting" | "running" | "paused" | "stopped" | "done" | "failed";

/** The estimate after so many modelled core-seconds. */
export interface Moment {
  work: number;
  seconds: number;
  estimate: number;
  interval: [number, number];
  standardError: number;
}

/** A run's state, with the key of the scenarios that it belongs to. */
export interface Checkpoint {
  key: string;
  bytes: Uint8Array;
}

export interface EstimationEvents {
  changed(): void;
  progressed(result: RunResult): void;
  failed(error: unknown): void;
  noted(message: Message): void;
  saved(checkpoint: Checkpoint): void;
}

const MAX_MOMENTS = 400;

export function workOf({ levels }: RunResult): number {
  return levels.reduce((sum, level) => sum + level.samples * level.cost, 0);
}

function withMoment(moments: Moment[], result: RunResult): Moment[] {
  const { estimate, seconds, confidence_interval: interval, standard_error } = result;
  if (!interval || standard_error === null) return moments;
  const earlier = moments.filter(
    (moment, index) => moment.work < workOf(result) && (moments.length < MAX_MOMENTS || index % 2 === 0),
  );
  return [...earlier, { work: workOf(result), seconds, estimate, interval, standardError: standard_error }];
}

/** Scenarios with the same key have the same samples, so one can go on from the other. */
function samplesKey(scenario: Scenario): string {
  const paths = freeFields.trim().split(/\s+/);
  return JSON.stringify(paths.reduce((rest, path) => withValue(rest, path.split("."), undefined), scenario));
}

export class Estimation {
  phase: Phase = "waiting";
  /** Always belongs to the present scenario. */
  result?: RunResult;
  history: Moment[] = [];
  error?: string;
  race?: { history: Moment[]; result?: RunResult; error?: string };
  /** Counts the times that the samples were thrown away. */
  generation = 0;

  private scenario?: Scenario;
  private checkpoint?: Uint8Array;
  /** Whether this generation has had a run, whose checkpoint may be yet to come. */
  private started = false;
  private startedAnew = false;
  private controller = new AbortController();
  private previousRun: Promise<unknown> = Promise.resolve();

  constructor(private readonly events: EstimationEvents) {}

  /** Whether the result is that of saved samples which today's numerics cannot add to. */
  get isOutdated(): boolean {
    return !!this.result?.warning_kinds.includes("outdated");
  }

  /** Whether the samples were drawn here, and not just opened. */
  get hasWorked(): boolean {
    return this.history.length > 1 || this.startedAnew;
  }

  setScenario(scenario: Scenario): void {
    const keepsSamples =
      this.scenario &&
      samplesKey(this.scenario) === samplesKey(scenario) &&
      this.phase !== "stopped" &&
      !this.isOutdated &&
      (this.checkpoint ?? this.started);
    this.scenario = scenario;
    if (!keepsSamples) this.discard();
    this.halt("waiting");
  }

  /** Shows a result that was made elsewhere. */
  adopt(result: RunResult): void {
    this.discard();
    this.scenario = result.scenario;
    this.result = result;
    this.history = withMoment([], result);
    this.halt(result.progress ? "stopped" : "done");
  }

  /** A checkpoint from before a reload. It is ignored if it belongs to another scenario. */
  offer(checkpoint: Checkpoint | undefined): void {
    if (!this.scenario || !checkpoint) return;
    // The keys of earlier releases have some of the free fields in them.
    if (samplesKey(JSON.parse(checkpoint.key) as Scenario) === samplesKey(this.scenario))
      this.checkpoint ??= checkpoint.bytes;
  }

  /** Ends the work. `waiting` and `paused` keep the samples. */
  halt(phase: Exclude<Phase, "running">): void {
    this.controller.abort();
    if (this.race?.result?.progress || !this.race?.result) this.race = undefined;
    this.phase = phase;
    this.events.changed();
  }

  start(): void {
    const { scenario } = this;
    if (!scenario || this.phase === "running") return;
    if (["stopped", "done", "failed"].includes(this.phase)) this.discard();
    [this.phase, this.error, this.race] = ["running", undefined, undefined];
    const signal = this.newSignal();
    const { generation } = this;
    this.startedAnew ||= !this.started && !this.checkpoint;
    this.started = true;
    // The run before may still be handing in its checkpoint.
    this.previousRun = this.previousRun.then(() => this.estimate(scenario, signal, generation));
    this.events.changed();
  }

  /** Gives plain Monte Carlo the same work on the same finest level, with the next seed. */
  startRace(): void {
    const { result } = this;
    const finest = result?.levels.at(-1);
    if (!result || !finest || this.race) return;
    // A correction's cost is that of two solves; this peels off the coarser one.
    const solveCost = result.levels.reduce((below, level) => level.cost - below, 0);
    const samples = Math.max(2, Math.round(workOf(result) / solveCost));
    const { max_core_hours, seed } = result.scenario.estimator;
    const estimator = {
      method: "mc" as const,
      level: finest.level,
      samples,
      max_core_hours: 2 * max_core_hours,
      seed: (seed + 1) % 2 ** 53,
    };
    const race: NonNullable<Estimation["race"]> = (this.race = { history: [] });
    const onProgress = (plain: RunResult) => {
      [race.history, race.result] = [withMoment(race.history, plain), plain];
      this.events.changed();
    };
    run({ ...result.scenario, estimator }, { signal: this.newSignal(), onProgress }).catch((error: unknown) => {
      race.error = messageOf(error);
      this.events.changed();
    });
  }

  private newSignal(): AbortSignal {
    this.controller.abort();
    this.controller = new AbortController();
    return this.controller.signal;
  }

  private discard(): void {
    this.generation++;
    this.started = this.startedAnew = false;
    [this.result, this.checkpoint, this.race, this.error, this.history] = [
      undefined,
      undefined,
      undefined,
      undefined,
      [],
    ];
  }

  private async estimate(scenario: Scenario, signal: AbortSignal, generation: number): Promise<void> {
    const onProgress = (result: RunResult) => {
      [this.result, this.history] = [result, withMoment(this.history, result)];
      if (!result.progress) this.phase = "done";
      this.events.progressed(result);
    };
    const onCheckpoint = (checkpoint: Uint8Array) => {
      if (generation !== this.generation) return;
      this.checkpoint = checkpoint;
      this.events.saved({ key: samplesKey(scenario), bytes: checkpoint });
    };
    const resume = this.checkpoint;
    try {
      await run(scenario, { signal, onProgress, onCheckpoint, resume });
    } catch (error) {
      if (signal.aborted) return;
      // The samples may lie above a lowered cap, or outnumber new counts.
      if (resume && (!this.result || (error instanceof SeepageError && error.kind === "input"))) {
        this.events.noted((t) => t.samplesUnusable({ why: messageOf(error) }));
        [this.checkpoint, this.result, this.history, this.startedAnew] = [undefined, undefined, [], true];
        return this.estimate(scenario, signal, generation);
      }
      [this.phase, this.error] = ["failed", messageOf(error)];
      this.events.failed(error);
    }
  }
}
