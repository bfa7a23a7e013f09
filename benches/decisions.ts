// Paired comparisons, uncertain inputs and Sobol' indices, all on the preset `plume`.
import { readFileSync } from "node:fs";
import type { PartialScenario } from "../www/runtime/scenario.ts";
import type { Estimator } from "./contestants.ts";
import { inRounds, median, printTable } from "./report.ts";

const PLUME = {
  ...(JSON.parse(readFileSync("src/scenario/presets/plume.json", "utf8")) as PartialScenario),
  outputs: {},
};
const UNCERTAIN: PartialScenario = {
  ...PLUME,
  uncertain: [
    { input: "transport.porosity", uniform: [0.2, 0.3] },
    { input: "transport.dispersivity", lognormal: [10, 0.3] },
    { input: "transport.decay", uniform: [0.001, 0.003] },
    { input: "flow.wells.0.rate", uniform: [-10, -6] },
    { input: "flow.boundary.left.head", normal: [2, 0.2] },
  ],
};
/** The two separate runs together get so many times the paired one's seconds. */
const HANDICAP = 20;
const [SEEDS, ROUNDS] = [5, 7];

/** It takes some minutes. */
export async function pairing(native: Estimator): Promise<void> {
  const more = { ...PLUME, flow: { ...PLUME.flow, wells: [{ at: [300, 100] as [number, number], rate: -8.8 }] } };
  const paired = await native.run({ ...more, baseline: PLUME, estimator: { relative_rmse: 0.1 } }, 2);
  const seconds = (HANDICAP * paired.seconds) / 2;
  const before = await native.run({ ...PLUME, estimator: { seconds, seed: 2 } }, 2);
  const after = await native.run({ ...more, estimator: { seconds, seed: 3 } }, 2);
  const together = (key: "standard_error" | "bias") => Math.hypot(before[key] ?? NaN, after[key] ?? NaN);
  printTable(
    "A tenth more pumping",
    ["", "seconds", "change", "sampling error", "bias"],
    [
      ["paired", paired.seconds, paired.estimate, paired.standard_error ?? NaN, paired.bias ?? NaN],
      [
        "separate",
        before.seconds + after.seconds,
        after.estimate - before.estimate,
        together("standard_error"),
        together("bias"),
      ],
    ],
  );
}

export async function uncertainInputs(native: Estimator, browser: Estimator[]): Promise<void> {
  const costs = [];
  for (const level of [3, 4, 5, 6]) {
    const estimator = { method: "mc", level, samples: 4 ** (8 - level) } as const;
    const timed = (scenario: PartialScenario) => async () =>
      (await native.run({ ...scenario, transport: { ...scenario.transport, steps: 2 }, estimator }, 1)).levels[0]
        .seconds;
    const [plain, varied] = await inRounds(ROUNDS, [PLUME, UNCERTAIN].map(timed));
    costs.push([level, median(varied.map((seconds, round) => seconds / plain[round]))]);
  }
  printTable("A sample with five uncertain inputs, over one without", ["level", "median ratio"], costs);

  const rows = [];
  for (const contestant of [native, ...browser]) {
    const [seconds, errors] = [[] as number[], [] as number[]];
    for (let seed = 1; seed <= SEEDS; seed++) {
      const [start, estimator] = [performance.now(), { ...PLUME.estimator, seed }];
      const { sensitivity = [] } = await contestant.run({ ...UNCERTAIN, outputs: { sensitivity: true }, estimator }, 2);
      seconds.push((performance.now() - start) / 1000);
      errors.push(...sensitivity.flatMap((one) => [one.first_order_error ?? NaN, one.total_error ?? NaN]));
    }
    rows.push([contestant.name, median(seconds), Math.max(...seconds), Math.max(...errors)]);
  }
  printTable(`Seconds to their indices, for ${SEEDS} seeds`, ["", "median", "slowest", "largest error"], rows);
}
