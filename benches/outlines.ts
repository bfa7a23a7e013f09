// A sample on an outline beside one on the whole rectangle, for each active cell.
import type { Estimator } from "./contestants.ts";
import { inRounds, median, printTable } from "./report.ts";

const SIDE = 32;
/** Whether a point of the unit square is in the domain. */
const SHAPES: Record<string, (x: number, y: number) => boolean> = {
  rectangle: () => true,
  "a disc with a lake": (x, y) => Math.hypot(x - 0.5, y - 0.5) < 0.52 && Math.hypot(x - 0.4, y - 0.4) > 0.12,
  "a triangle": (x, y) => Math.abs(x - 0.5) < 0.04 + 0.48 * y,
  "a diagonal valley": (x, y) => Math.abs(x - y) < 0.16,
};

export async function outlines(native: Estimator): Promise<void> {
  const centres = Array.from({ length: SIDE }, (_, k) => (k + 0.5) / SIDE);
  const masks = Object.values(SHAPES).map((has) =>
    centres.map((down) => centres.map((x) => Number(has(x, 1 - down))).join("")),
  );
  const shares = masks.map((active) => active.join("").replaceAll("0", "").length / SIDE ** 2);
  const rows = Object.keys(SHAPES).map((name, k): (string | number)[] => [name, shares[k]]);
  for (const quantity of [{ kind: "mass-fraction" }, { kind: "discharge", boundary: "bottom" }] as const)
    for (const level of [0, 3]) {
      const samples = 2 ** (9 - 2 * level);
      const timed = (active: string[], k: number) => async () => {
        const { levels } = await native.run(
          {
            domain: { cells: [SIDE, SIDE], active },
            transport: { steps: 16, initial: { kind: "box", x: [0, 1], y: [0.875, 0.9375] } },
            quantity,
            estimator: { method: "mc", level, samples },
          },
          1,
        );
        return levels[0].seconds / shares[k];
      };
      const times = (await inRounds(5, masks.map(timed))).map(median);
      times.forEach((time, k) => rows[k].push(time / times[0]));
    }
  const header = ["outline", "active share", "32²", "256²", "flow alone, 32²", "256²"];
  printTable("Time for each active cell, over the rectangle's", header, rows);
}
