// The page's end of one worker. Every call settles: if the worker dies, all of them reject.
import workerSource from "inline:www/runtime/worker.ts";
import { type Flavour, availableFlavour, loadModule, spawnWorker } from "./assets.ts";
import type { Call, Reply } from "./calls.ts";
import { memoryBudget } from "./device.ts";
import { SeepageError, messageOf } from "./errors.ts";
import type { Service } from "./service.ts";

export const START_SECONDS = 20;

/** An object whose every member is a method. */
export type Callable<S> = Record<keyof S, (...args: never[]) => unknown>;

interface Waiting {
  resolve: (value: unknown) => void;
  reject: (error: SeepageError) => void;
}

/** Calls `onSilence` after this long, unless the function that it returns is called first. */
export function watchdog(seconds: number, onSilence: () => void): () => void {
  // Counting ticks and not the clock means that a laptop's sleep is not taken for silence.
  let ticksLeft = 2 * seconds;
  const timer = setInterval(() => {
    if (--ticksLeft >= 0) return;
    clearInterval(timer);
    onSilence();
  }, 500);
  return () => {
    clearInterval(timer);
  };
}

export function stopWhenStarted(starting: Promise<{ stop(): void }>): void {
  starting.then((started) => started.stop()).catch(() => undefined);
}

export class Remote<S extends Callable<S> = Service> {
  /** Why the worker is gone, once it is. */
  death?: SeepageError;
  private readonly waiting = new Map<number, Waiting>();
  private calls = 0;

  private constructor(private readonly worker: Worker) {
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      this.settle(data);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      this.stop(event.message || "it could not start; a content security policy must allow worker-src blob:");
    };
    worker.onmessageerror = () => {
      this.stop("a message from it was lost");
    };
  }

  /** A worker whose script is `source`. */
  static spawn<S extends Callable<S>>(role: string, source: string): Remote<S> {
    try {
      return new Remote(spawnWorker(`seepage-${role}`, source));
    } catch (error) {
      throw new SeepageError("unsupported", `Seepage may not start a worker here: ${messageOf(error)}`);
    }
  }

  static async start(role: string, wanted: Flavour, memory?: WebAssembly.Memory): Promise<Remote> {
    const flavour = availableFlavour(wanted);
    const module = await loadModule(flavour);
    const remote = Remote.spawn<Service>(role, workerSource);
    await remote.within(START_SECONDS, remote.call("load", flavour, module, memoryBudget(), memory));
    return remote;
  }

  call<Method extends keyof S & string>(
    method: Method,
    ...args: Parameters<S[Method]>
  ): Promise<Awaited<ReturnType<S[Method]>>> {
    if (this.death) return Promise.reject(this.death);
    return new Promise((resolve, reject) => {
      const id = ++this.calls;
      this.waiting.set(id, { resolve: resolve as Waiting["resolve"], reject });
      try {
        this.worker.postMessage({ id, method, args } satisfies Call);
      } catch (error) {
        this.stop(messageOf(error));
      }
    });
  }

  /** Gives the worker up if one of its calls takes longer than this. */
  within<T>(seconds: number, call: Promise<T>): Promise<T> {
    const cancel = watchdog(seconds, () => {
      this.stop(`it did not answer for ${Math.round(seconds)} seconds`);
    });
    return call.finally(cancel);
  }

  stop(why = "it was shut down"): void {
    this.death ??= new SeepageError("crash", `A worker failed: ${why}`);
    this.worker.terminate();
    for (const { reject } of this.waiting.values()) reject(this.death);
    this.waiting.clear();
  }

  private settle(reply: Reply): void {
    // After a trap the module's memory cannot be trusted.
    if ("kind" in reply && reply.kind === "crash") {
      this.stop(reply.message);
      return;
    }
    const waiting = this.waiting.get(reply.id);
    this.waiting.delete(reply.id);
    if ("kind" in reply) waiting?.reject(new SeepageError(reply.kind, reply.message, reply.field));
    else waiting?.resolve(reply.value);
  }
}
