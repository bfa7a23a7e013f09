// Walls, and any other stroke, as things that can be moved and removed.
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { boundsOf, sizeOf, withValue } from "./scenario-tools.ts";

/** As a share of the picture: the least step of a stroke, and how near a wall snaps. */
export const NEAR = 0.015;

/** An end near the rim reaches it, or a hair's gap would let water by. A wall near the level or the upright is so. */
export function straightened([start, end]: Pair[]): Pair[] {
  const toRim = (point: Pair) =>
    point.map((share) => (Math.abs(share - 0.5) > 0.5 - 2 * NEAR ? Math.round(share) : share)) as Pair;
  return [start, end.map((share, axis) => (Math.abs(share - start[axis]) < NEAR ? start[axis] : share)) as Pair].map(
    toRim,
  );
}

/** Where a stroke is held: between a wall's ends, or at a painted stroke's middle point. */
export function gripOf(points: Pair[]): Pair {
  const [a, b] = [Math.floor, Math.ceil].map((round) => points[round((points.length - 1) / 2)]);
  return [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
}

export function withWallPoints(scenario: Scenario, number: number, points: Pair[]): Scenario {
  return withValue(scenario, ["permeability", "strokes", number, "points"], points);
}

/** It stays within the bounding box. An end on the rim stays there, unless the wall is pulled clear of it. */
export function withWallAt(scenario: Scenario, number: number, grip: Pair): Scenario {
  const { points = [] } = scenario.permeability.strokes?.[number] ?? {};
  const [[low, high], size, from] = [boundsOf(scenario), sizeOf(scenario), gripOf(points)];
  const shift = ([0, 1] as const).map((axis) => {
    const along = points.map((point) => point[axis]);
    const [least, most] = [Math.min(0, low[axis] - Math.min(...along)), Math.max(0, high[axis] - Math.max(...along))];
    const wanted = Math.max(least, Math.min(most, grip[axis] - from[axis]));
    return [least, most].find((limit) => Math.abs(wanted - limit) < NEAR * size[axis]) ?? wanted;
  });
  return withWallPoints(
    scenario,
    number,
    points.map((point) => point.map((x, axis) => Number((x + shift[axis]).toPrecision(12))) as Pair),
  );
}

export function withoutWall(scenario: Scenario, number: number): Scenario {
  return withValue(
    scenario,
    ["permeability", "strokes"],
    scenario.permeability.strokes?.filter((_, k) => k !== number),
  );
}
