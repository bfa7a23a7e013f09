// The studies' costs, and their multigrid variants against the main pipeline's preconditioner.
import { nativeCommand, nativeProfile } from "./contestants.ts";
import { printTable } from "./report.ts";

const rough = (log_variance: number, length: number) => ({
  log_variance,
  covariance: { kind: "powered-exponential", length: [length, length], power: 1 },
});
const SOILS = {
  rain: {},
  "variance 4, length 0.05": rough(4, 0.05),
  "variance 9, length 0.02": rough(9, 0.02),
  "variance 16, length 0.01": rough(16, 0.01),
  "variance 25, length 0.005": rough(25, 0.005),
  "variance 25, length 0.05": rough(25, 0.05),
};

export function preconditioners(): void {
  type Entrant = { name: string; seconds: number; iterations: number | null };
  const results = Object.values(SOILS).map((permeability) =>
    nativeProfile<Entrant[]>("contest", JSON.stringify({ permeability }), 7, 20),
  );
  const cell = ({ seconds, iterations }: Entrant) =>
    `${(1000 * seconds).toFixed(1)} (${iterations?.toFixed(0) ?? "failed"})`;
  printTable(
    "A flow solve on level 7, in ms (and iterations)",
    ["soil", ...results[0].map(({ name }) => name)],
    Object.keys(SOILS).map((soil, k) => [soil, ...results[k].map(cell)]),
  );
}

export function perturbedCosts(): void {
  type Report = { cost: Record<string, number>; rounds: { iterations: number; terms: number }[] };
  const parts = ["setup", "decomposition", "error_estimate", "direct"];
  const rows = [6, 12, 24, 42].map((cells) => {
    const { cost, rounds } = nativeCommand<Report>(
      "study",
      "perturbed",
      "--cells",
      cells,
      "--samples",
      64,
      "--threads",
      1,
    );
    const { iterations, terms } = rounds[rounds.length - 1];
    return [`1/${3 * cells}`, iterations, terms, ...parts.map((part) => 1000 * cost[`${part}_seconds`])];
  });
  printTable(
    "The perturbed study, in ms",
    ["h", "J", "P", "set-up, once", "a sample", "its error estimate", "a direct solve"],
    rows,
  );
}
