// The run behind the estimate and answer views: start, pause, tighten, and the race.
import type { Message } from "../../languages/texts.ts";
import { SeepageError, messageOf } from "../../runtime/errors.ts";
import type { Moment, RunResult } from "../../runtime/results.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import type { Archive } from "./archive.ts";
import type { Core } from "./core.ts";
import { DEAR_SECONDS, type Samples, findRun, keepOpened, keepRun, keepSamples, samplesKey } from "./kept-runs.ts";

export type Phase = "waiting" | "running" | "paused" | "stopped" | "done" | "failed";

export interface EstimationEvents {
  changed(): void;
  progressed(result: RunResult): void;
  failed(error: unknown): void;
  noted(message: Message): void;
}

export function workOf({ levels }: RunResult): number {
  return levels.reduce((sum, level) => sum + level.samples * level.cost, 0);
}

/** What came before the `later` moments, and then those. */
function joined(earlier: Moment[], later: Moment[]): Moment[] {
  return [...earlier.filter(({ work }) => work < (later.at(0)?.work ?? Infinity)), ...later];
}

export class Estimation {
  phase: Phase = "waiting";
  /** Always belongs to the present scenario. */
  result?: RunResult;
  error?: string;
  race?: { history: Moment[]; result?: RunResult; error?: string };
  /** Counts the times that other samples took the place of those on show. */
  generation = 0;
  /** Settles when the archive has been searched for this scenario, and any run has handed in its samples. */
  settled: Promise<unknown> = Promise.resolve();
  /** The present scenario's. */
  digest = "";
  /** None until a run has started, and for a result that was opened. */
  samples?: Samples;

  private scenario?: Scenario;
  private controller = new AbortController();

  constructor(
    private readonly core: Pick<Core, "run">,
    private readonly archive: Archive,
    private readonly events: EstimationEvents,
  ) {}

  get history(): Moment[] {
    return this.samples?.history ?? [];
  }

  /** Whether the result is that of saved samples which today's numerics cannot add to. */
  get isOutdated(): boolean {
    return !!this.result?.warning_kinds.includes("outdated");
  }

  /** Whether the samples were drawn here, and not just opened. */
  get hasWorked(): boolean {
    return this.history.length > 0;
  }

  /** Whether running its scenario afresh gives the result on show. */
  get isRepeatable(): boolean {
    const isHeld = ["paused", "stopped"].includes(this.phase);
    return (
      !this.result || (!isHeld && this.samples?.drawnFor === this.digest && !this.result.scenario.estimator.seconds)
    );
  }

  /** The seconds of work that a new start would throw away, if that is worth asking about. */
  get secondsAtStake(): number | undefined {
    const seconds = this.samples?.seconds ?? 0;
    return this.startsAnew && seconds >= DEAR_SECONDS ? seconds : undefined;
  }

  private get startsAnew(): boolean {
    return ["stopped", "done", "failed"].includes(this.phase);
  }

  /** The samples go on if they can. Otherwise they wait in the archive for their scenario to come back. */
  setScenario(scenario: Scenario, digest: string): void {
    const { samples, scenario: before, digest: left } = this;
    const goesOn = samples && before && !this.isOutdated && samplesKey(before) === samplesKey(scenario);
    [this.scenario, this.digest] = [scenario, digest];
    if (!goesOn) this.setAside();
    this.halt("waiting");
    // A short run that is tightened leaves its first scenario as a newcomer finds it.
    if (goesOn && samples.seconds < DEAR_SECONDS)
      this.settled = this.settled.then(() => this.archive.remove(`run:${left}`));
    const { generation } = this;
    this.settled = this.settled.then(async () => {
      const kept = await findRun(this.archive, scenario, digest);
      if (digest !== this.digest || generation !== this.generation) return;
      const isFurther =
        !goesOn ||
        (kept.samples ? kept.samples.id !== samples.id && kept.samples.seconds > samples.seconds : kept.result);
      if (!isFurther) return keepRun(this.archive, digest, samples);
      this.samples = kept.samples;
      this.result = kept.result;
      if (kept.phase) this.halt(kept.phase);
    });
  }

