// Workers for single tasks outside any run, so that pictures never wait behind an estimate.
import { withFallback } from "./assets.ts";
import { isCrash } from "./errors.ts";
import { type Callable, Remote, stopWhenStarted } from "./remote.ts";
import type { Service } from "./service.ts";

const IDLE_MILLISECONDS = 60_000;

export class Viewer<S extends Callable<S> = Service> {
  private remote?: Promise<Remote<S>>;
  private queue: Promise<unknown> = Promise.resolve();
  private idleTimer?: ReturnType<typeof setTimeout>;

  constructor(private readonly start: () => Promise<Remote<S>>) {}

  /**
   * Runs `task` after those before it, unless `signal` has been aborted by then. If the worker
   * dies or takes over `seconds`, a new one gets one more try with more time.
   */
  run<T>(seconds: number, task: (remote: Remote<S>) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const attempt = async (allowed: number) => {
      signal?.throwIfAborted();
      clearTimeout(this.idleTimer);
      let remote: Remote<S> | undefined;
      try {
        remote = await (this.remote ??= this.start());
        return await remote.within(allowed, task(remote));
      } finally {
        if (!remote || remote.death) this.retire();
        this.idleTimer = setTimeout(() => this.retire(), IDLE_MILLISECONDS);
      }
    };
    const retry = (error: unknown) => (isCrash(error) ? attempt(4 * seconds) : Promise.reject(error as Error));
    const outcome = this.queue.then(() => attempt(seconds).catch(retry));
    // Dropping the value lets the last picture be collected.
    this.queue = outcome.then(Boolean, Boolean);
    return outcome;
  }

  private retire(): void {
    if (this.remote) stopWhenStarted(this.remote);
    this.remote = undefined;
  }
}

const startViewer = () => withFallback((backend) => Remote.start("viewer", backend));

/** For what must answer within a few frames. */
export const quickViewer = new Viewer(startViewer);
export const slowViewer = new Viewer(startViewer);
