// The back end for cross-origin isolated pages: rayon's threads in one shared memory.
import { messageOf } from "./errors.ts";
import { COORDINATOR_SECONDS, type Driver, type Pool, allStarted, allowedSeconds } from "./pool.ts";
import { Remote } from "./remote.ts";

/** Each step wakes the page and the coordinator, which takes a core from a thread. */
const STEP_MILLISECONDS = 60;

export class SharedPool implements Pool {
  readonly backend = "shared-memory";
  private threads: Remote[] = [];
  /** Jobs share the threads, so one job's long batch delays the others. */
  private readonly longest = new Map<number, number>();

  private constructor(readonly coordinator: Remote) {}

  static async start(count: number): Promise<SharedPool> {
    const pool = new SharedPool(await Remote.start("coordinator", "shared-memory"));
    try {
      const { memory, receiver } = await pool.coordinator.call("requestThreads", count);
      pool.threads = await allStarted(
        Array.from({ length: count }, () => Remote.start("thread", "shared-memory", memory)),
      );
      for (const thread of pool.threads) {
        // A dead thread may hold a lock in the shared memory, so the whole pool goes with it.
        thread.call("serveAsThread", receiver).catch((error: unknown) => {
          pool.stop(messageOf(error).replace(/^A worker failed: /, ""));
        });
      }
      await pool.coordinator.within(COORDINATOR_SECONDS, pool.coordinator.call("startThreads"));
      return pool;
    } catch (error) {
      pool.stop();
      throw error;
    }
  }

  drive(id: number, _source: Uint8Array, patience: number): Driver {
    let arrived = 0;
    let silentSteps = 0;
    const step = async () => {
      const status = await this.coordinator.within(
        patience * COORDINATOR_SECONDS,
        this.coordinator.call("advance", id, STEP_MILLISECONDS),
      );
      silentSteps = status.arrived > arrived ? 0 : silentSteps + 1;
      arrived = status.arrived;
      this.longest.set(id, status.longest);
      if ((silentSteps * STEP_MILLISECONDS) / 1000 > allowedSeconds(Math.max(...this.longest.values()), patience)) {
        this.stop("a thread stopped answering");
      }
      return status;
    };
    return { step, close: () => this.longest.delete(id) };
  }

  stop(why?: string): void {
    for (const remote of [this.coordinator, ...this.threads]) remote.stop(why);
  }
}
