// A scenario's own data, without any solve: the domain, the raster's pixels, the boreholes and the gauges.
import type { Texts } from "../../languages/texts.ts";
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { boundsOf, rasterOf, shareOf } from "../state/scenario-tools.ts";
import { headed, unitOf } from "../state/units.ts";
import { COLOURS, type Scale, extent } from "./colours.ts";
import type { Painter } from "./Field.tsx";
import { colourise, densityOf, drawImage, drawLines, drawMarker, pixelAt, placeAt } from "./paint.ts";
import { position } from "./painters.ts";

type Bounds = [Pair, Pair];

const SHAPE: Pair = [640, 640];
const PLAIN_GROUND = [200, 196, 188, 255];
/** Of a pixel that has data but is not in the domain. */
const FAINT = 70;
const MOST_TRIANGLES = 20_000;

/** The entry of a table that fills `bounds`, with its first row at the top. */
function entryAt<T>(rows: ArrayLike<T>[], bounds: Bounds, point: Pair): T | undefined {
  const [across, down] = shareOf(bounds, point);
  return rows[Math.floor(down * rows.length)]?.[Math.floor(across * rows[0].length)];
}

/** The domain with its raster, and the boreholes that are within half its size of it. */
function frameOf(domain: Bounds, raster: Bounds, holes: number[][]): Bounds {
  const near = holes.filter((hole) => shareOf(domain, hole).every((share) => Math.abs(share - 0.5) <= 1));
  const [x, y] = [0, 1].map((axis) => {
    const [low, high] = extent([...domain, ...raster, ...near].map((point) => point[axis]));
    return [low - 0.02 * (high - low), high + 0.02 * (high - low)];
  });
  return [
    [x[0], y[0]],
    [x[1], y[1]],
  ];
}

function meshLines({ domain }: Scenario, frame: Bounds): { inner: Float32Array; outer: Float32Array } {
  const lines = (paths: number[][]) =>
    Float32Array.from(
      paths.flatMap((path) => [
        ...path.flatMap((vertex) => (domain.kind === "mesh" ? shareOf(frame, domain.vertices[vertex]) : [])),
        NaN,
        NaN,
      ]),
    );
  if (domain.kind !== "mesh") return { inner: lines([]), outer: lines([]) };
  const shown = domain.triangles.length > MOST_TRIANGLES ? [] : domain.triangles;
  return {
    inner: lines(shown.map((corners) => [...corners, corners[0]])),
    outer: lines(Object.values(domain.boundaries).flat()),
  };
}

export function groundPainter(scenario: Scenario, t: Texts): { painter: Painter; aspect: number } {
  const [{ domain, permeability }, raster, bounds] = [scenario, rasterOf(scenario), boundsOf(scenario)];
  const holes = (permeability.kind === "lognormal" && permeability.boreholes) || [];
  const frame = frameOf(bounds, raster?.bounds ?? bounds, holes);
  const places = (pixel: number) =>
    placeAt(frame, [((pixel % SHAPE[0]) + 0.5) / SHAPE[0], (Math.floor(pixel / SHAPE[0]) + 0.5) / SHAPE[1]]);
  const logs = Float32Array.from({ length: SHAPE[0] * SHAPE[1] }, (_, pixel) =>
    Math.log10((raster && entryAt(raster.values, raster.bounds ?? bounds, places(pixel))) || NaN),
  );
  const holeLogs = holes.map((hole) => Math.log10(hole[2]));
  const range = extent([...holeLogs, ...(raster ? extent(logs) : [])]);
  const scale: Scale = {
    label: headed(t.permeabilityWord, unitOf(scenario, "L/T")),
    colours: COLOURS.soil,
    range,
    logarithmic: true,
  };
  const image = colourise(logs, scale, new ImageData(...SHAPE));
  for (let pixel = 0; domain.kind === "rectangle" && pixel < logs.length; pixel++) {
    const isInside = entryAt(domain.active ?? ["1"], bounds, places(pixel)) === "1";
    if (isInside && !raster) image.data.set(PLAIN_GROUND, 4 * pixel);
    else if (!isInside && !Number.isNaN(logs[pixel])) image.data[4 * pixel + 3] = FAINT;
  }
  const holeColours = colourise(holeLogs, scale, new ImageData(holes.length + 1, 1)).data;
  const { inner, outer } = meshLines(scenario, frame);
  const painter: Painter = {
    scales: raster || holes.length > 0 ? [scale] : [],
    background(context) {
      const { width, height } = context.canvas;
      drawImage(context, image, false);
      drawLines(context, inner, "rgb(128 128 128 / 0.7)", 0.6);
      drawLines(context, outer, "#1e88e5", 2);
      const radius = Math.max(2 * densityOf(context), Math.min(width / 80, width / (4 * Math.sqrt(holes.length))));
      [context.strokeStyle, context.lineWidth] = ["#111", radius / 5];
      holes.forEach((hole, k) => {
        const [across, down] = shareOf(frame, hole);
        context.fillStyle = `rgb(${holeColours.subarray(4 * k, 4 * k + 3).join(" ")})`;
        context.beginPath();
        context.arc(across * width, down * height, radius, 0, 2 * Math.PI);
        context.fill();
        context.stroke();
      });
      for (const one of scenario.measurements ?? [])
        if (one.kind === "head") drawMarker(context, shareOf(frame, one.at), "", 4);
    },
    describe(point) {
      const log = logs[pixelAt(SHAPE, point)];
      return position(frame, point, t) + (Number.isNaN(log) ? "" : `  κ ${t.figure(10 ** log)}`);
    },
  };
  const [low, high] = frame;
  return { painter, aspect: Math.max(0.4, Math.min(5, (high[0] - low[0]) / (high[1] - low[1]))) };
}
