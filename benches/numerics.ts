// Benchmarks of samples, whole runs and kernels.
import type { CheckResult } from "../www/runtime/results.ts";
import { type Contestant, type Estimator, type Stages, nativeCommand, nativeProfile } from "./contestants.ts";
import { inRounds, median, printTable } from "./report.ts";

const STAGES = ["field", "flow", "transport"] as const;
export const whole = ({ field, flow, transport }: Stages) => field + flow + transport;
const cells = (level: number) => 2 * 4 ** level;
/** About a third of a second's worth. */
export const samplesOn = (level: number) => Math.max(3, Math.round(3000 / 5 ** (level - 4)));

/** The first contestant is the peer. */
export async function samples(contestants: Contestant[]): Promise<void> {
  for (const level of [4, 6]) {
    const results = await inRounds(
      5,
      contestants.map((contestant) => () => contestant.stages(level, samplesOn(level))),
    );
    const rows = results.map((rounds, index) => {
      const total = median(rounds.map(whole));
      const stages = STAGES.map((stage) => median(rounds.map((round) => round[stage])));
      const shares = stages.map((seconds) => Math.round((100 * seconds) / (stages[0] + stages[1] + stages[2])));
      return [
        contestants[index].name,
        ...[...stages, total].map((seconds) => 1000 * seconds),
        shares.join(" / "),
        median(results[0].map(whole)) / total,
      ];
    });
    printTable(`One sample on level ${level}, in ms`, ["", ...STAGES, "whole", "shares in %", "times NGSolve"], rows);
  }
}

export async function scaling(native: Contestant): Promise<void> {
  const levels = [4, 5, 6, 7, 8, 9];
  const results = await inRounds(
    5,
    levels.map((level) => () => native.stages(level, samplesOn(level))),
  );
  const rows = levels.map((level, index) => {
    const [field, flow, transport] = STAGES.map(
      (stage) => (1e9 * median(results[index].map((round) => round[stage]))) / cells(level),
    );
    return [
      level,
      field,
      flow,
      transport / 2 ** level,
      results[index][0].iterations ?? NaN,
      (nativeProfile<number | null>("pair", level) ?? NaN) / 1e6,
    ];
  });
  printTable(
    "Native, by level",
    ["level", "field, ns a cell", "flow, ns a cell", "transport, ns a cell and step", "flow iterations", "peak MB"],
    rows,
  );
}

export async function threads(estimators: Estimator[]): Promise<void> {
  const rows = [];
  for (const estimator of estimators) {
    const timed = (count: number) => async () =>
      (await estimator.run({ version: 1, estimator: { rmse: 0.003 } }, count)).seconds;
    const [one, two] = await inRounds(7, [timed(1), timed(2)]);
    const ratios = one.map((seconds, round) => seconds / two[round]);
    rows.push([
      estimator.name,
      median(one),
      median(two),
      median(ratios),
      `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`,
    ]);
  }
  printTable("A whole run to RMSE 3e-3", ["", "1 thread, s", "2 threads, s", "speed-up", "its range"], rows);
}

export function saving(): void {
  const { comparisons } = nativeCommand<CheckResult>(
    "check",
    "benches/textbook.json",
    "--tolerances",
    "0.005,0.002,0.001",
  );
  const rows = comparisons.map(
    ({ rmse, finest_level, measured_multilevel_seconds: ours, predicted_mc_seconds: plain }) => [
      rmse,
      finest_level,
      ours,
      plain,
      plain / ours,
    ],
  );
  printTable(
    "Core-seconds against plain Monte Carlo",
    ["RMSE", "finest level", "MLMC, measured", "plain, predicted", "saving"],
    rows,
  );
}

export function kernels(): void {
  type Name = "flopsLimit" | "cacheLimit" | "memoryLimit" | "cellStep" | "smootherSmall" | "smootherLarge";
  const figures = nativeProfile<Record<Name, number>>("kernels");
  const row = (name: string, seconds: number, amount: number, limit: number, unit: string) => {
    const [reached, most] = [amount / seconds, limit].map((rate) => `${(rate / 1e9).toFixed(1)} ${unit}`);
    return [name, 1e9 * seconds, reached, most, `${Math.round((100 * amount) / seconds / limit)}%`];
  };
  printTable(
    "Kernels",
    ["kernel", "ns an update", "reached", "limit", "share"],
    [
      // G·ρ, B·t for 1.5 inflow sides, and the stage value: 15 + 18 + 9.
      row("transport step, arithmetic", figures.cellStep, 42, figures.flopsLimit, "Gflop/s"),
      // Ten loads and a store.
      row("smoother on level 4, first cache", figures.smootherSmall, 88, figures.cacheLimit, "GB/s"),
      // Five arrays read and one written for each point, which four passes update twice.
      row("smoother on level 9, last cache", figures.smootherLarge, 24, figures.memoryLimit, "GB/s"),
    ],
  );
}