  /** Shows a result that was made elsewhere. */
  adopt(result: RunResult, digest: string): void {
    this.setAside();
    [this.scenario, this.digest, this.result] = [result.scenario, digest, result];
    keepOpened(this.archive, digest, result);
    this.halt(result.progress ? "stopped" : "done");
  }

  /** Ends the work, and keeps the samples. */
  halt(phase: Exclude<Phase, "running">): void {
    this.controller.abort();
    if (this.race?.result?.progress || !this.race?.result) this.race = undefined;
    this.phase = phase;
    if (phase === "paused" || phase === "stopped") this.keep();
    this.events.changed();
  }

  /** After a stop or an end it starts anew. */
  start(): void {
    const { scenario, digest } = this;
    if (!scenario || this.phase === "running") return;
    if (this.startsAnew) {
      if (this.samples) for (const key of [`run:${digest}`, `samples:${this.samples.id}`]) this.archive.release(key);
      this.archive.remove(`opened:${digest}`);
      this.setAside();
    }
    [this.phase, this.error, this.race] = ["running", undefined, undefined];
    const signal = this.newSignal();
    this.settled = this.settled.then(() => (signal.aborted ? undefined : this.estimate(scenario, digest, signal)));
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
    const onMoments = (moments: Moment[]) => (race.history = moments);
    const onProgress = (plain: RunResult) => {
      race.result = plain;
      this.events.changed();
    };
    this.core
      .run({ ...result.scenario, estimator }, { signal: this.newSignal(), onProgress, onMoments })
      .catch((error: unknown) => {
        race.error = messageOf(error);
        this.events.changed();
      });
  }

  private newSignal(): AbortSignal {
    this.controller.abort();
    this.controller = new AbortController();
    return this.controller.signal;
  }

  private setAside(): void {
    this.generation++;
    this.result = this.samples = this.race = this.error = undefined;
  }

  private keep(): void {
    const { samples, phase, result } = this;
    const held = result?.progress && (phase === "paused" || phase === "stopped") ? { phase, result } : undefined;
    if (samples && !this.isOutdated) keepRun(this.archive, this.digest, samples, held);
  }

  private async estimate(scenario: Scenario, digest: string, signal: AbortSignal): Promise<void> {
    const id = `${Date.now().toString(36)}-${Math.random().toString(36).slice(2)}`;
    const samples = (this.samples ??= { id, history: [], seconds: 0, drawnFor: digest });
    const { checkpoint: resume, history } = samples;
    const onMoments = (moments: Moment[]) => {
      samples.history = joined(history, moments);
      if (moments.length > 0 && samples.drawnFor !== digest) samples.drawnFor = undefined;
    };
    const onProgress = (result: RunResult) => {
      [this.result, samples.seconds] = [result, Math.max(samples.seconds, result.seconds)];
      if (!result.progress) {
        this.phase = "done";
        if (!this.isOutdated) save();
      }
      this.events.progressed(result);
    };
    const save = () => {
      keepSamples(this.archive, samples);
      if (samples === this.samples) this.keep();
      else keepRun(this.archive, digest, samples);
    };
    const onCheckpoint = (checkpoint: Uint8Array) => {
      samples.checkpoint = checkpoint;
      save();
    };
    try {
      await this.core.run(scenario, { signal, onProgress, onMoments, onCheckpoint, resume });
    } catch (error) {
      if (signal.aborted) return;
      // The samples may lie above a lowered cap, or outnumber new counts.
      if (resume && (!this.result || (error instanceof SeepageError && error.kind === "input"))) {
        this.events.noted((t) => t.samplesUnusable({ why: messageOf(error) }));
        this.archive.release(`run:${digest}`);
        this.result = this.samples = undefined;
        return this.estimate(scenario, digest, signal);
      }
      [this.phase, this.error] = ["failed", messageOf(error)];
      this.events.failed(error);
    }
  }
}
