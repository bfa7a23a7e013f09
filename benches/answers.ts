// The time to an answer with default settings, here beside another checkout; and a general mesh beside a rectangle.
import type { RunResult } from "../www/runtime/results.ts";
import type { PartialScenario } from "../www/runtime/scenario.ts";
import { baselineFor, commandOf, inChromium } from "./checkouts.ts";
import type { Estimator } from "./contestants.ts";
import { inRounds, median, printTable } from "./report.ts";

const SEEDS = 7;
const PRESETS: [preset: string, rmse: number][] = [
  ["rain", 0.002],
  ["l-shape", 0.005],
  ["sheet-pile", 0.005],
  ["spill", 0.002],
  ["spill", 0.005],
];

type SeededRun = (checkout: string, seed: number) => Promise<RunResult>;

async function compare(other: string, run: SeededRun): Promise<number[]> {
  const timed = (checkout: string) => {
    let seed = 0;
    return async () => {
      const { converged, seconds } = await run(checkout, ++seed);
      return converged ? seconds : NaN;
    };
  };
  const rounds = await inRounds(SEEDS, [timed(other), timed(".")]);
  const [before, now] = rounds.map((times) => times.reduce((sum, time) => sum + time) / SEEDS);
  return [before, now, before / now, median(rounds[0]) / median(rounds[1])];
}

export async function answers(): Promise<void> {
  const other = baselineFor("answers");
  if (!other) return;
  const rows = [];
  for (const [preset, rmse] of PRESETS) {
    const run: SeededRun = (checkout, seed) =>
      Promise.resolve(commandOf(checkout, ["run", preset, "--rmse", rmse, "--seed", seed, "--threads", 2]));
    rows.push([`${preset}, native`, rmse, ...(await compare(other, run))]);
  }
  const inBrowser = await inChromium(other, (run) =>
    compare(other, (checkout, seed) => run(checkout, { estimator: { rmse: 0.002, seed } }, 2)),
  );
  rows.push(["rain, Chromium", 0.002, ...inBrowser]);
  const header = ["", "RMSE", "baseline, mean", "this checkout", "ratio", "ratio of medians"];
  printTable(`Seconds to an answer on two threads, ${SEEDS} seeds`, header, rows);
}

const SQUARE_AS_MESH: PartialScenario["domain"] = {
  kind: "mesh",
  vertices: [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ],
  triangles: [
    [0, 1, 2],
    [0, 2, 3],
  ],
  boundaries: { top: [[2, 3]], bottom: [[0, 1]] },
};

export async function meshes(native: Estimator): Promise<void> {
  const rows = [];
  for (const level of [4, 5, 6, 7, 8]) {
    const [samples, row] = [Math.max(4, 2 ** (18 - 2 * level)), [level, 2 * 4 ** level]];
    for (const quantity of [{ kind: "mass-fraction" }, { kind: "discharge", boundary: "bottom" }] as const) {
      const timed = (domain: PartialScenario["domain"]) => async () => {
        const { levels } = await native.run({ domain, quantity, estimator: { method: "mc", level, samples } }, 1);
        return (1e9 * levels[0].seconds) / samples / row[1];
      };
      const [rectangle, general] = (await inRounds(3, [timed({}), timed(SQUARE_AS_MESH)])).map(median);
      row.push(rectangle, general, general / rectangle);
    }
    rows.push(row);
  }
  const header = ["level", "cells", "rectangle", "mesh", "ratio", "flow alone, rectangle", "mesh", "ratio"];
  printTable("A sample of rain, in ns a cell", header, rows);
}
