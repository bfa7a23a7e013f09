// The back end for every other page: ordinary workers, each with a memory of its own. The page
// only passes batches and results along.
import { isCrash } from "./errors.ts";
import { COORDINATOR_SECONDS, type Driver, type Pool, allStarted, allowedSeconds } from "./pool.ts";
import { Remote, stopWhenStarted } from "./remote.ts";
import type { Batch } from "./service.ts";

/** A short batch is queued behind the running one, so that a worker never waits for the page. */
const QUEUE_AHEAD_SECONDS = 0.03;
const MAX_ATTEMPTS = 3;
/** Every message takes a core from a sampler, so results are gathered for this long while work is left. */
const GATHER_MILLISECONDS = 80;

interface OpenJob {
  id: number;
  source: Uint8Array;
  patience: number;
  results: Uint8Array[];
  /** Batches taken from the coordinator whose results have not come. */
  outstanding: number;
  failure?: Error;
  wake?: () => void;
}

interface Assignment {
  job: OpenJob;
  batch: Batch;
  attempts: number;
}

interface Sampler {
  remote: Promise<Remote>;
  running: Assignment[];
  knownJobs: Set<number>;
}

function newSampler(remote = Remote.start("sampler", "workers")): Sampler {
  return { remote, running: [], knownJobs: new Set() };
}

export class WorkerPool implements Pool {
  readonly backend = "workers";
  private queue: Assignment[] = [];
  private readonly jobs = new Set<OpenJob>();

  private constructor(
    readonly coordinator: Remote,
    private readonly samplers: Sampler[],
  ) {}

  static async start(count: number): Promise<WorkerPool> {
    const coordinator = Remote.start("coordinator", "workers");
    const samplers = Array.from({ length: count }, () => newSampler());
    await allStarted([coordinator, ...samplers.map(({ remote }) => remote)]);
    return new WorkerPool(await coordinator, samplers);
  }

  drive(id: number, source: Uint8Array, patience: number): Driver {
    const job: OpenJob = { id, source, patience, results: [], outstanding: 0 };
    this.jobs.add(job);
    let clock = performance.now();
    const step = async () => {
      if (job.outstanding > 0 && !this.isHungry(job)) await hunger(job);
      if (job.failure) throw job.failure;
      const seconds = (performance.now() - clock) / 1000;
      clock += 1000 * seconds;
      const exchange = this.coordinator.call("exchange", id, job.results.splice(0), seconds, this.samplers.length);
      const status = await this.coordinator.within(patience * COORDINATOR_SECONDS, exchange);
      job.outstanding += status.batches.length;
      this.queue.push(...status.batches.map((batch) => ({ job, batch, attempts: 0 })));
      this.dispatch();
      return status;
    };
    const close = () => {
      this.jobs.delete(job);
      this.queue = this.queue.filter((assignment) => assignment.job !== job);
      for (const { remote, knownJobs } of this.samplers) {
        if (knownJobs.delete(id)) remote.then((sampler) => sampler.call("close", id)).catch(() => undefined);
      }
    };
    return { step, close };
  }

  /** Whether the coordinator must hear from a job now, so that no worker runs dry. */
  private isHungry({ failure, results, outstanding }: OpenJob): boolean {
    return !!failure || (results.length > 0 && outstanding < 2 * this.samplers.length);
  }

  /** A worker's memory never shrinks, so a level that only k workers have room for goes to the first k. */
  private dispatch(): void {
    for (const depth of [0, 1]) {
      this.samplers.forEach((sampler, position) => {
        if (sampler.running.length !== depth || (sampler.running[0]?.batch.seconds ?? 0) > QUEUE_AHEAD_SECONDS) return;
        const next = this.queue.findIndex(({ batch }) => position < batch.workers);
        const [assignment] = next < 0 ? [] : this.queue.splice(next, 1);
        if (assignment) void this.evaluate(sampler, assignment);
      });
    }
  }

  private async evaluate(sampler: Sampler, assignment: Assignment): Promise<void> {
    const { job, batch } = assignment;
    const source = sampler.knownJobs.has(job.id) ? undefined : job.source;
    sampler.knownJobs.add(job.id);
    sampler.running.push(assignment);
    try {
      const remote = await sampler.remote;
      const allowed = allowedSeconds(batch.seconds + QUEUE_AHEAD_SECONDS, job.patience * 4 ** assignment.attempts);
      job.results.push(await remote.within(allowed, remote.call("evaluate", job.id, batch.bytes, source)));
      job.outstanding--;
    } catch (error) {
      const replaceable = isCrash(error) && !this.coordinator.death;
      const position = this.samplers.indexOf(sampler);
      if (replaceable && position >= 0) this.samplers[position] = newSampler();
      // A batch is a pure function of its numbers, so running it again changes nothing.
      if (replaceable && ++assignment.attempts < MAX_ATTEMPTS && this.jobs.has(job)) this.queue.unshift(assignment);
      else job.failure ??= error as Error;
    }
    sampler.running.splice(sampler.running.indexOf(assignment), 1);
    this.dispatch();
    if (this.isHungry(job)) job.wake?.();
  }

  stop(): void {
    this.coordinator.stop();
    this.queue = [];
    for (const { remote } of this.samplers) stopWhenStarted(remote);
  }
}

function hunger(job: OpenJob): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, GATHER_MILLISECONDS);
    job.wake = () => {
      clearTimeout(timer);
      resolve();
    };
  });
}
