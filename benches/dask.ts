// A long run through Dask beside the same on native threads, and what one task costs.
import { installDaskPackage } from "../scripts/lib/python.ts";
import type { RunResult } from "../www/runtime/results.ts";
import { NATIVE_COMMAND, json, nativeCommand } from "./contestants.ts";
import { inRounds, median, printTable } from "./report.ts";

const RUN = ["rain", "--rmse", "0.0007"];

interface Overhead {
  tasks: number;
  driver: number;
  scheduler: number;
}

/** The whole command's time, with the start and the end of its cluster. */
function timed(run: () => RunResult): () => Promise<[seconds: number, result: RunResult]> {
  return () => {
    const [start, result] = [performance.now(), run()];
    return Promise.resolve([(performance.now() - start) / 1000, result]);
  };
}

export async function dask(): Promise<void> {
  const [python, env] = [await installDaskPackage(), { SEEPAGE: NATIVE_COMMAND }];
  const [threads, cluster] = await inRounds(3, [
    timed(() => nativeCommand("run", ...RUN, "--threads", 2)),
    timed(() => json(python, ["-m", "seepage_dask", ...RUN, "--workers", "2", "--json"], env)),
  ]);
  const rows = threads.map(([seconds, { estimate }], round) => {
    const [farmed, result] = cluster[round];
    return [round + 1, seconds, farmed, farmed / seconds, estimate === result.estimate ? "yes" : "NO"];
  });
  rows.push(["median", ...[1, 2, 3].map((column) => median(rows.map((row) => Number(row[column])))), ""]);
  printTable(`${RUN.join(" ")} on two cores, in seconds`, ["round", "threads", "Dask", "ratio", "same bits"], rows);

  const { tasks, driver, scheduler } = json<Overhead>(python, ["benches/dask_overhead.py"], env);
  printTable(
    "Processor time a task, in ms",
    ["tasks", "driver and estimator", "scheduler"],
    [[tasks, (1000 * driver) / tasks, (1000 * scheduler) / tasks]],
  );
}
