// Runs a study's rounds of tasks on workers that all the page's studies share.
import workerSource from "inline:www/studies/worker.ts";
import type { StudyResult } from "../element/types.ts";
import { loadModule } from "../runtime/assets.ts";
import { Remote, START_SECONDS } from "../runtime/remote.ts";
import { Viewer } from "../runtime/viewer.ts";
import type { Key, StudyService } from "./service.ts";

export type Settings = Record<string, string | number>;

/** Of the finished rounds, and of the present one by task. */
export interface Outcomes {
  done: Uint8Array[];
  round: Uint8Array[];
}

const MAX_WORKERS = 8;
const TASK_SECONDS = 120;
const REPORT_MILLISECONDS = 200;

async function startWorker(): Promise<Remote<StudyService>> {
  const module = await loadModule("full");
  const remote = Remote.spawn<StudyService>("study", workerSource);
  await remote.within(START_SECONDS, remote.call("load", module));
  return remote;
}

const planner = new Viewer(startWorker);
const workers = Array.from(
  { length: Math.min(navigator.hardwareConcurrency || 2, MAX_WORKERS) },
  () => new Viewer(startWorker),
);

function reportOn(key: Key, done: Uint8Array[], signal: AbortSignal): Promise<StudyResult> {
  return planner.run(TASK_SECONDS, (remote) => remote.call("report", key, done), signal) as Promise<StudyResult>;
}

/** Checks the settings, and returns them with every one spelt out. */
export async function spellOut(
  name: string,
  settings: Settings,
  signal: AbortSignal,
): Promise<StudyResult["settings"]> {
  return (await reportOn([name, JSON.stringify(settings)], [], signal)).settings;
}

/** An abort ends the worker, since a task can take seconds. */
async function work(remote: Remote<StudyService>, key: Key, task: Uint8Array, signal: AbortSignal) {
  const stop = () => remote.stop();
  signal.addEventListener("abort", stop);
  try {
    signal.throwIfAborted();
    return await remote.call("work", key, task);
  } finally {
    signal.removeEventListener("abort", stop);
  }
}

/**
 * `outcomes` grows as tasks finish, so a run that was aborted can go on from it.
 * `onProgress` gets the report so far, and the share of the present round that is done.
 */
export async function runStudy(
  name: string,
  settings: Settings,
  { done, round }: Outcomes,
  signal: AbortSignal,
  onProgress: (report: StudyResult, share: number) => void,
): Promise<StudyResult> {
  const key: Key = [name, JSON.stringify(settings)];
  let reportAt = 0;
  for (;;) {
    const tasks = await planner.run(TASK_SECONDS, (remote) => remote.call("nextRound", key, done), signal);
    if (tasks.length === 0) return reportOn(key, done, signal);
    const show = async () => {
      // A report takes the outcomes in order, up to the first that is missing.
      const gap = tasks.findIndex((_, k) => !round[k]);
      if (gap === 0 || performance.now() < reportAt) return;
      reportAt = Infinity;
      const report = await reportOn(key, [...done, ...(gap < 0 ? round : round.slice(0, gap))], signal);
      reportAt = performance.now() + REPORT_MILLISECONDS;
      onProgress(report, round.filter(Boolean).length / tasks.length);
    };
    const waiting = [...tasks.keys()].filter((k) => !round[k]);
    await Promise.all(
      workers.map(async (worker) => {
        for (let next; (next = waiting.shift()) !== undefined; await show()) {
          const task = tasks[next];
          round[next] = await worker.run(TASK_SECONDS, (remote) => work(remote, key, task, signal), signal);
        }
      }),
    );
    // Another run may have taken the outcomes over.
    signal.throwIfAborted();
    done.push(...round.splice(0));
  }
}
