// Whole aquifers beside MODFLOW 6. MF6 names that program unless it is on the PATH, and FREYBERG the folder of his model.
import { writeFile } from "node:fs/promises";
import { environment, install } from "../scripts/lib/python.ts";
import type { Solution } from "../www/runtime/results.ts";
import type { PartialScenario, Scenario } from "../www/runtime/scenario.ts";
import { type Estimator, NATIVE_COMMAND, json, nativeCommand } from "./contestants.ts";
import { median, printTable } from "./report.ts";

const MODELS = 60;
/** Each of the model's cells is then cut into 4 × 4. */
const LEVEL = 2;
/** The rows and columns of the 13 gauges. */
const GAUGES = "3,10 3,16 4,9 10,2 14,11 16,17 22,11 23,16 25,5 27,7 30,16 34,8 35,11".split(" ");
const [READING_ERROR, MAP_ERROR, SEEDS] = [0.1, 0.05, 5];
const SCRATCH = "target/freyberg.json";

async function compare<T>(...args: (string | number)[]): Promise<T> {
  const python = await install(await environment("modflow"), "flopy");
  return json<T>(python, ["-B", "benches/aquifers/compare.py", ...args.map(String)]);
}

export async function randomModels(): Promise<void> {
  const models = await compare<Record<string, number>[]>("heads", NATIVE_COMMAND, 0, MODELS);
  const rows = Object.keys(models[0]).map((name) => {
    const percent = models.map((model) => 100 * model[name]);
    return [name, median(percent), Math.max(...percent)];
  });
  const title = `The largest distance from MODFLOW's limit in ${MODELS} models, in % of the range of heads`;
  printTable(title, ["", "median", "worst"], rows);
}

function randomFreyberg(folder: string): Scenario {
  const scenario = json<Scenario>(NATIVE_COMMAND, ["import", "valley", folder, "--as", "trend"]);
  const covariance = { kind: "matern", smoothness: 1.5, length: [1000, 1000] };
  return { ...scenario, permeability: Object.assign(scenario.permeability, { log_variance: 0.5, covariance }) };
}

/** The readings are those of a soil that no run draws. */
async function withHeads(scenario: Scenario): Promise<PartialScenario> {
  const measurements = [];
  for (const [row, column] of GAUGES.map((gauge) => gauge.split(",").map(Number))) {
    const head = { kind: "head" as const, at: [250 * (column - 0.5), 250 * (40.5 - row)] as [number, number] };
    await writeFile(SCRATCH, JSON.stringify({ ...scenario, quantity: head }));
    const { quantity } = nativeCommand<Solution>("solve", SCRATCH, "--level", 4, "--seed", 1988);
    measurements.push({ ...head, value: quantity, error: READING_ERROR });
  }
  return { ...scenario, measurements };
}

export async function freyberg(native: Estimator, browser: Estimator[]): Promise<void> {
  const folder = process.env.FREYBERG;
  if (!folder) return console.log("\nFreyberg's aquifer is skipped, since FREYBERG does not name its folder.");
  const scenario = randomFreyberg(folder);
  const theirs = median(await compare<number[]>("seconds", folder, 2 ** LEVEL, 1e-8));
  const estimator = { method: "mc", level: LEVEL, samples: 400 } as const;
  const { levels } = await native.run({ ...scenario, outputs: {}, estimator }, 1);
  const ours = levels[0].seconds / estimator.samples;
  printTable(
    "Freyberg's grid cut into 4 × 4",
    ["MODFLOW, ms", "a sample, ms", "ratio"],
    [[1e3 * theirs, 1e3 * ours, theirs / ours]],
  );

  const [measured, rows] = [await withHeads(scenario), [] as (string | number)[][]];
  for (const contestant of [native, ...browser]) {
    const seconds = [];
    for (let seed = 1; seed <= SEEDS; seed++) {
      const [start, own] = [performance.now(), { ...scenario.estimator, rmse: MAP_ERROR, seed }];
      const { converged } = await contestant.run({ ...measured, estimator: own }, 2);
      seconds.push(converged ? (performance.now() - start) / 1000 : NaN);
    }
    rows.push([contestant.name, median(seconds), Math.max(...seconds)]);
  }
  printTable(`Seconds to its capture map, given 13 heads, for ${SEEDS} seeds`, ["", "median", "slowest"], rows);
}
