// Walls, any other stroke, and rivers, as things that can be moved and removed.
import type { Texts } from "../../languages/texts.ts";
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { exchangeName, listedExchanges, withoutExchange } from "./exchanges.ts";
import { type Path, boundsOf, sizeOf, valueAt, withValue } from "./scenario-tools.ts";

export interface Line {
  kind: "wall" | "river";
  /** Among the strokes, or among the exchanges. */
  number: number;
  points: Pair[];
}

const LISTS = { wall: ["permeability", "strokes"], river: ["flow", "exchanges"] };

const pointsPath = ({ kind, number }: Line): Path => [...LISTS[kind], number, "points"];

export function linesOf(scenario: Scenario): Line[] {
  const [{ strokes = [] }, { exchanges = [] }] = [scenario.permeability, scenario.flow];
  const rivers = listedExchanges(scenario).flatMap((number): Line[] => {
    const { points } = exchanges[number];
    return points ? [{ kind: "river", number, points }] : [];
  });
  return [...strokes.map(({ points }, number): Line => ({ kind: "wall", number, points })), ...rivers];
}

export function lineName(scenario: Scenario, { kind, number }: Line, t: Texts): string {
  return kind === "wall" ? t.wallNumber({ number: number + 1 }) : exchangeName(scenario, number, t);
}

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

export function withLinePoints(scenario: Scenario, line: Line, points: Pair[]): Scenario {
  return withValue(scenario, pointsPath(line), points);
}

/** It stays within the bounding box. An end on the rim stays there, unless the line is pulled clear of it. */
export function withLineAt(scenario: Scenario, line: Line, grip: Pair): Scenario {
  const points = valueAt(scenario, pointsPath(line)) as Pair[];
  const [[low, high], size, from] = [boundsOf(scenario), sizeOf(scenario), gripOf(points)];
  const shift = ([0, 1] as const).map((axis) => {
    const along = points.map((point) => point[axis]);
    const [least, most] = [Math.min(0, low[axis] - Math.min(...along)), Math.max(0, high[axis] - Math.max(...along))];
    const wanted = Math.max(least, Math.min(most, grip[axis] - from[axis]));
    return [least, most].find((limit) => Math.abs(wanted - limit) < NEAR * size[axis]) ?? wanted;
  });
  return withLinePoints(
    scenario,
    line,
    points.map((point) => point.map((x, axis) => Number((x + shift[axis]).toPrecision(12))) as Pair),
  );
}

/** Undefined if it is a river whose discharge is in use. */
export function withoutLine(scenario: Scenario, { kind, number }: Line): Scenario | undefined {
  if (kind === "river") return withoutExchange(scenario, number);
  return withValue(
    scenario,
    ["permeability", "strokes"],
    scenario.permeability.strokes?.filter((_, k) => k !== number),
  );
}
