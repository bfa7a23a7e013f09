// The domain's boundary as straight runs, and places along them for symbols.
import type { Picture } from "../../runtime/picture.ts";
import type { Pair } from "../../runtime/scenario.ts";

/** In pixels from the top left. `outward` is the unit normal. */
export interface Run {
  from: Pair;
  to: Pair;
  length: number;
  outward: Pair;
}

export function along({ from, to }: Run, share: number): Pair {
  return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
}

function runBetween(from: Pair, to: Pair): Run {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const length = Math.hypot(dx, dy);
  // Edges run anticlockwise, and y points down.
  return { from, to, length, outward: [-dy / length, dx / length] };
}

/** Joins the edges that go on in a straight line. */
function joined(edges: Run[]): Run[] {
  const key = (point: Pair) => point.join();
  const byStart = new Map<string, Run[]>();
  for (const edge of edges) byStart.set(key(edge.from), [...(byStart.get(key(edge.from)) ?? []), edge]);
  const left = new Set(edges);
  // Against the run's first edge, so that a gentle curve does not become its chord.
  const next = ({ to }: Run, { outward: [x, y] }: Run) =>
    byStart.get(key(to))?.find((edge) => left.has(edge) && edge.outward[0] * x + edge.outward[1] * y > 1 - 1e-6);
  const followers = new Set(edges.map((edge) => next(edge, edge)));
  return [...edges.filter((edge) => !followers.has(edge)), ...edges].flatMap((first) => {
    if (!left.delete(first)) return [];
    let last = first;
    for (let edge = next(last, first); edge; edge = next(last, first)) left.delete((last = edge));
    return runBetween(first.from, last.to);
  });
}

/** The runs of each named boundary, and then of the rest. */
export function runsOf({ outline, outline_ends: ends }: Picture, [width, height]: Pair): Run[][] {
  const point = (at: number): Pair => [outline[at] * width, outline[at + 1] * height];
  return ends.map((end, k) => {
    const edges = [];
    // An edge takes six numbers.
    for (let at = ends[k - 1] ?? 0; at < end; at += 6) edges.push(runBetween(point(at), point(at + 2)));
    return joined(edges);
  });
}

/** Evenly spread places, of which a ragged outline gets no more than a straight one. */
export function placesOn(runs: Run[], spacing: number): { at: Pair; outward: Pair }[] {
  const taken = new Set<string>();
  return runs.flatMap((run) => {
    const count = Math.max(1, Math.round(run.length / spacing));
    return Array.from({ length: count }, (_, k) => ({
      at: along(run, (k + 0.5) / count),
      outward: run.outward,
    })).filter(({ at }) => {
      const square = at.map((x) => Math.floor(x / spacing)).join();
      return run.length > spacing || (!taken.has(square) && !!taken.add(square));
    });
  });
}

/** The parts that lie in a box, given by its ranges along x and y. */
export function within(runs: Run[], box: Pair[]): Run[] {
  return runs.flatMap((run) => {
    let [start, end] = [0, 1];
    box.forEach(([low, high], axis) => {
      const step = run.to[axis] - run.from[axis];
      const shares = [low - 0.01, high + 0.01].map((bound) => (bound - run.from[axis]) / step);
      [start, end] = [Math.max(start, Math.min(...shares)), Math.min(end, Math.max(...shares))];
    });
    return (end - start) * run.length > 0.05 ? [runBetween(along(run, start), along(run, end))] : [];
  });
}

/** As SVG, moved outward by `offset`. */
export function pathOf(runs: Run[], offset = 0): string {
  const moved = (point: Pair, outward: Pair) => point.map((x, axis) => (x + offset * outward[axis]).toFixed(1)).join();
  return runs.map(({ from, to, outward }) => `M${moved(from, outward)}L${moved(to, outward)}`).join("");
}
