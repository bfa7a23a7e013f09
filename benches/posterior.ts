// How soon measured heads are honoured, and how a Markov chain and an ensemble smoother fare on the same solver.
import { readFileSync } from "node:fs";
import { pythonWith } from "../scripts/lib/python.ts";
import type { PartialScenario } from "../www/runtime/scenario.ts";
import { type Estimator, json } from "./contestants.ts";
import { median, printTable } from "./report.ts";

const CASES = (JSON.parse(readFileSync("tests/inputs/posterior.json", "utf8")) as { scenario: PartialScenario }[]).map(
  ({ scenario }) => ({ scenario, name: `${scenario.measurements?.length} heads` }),
);
const [RMSE, SEEDS] = [0.02, 7];
/** The coarsest whose bias is within the error. The rivals are given it, and pay nothing for knowing their bias. */
const LEVEL = 5;
const CHAIN_SECONDS = 60;
const [MEMBERS, ROUNDS, ENSEMBLES] = [1000, 8, 4];
const RIVALS = ["bench", "--quiet", "--bench", "rivals", "--"];

const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

async function secondsFor(contestant: Estimator, scenario: PartialScenario, threads: number): Promise<number[]> {
  const seconds = [];
  for (let seed = 1; seed <= SEEDS; seed++) {
    const start = performance.now();
    const { converged } = await contestant.run({ ...scenario, estimator: { rmse: RMSE, seed } }, threads);
    seconds.push(converged ? (performance.now() - start) / 1000 : NaN);
  }
  return seconds;
}

export async function posterior(contestants: Estimator[]): Promise<void> {
  const rows = [];
  for (const { name, scenario } of CASES)
    for (const contestant of contestants) {
      const seconds = await secondsFor(contestant, scenario, 2);
      rows.push([name, contestant.name, median(seconds), Math.max(...seconds)]);
    }
  printTable(
    `Seconds to an RMSE of ${RMSE} on two threads, for ${SEEDS} seeds`,
    ["case", "", "median", "slowest"],
    rows,
  );
}

async function besideChain(native: Estimator): Promise<void> {
  type Chain = Record<"beta" | "steps" | "acceptance" | "mean" | "standard_error", number>;
  const rows = [];
  for (const [k, { name, scenario }] of CASES.entries()) {
    const chain = json<Chain>("cargo", [...RIVALS, "chain", ...[k, LEVEL, CHAIN_SECONDS].map(String)]);
    const [ours, theirs] = [
      mean(await secondsFor(native, scenario, 1)),
      CHAIN_SECONDS * (chain.standard_error / RMSE) ** 2,
    ];
    rows.push([
      name,
      chain.beta,
      chain.acceptance,
      chain.steps,
      chain.mean,
      chain.standard_error,
      theirs,
      ours,
      theirs / ours,
    ]);
  }
  const header = ["case", "β", "accepted", "steps", "mean", "its error", "chain, s", "Seepage, s", "ratio"];
  printTable(`A pCN chain of ${CHAIN_SECONDS} s, and the time to an error of ${RMSE} on one thread`, header, rows);
}

async function besideSmoother(native: Estimator): Promise<void> {
  const [python, rows] = [await pythonWith("iterative_ensemble_smoother"), []] as [string, (string | number)[][]];
  for (const [k, { name, scenario }] of CASES.entries()) {
    const estimator = { method: "mlqmc" as const, coarsest_level: LEVEL - 1, samples: [16_384, 2048] };
    const [exact] = (await native.run({ ...scenario, estimator }, 2)).quantities;
    const solver = ["cargo", ...RIVALS, "serve", k, LEVEL];
    const { means, deviations } = json<Record<"means" | "deviations", number[]>>(
      python,
      ["-B", "benches/smoother.py", MEMBERS, ROUNDS, ENSEMBLES, ...solver].map(String),
    );
    const scatter = Math.hypot(...means.map((own) => own - mean(means))) / Math.sqrt(ENSEMBLES * (ENSEMBLES - 1));
    rows.push([
      name,
      exact.estimate,
      exact.standard_error ?? NaN,
      mean(means),
      scatter,
      Math.sqrt(exact.variance ?? NaN),
      mean(deviations),
    ]);
  }
  const header = ["case", "posterior mean", "its error", "smoother", "its error", "posterior deviation", "smoother"];
  printTable(
    `ES-MDA on level ${LEVEL}: ${ENSEMBLES} ensembles of ${MEMBERS} members, in ${ROUNDS} rounds`,
    header,
    rows,
  );
}

export async function rivals(native: Estimator): Promise<void> {
  await besideChain(native);
  await besideSmoother(native);
}
