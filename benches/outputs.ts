// The true and the stated errors of rain's maps, curve and distribution at the default tolerance.
import type { RunResult } from "../www/runtime/results.ts";
import type { Estimator } from "./contestants.ts";
import { printTable } from "./report.ts";

const SEEDS = 50;
const OUTPUTS = { map: [32, 32] as [number, number], thresholds: [0.1, 0.5, 0.8] };
/** From level 5 up, and not smoothed. */
const REFERENCE_SAMPLES = [131_072, 16_384, 2048, 256];

type List = (number | null)[] | null | undefined;
/** An output's values, standard errors and biases. */
type Reading = (result: RunResult) => [List, List, List];

const norm = (values: List) => Math.hypot(...(values ?? [NaN]).map((value) => value ?? NaN));

function readings(reference: RunResult): [name: string, isRelative: boolean, read: Reading][] {
  const ofDetails = (["map", "breakthrough"] as const).flatMap((key): [string, boolean, Reading][] => [
    [`${key}, mean`, true, ({ [key]: of }) => [of?.mean, of?.standard_error, of?.bias]],
    [
      `${key}, standard deviation`,
      true,
      ({ [key]: of }) => [of?.standard_deviation, of?.standard_deviation_error, of?.standard_deviation_bias],
    ],
  ]);
  const ofLaw = (
    [
      ["quantiles", "probability", "x"],
      ["exceedance", "x", "probability"],
    ] as const
  ).flatMap(([key, given, found]) =>
    reference.distributions[0][key].map((point, k): [string, boolean, Reading] => [
      `${key} ${point[given]}`,
      false,
      ({ distributions: [{ [key]: points }] }) => [[points[k][found]], [points[k].standard_error], [points[k].bias]],
    ]),
  );
  return [...ofDetails, ...ofLaw];
}

export async function outputs(native: Estimator): Promise<void> {
  const estimator = { method: "mlqmc" as const, coarsest_level: 5, samples: REFERENCE_SAMPLES, seed: 0 };
  const reference = await native.run({ outputs: { ...OUTPUTS, smoothing: false }, estimator }, 2);
  const results: RunResult[] = [];
  for (let seed = 1; seed <= SEEDS; seed++)
    results.push(await native.run({ outputs: OUTPUTS, estimator: { seed } }, 2));
  const rows = readings(reference).map(([name, isRelative, read]) => {
    const [truth, doubt] = read(reference);
    const unit = isRelative ? norm(truth) : 1;
    const overSeeds = (size: (reading: ReturnType<Reading>) => number) =>
      norm(results.map((result) => size(read(result)))) / Math.sqrt(SEEDS) / unit;
    const found = overSeeds(([values]) => norm(values?.map((value, k) => (value ?? NaN) - (truth?.[k] ?? NaN))));
    const stated = overSeeds(([, errors, biases]) => Math.hypot(norm(errors), norm(biases)));
    const least = Math.min(...results.flatMap((result) => read(result)[0] ?? []).map(Number));
    return [name, found, stated, norm(doubt) / unit, least];
  });
  const header = ["output", "from the reference", "stated", "the reference's own", "least value"];
  printTable(`Root mean square errors over ${SEEDS} seeds; relative and in L² for maps and curves`, header, rows);
}
