// A scenario's own data, without any solve: the domain, a raster, the exchanges, the wells, the boreholes and the gauges.
import type { Texts } from "../../languages/texts.ts";
import type { Purpose } from "../../runtime/imports.ts";
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { areaOf } from "../state/exchanges.ts";
import { boundsOf, rasterOf, shareOf, sizeOfFactor } from "../state/scenario-tools.ts";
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
/** Of the wells. */
const MOST_NUMBERED = 40;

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

/** The raster that a file has become, if that is not the permeability. Its values are multiplied by the `factor`. */
function layerFor({ flow, transport }: Scenario, purpose: Purpose | undefined, t: Texts) {
  const rain = flow.recharge?.at(-1);
  const layers = {
    top: { raster: flow.aquifer?.top, factor: 1, name: t.aquiferTop, dimension: "L" },
    bottom: { raster: flow.aquifer?.bottom, factor: 1, name: t.aquiferBottom, dimension: "L" },
    porosity: { raster: transport.porosity_pattern, factor: transport.porosity, name: t.porosity, dimension: "" },
    recharge: { raster: rain?.pattern, factor: rain?.rate ?? 0, name: t.rechargeRow, dimension: "L/T" },
  };
  const layer = Object.entries(layers).find(([key]) => key === purpose)?.[1];
  return typeof layer?.raster === "object" && "values" in layer.raster ? { ...layer, raster: layer.raster } : undefined;
}

function fillPolygon(context: CanvasRenderingContext2D, frame: Bounds, corners: Pair[]): void {
  context.beginPath();
  for (const [across, down] of corners.map((corner) => shareOf(frame, corner)))
    context.lineTo(across * context.canvas.width, down * context.canvas.height);
  context.fill();
}

function drawStresses(context: CanvasRenderingContext2D, scenario: Scenario, frame: Bounds): void {
  const { exchanges = [], wells = [] } = scenario.flow;
  context.fillStyle = "rgb(66 165 245 / 0.7)";
  for (const one of exchanges) fillPolygon(context, frame, areaOf(scenario, one) ?? []);
  const rivers = exchanges.flatMap(({ points = [] }) => [...points.flatMap((at) => shareOf(frame, at)), NaN, NaN]);
  drawLines(context, Float32Array.from(rivers), "#1565c0", 3);
  wells.forEach(({ at }, k) =>
    drawMarker(context, shareOf(frame, at), wells.length > MOST_NUMBERED ? "" : String(k + 1), 7),
  );
}

/** It shows the permeability, unless the last file's `purpose` was another raster. */
export function groundPainter(scenario: Scenario, t: Texts, purpose?: Purpose): { painter: Painter; aspect: number } {
  const [{ domain, permeability }, layer, bounds] = [scenario, layerFor(scenario, purpose, t), boundsOf(scenario)];
  const raster = layer?.raster ?? rasterOf(scenario);
  const holes = (!layer && permeability.kind === "lognormal" && permeability.boreholes) || [];
  const cellLogs = raster ? [] : (permeability.triangles ?? []).map((factor) => Math.log10(sizeOfFactor(factor)));
  const frame = frameOf(bounds, raster?.bounds ?? bounds, holes);
  const places = (pixel: number) =>
    placeAt(frame, [((pixel % SHAPE[0]) + 0.5) / SHAPE[0], (Math.floor(pixel / SHAPE[0]) + 0.5) / SHAPE[1]]);
  const levels = Float32Array.from({ length: SHAPE[0] * SHAPE[1] }, (_, pixel) => {
    const value = (raster && entryAt<number | null>(raster.values, raster.bounds ?? bounds, places(pixel))) ?? NaN;
    return layer ? layer.factor * value : Math.log10(value || NaN);
  });
  const holeLogs = holes.map((hole) => Math.log10(hole[2]));
  const range = extent([...holeLogs, ...(raster ? extent(levels) : cellLogs)]);
  const scale: Scale = {
    label: headed(layer?.name ?? t.permeabilityWord, unitOf(scenario, layer?.dimension ?? "L/T")),
    colours: layer ? COLOURS.head : COLOURS.soil,
    range,
    logarithmic: !layer,
  };
  const image = colourise(levels, scale, new ImageData(...SHAPE));
  for (let pixel = 0; domain.kind === "rectangle" && pixel < levels.length; pixel++) {
    const isInside = entryAt(domain.active ?? ["1"], bounds, places(pixel)) === "1";
    if (isInside && !raster) image.data.set(PLAIN_GROUND, 4 * pixel);
    else if (!isInside && !Number.isNaN(levels[pixel])) image.data[4 * pixel + 3] = FAINT;
  }
  const coloursOf = (logs: number[]) => {
    const { data } = colourise(logs, scale, new ImageData(SHAPE[0], 1 + Math.floor(logs.length / SHAPE[0])));
    return (k: number) => `rgb(${data.subarray(4 * k, 4 * k + 3).join(" ")})`;
  };
  const [holeColour, cellColour] = [holeLogs, cellLogs].map(coloursOf);
  const { inner, outer } = meshLines(scenario, frame);
  const painter: Painter = {
    scales: raster || holes.length + cellLogs.length > 0 ? [scale] : [],
    background(context) {
      const { width, height } = context.canvas;
      drawImage(context, image, false);
      for (let cell = 0; domain.kind === "mesh" && cell < cellLogs.length; cell++) {
        context.fillStyle = cellColour(cell);
        fillPolygon(
          context,
          frame,
          domain.triangles[cell].map((vertex) => domain.vertices[vertex]),
        );
      }
      drawLines(context, inner, "rgb(128 128 128 / 0.7)", 0.6);
      drawLines(context, outer, "#1e88e5", 2);
      drawStresses(context, scenario, frame);
      const radius = Math.max(2 * densityOf(context), Math.min(width / 80, width / (4 * Math.sqrt(holes.length))));
      [context.strokeStyle, context.lineWidth] = ["#111", radius / 5];
      holes.forEach((hole, k) => {
        const [across, down] = shareOf(frame, hole);
        context.fillStyle = holeColour(k);
        context.beginPath();
        context.arc(across * width, down * height, radius, 0, 2 * Math.PI);
        context.fill();
        context.stroke();
      });
      for (const one of scenario.measurements ?? [])
        if (one.kind === "head") drawMarker(context, shareOf(frame, one.at), "", 4);
    },
    describe(point) {
      const level = levels[pixelAt(SHAPE, point)];
      const value = layer ? t.figure(level, 4) : `κ ${t.figure(10 ** level)}`;
      return position(frame, point, t) + (Number.isNaN(level) ? "" : `  ${value}`);
    },
  };
  const [low, high] = frame;
  return { painter, aspect: Math.max(0.4, Math.min(5, (high[0] - low[0]) / (high[1] - low[1]))) };
}
