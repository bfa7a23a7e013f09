// What the two back ends have in common.
import { type Remote, stopWhenStarted } from "./remote.ts";
import type { Backend } from "./results.ts";
import type { JobStatus } from "./service.ts";

export interface Pool {
  readonly backend: Backend;
  /** Holds every job's estimator. The pool is dead when it is. */
  readonly coordinator: Remote;
  /** Starts working on a job that the coordinator has opened. */
  drive(id: number, source: Uint8Array, patience: number): Driver;
  stop(): void;
}

export interface Driver {
  /** Lets the job advance for a moment: under a tenth of a second. */
  step(): Promise<JobStatus>;
  close(): void;
}

/** How long a batch may take before its worker counts as dead. Phones and busy machines are slow. */
export function allowedSeconds(modelledSeconds: number, patience: number): number {
  return patience * (4 + 100 * modelledSeconds);
}

/** For calls to the coordinator, which may have to read a large scenario. */
export const COORDINATOR_SECONDS = 15;

/** Waits for all the workers to start. If one cannot, the others are stopped. */
export async function allStarted(starting: Promise<Remote>[]): Promise<Remote[]> {
  try {
    return await Promise.all(starting);
  } catch (error) {
    starting.forEach(stopWhenStarted);
    throw error;
  }
}
