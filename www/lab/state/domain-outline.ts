// The domain's outline from the scenario alone, so that a saved result's maps need no solver.
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { boundsOf, shareOf, windowOf } from "./scenario-tools.ts";

/** Each cell's corners by their numbers, all in one sense, and where a number lies. */
function cellsOf(scenario: Scenario): { cells: number[][]; count: number; place: (corner: number) => Pair } {
  const { domain } = scenario;
  if (domain.kind === "mesh") {
    const [{ vertices, triangles }, bounds] = [domain, boundsOf(scenario)];
    const turn = ([a, b, c]: Pair[]) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    const cells = triangles.map((corners) =>
      turn(corners.map((k) => vertices[k])) > 0 ? corners : [...corners].reverse(),
    );
    return { cells, count: vertices.length, place: (corner) => shareOf(bounds, vertices[corner]) };
  }
  const rows = domain.active ?? ["1"];
  const stride = rows[0].length + 1;
  const cells = rows.flatMap((row, j) =>
    [...row].flatMap((mark, i) =>
      mark === "1" ? [[0, 1, stride + 1, stride].map((step) => j * stride + i + step)] : [],
    ),
  );
  return {
    cells,
    count: stride * (rows.length + 1),
    place: (corner) => [(corner % stride) / (stride - 1), Math.floor(corner / stride) / rows.length],
  };
}

const outlines = new WeakMap<object, Pair[][]>();

/** Closed loops, as shares of the bounding box from its top left. */
export function outlineOf(scenario: Scenario): Pair[][] {
  const known = outlines.get(scenario.domain);
  if (known) return known;
  const { cells, count, place } = cellsOf(scenario);
  // An inner edge is passed once in each sense.
  const edges = new Set<number>();
  for (const corners of cells)
    corners.forEach((from, k) => {
      const to = corners[(k + 1) % corners.length];
      if (!edges.delete(to * count + from)) edges.add(from * count + to);
    });
  const ends = new Map<number, number[]>();
  for (const edge of edges)
    ends.set(Math.floor(edge / count), [...(ends.get(Math.floor(edge / count)) ?? []), edge % count]);
  const loops: Pair[][] = [];
  for (const start of ends.keys()) {
    const loop = [];
    for (let corner: number | undefined = start; corner !== undefined; corner = ends.get(corner)?.pop())
      loop.push(place(corner));
    if (loop.length > 1) loops.push(loop);
  }
  outlines.set(scenario.domain, loops);
  return loops;
}

/** The same as shares of what the maps cover. */
export function outlineInMaps(scenario: Scenario): Pair[][] {
  if (!scenario.outputs.window) return outlineOf(scenario);
  const [[low, high], window] = [boundsOf(scenario), windowOf(scenario)];
  const moved = ([across, down]: Pair) =>
    shareOf(window, [low[0] + across * (high[0] - low[0]), high[1] - down * (high[1] - low[1])]);
  return outlineOf(scenario).map((loop) => loop.map(moved));
}

/** Whether each pixel's centre is in the domain, row by row from the top. */
export function pixelsInside(loops: Pair[][], [width, height]: Pair): boolean[] {
  return Array.from({ length: height }).flatMap((_, row) => {
    const y = (row + 0.5) / height;
    const crossings = loops.flatMap((loop) =>
      loop.slice(1).flatMap(([x1, y1], k) => {
        const [x0, y0] = loop[k];
        return y0 <= y === y1 <= y ? [] : x0 + ((x1 - x0) * (y - y0)) / (y1 - y0);
      }),
    );
    return Array.from(
      { length: width },
      (_, column) => crossings.filter((x) => x < (column + 0.5) / width).length % 2 === 1,
    );
  });
}
