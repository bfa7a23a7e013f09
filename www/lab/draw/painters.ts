// How each kind of field is drawn.
import type { Texts } from "../../languages/texts.ts";
import type { Picture } from "../../runtime/picture.ts";
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { isRagged, shareOf } from "../state/scenario-tools.ts";
import { sitesOf } from "../state/sites.ts";
import { amount, headed, unitOf } from "../state/units.ts";
import { COLOURS, type Scale, extent, sharedDigits } from "./colours.ts";
import type { Painter } from "./Field.tsx";
import {
  addPlume,
  drawMarker,
  colourise,
  colourisePlume,
  drawImage,
  drawLines,
  markUndershoots,
  pixelAt,
  placeAt,
} from "./paint.ts";
import { plumeScale } from "./plume-scale.ts";

interface Layers {
  background: "permeability" | "head" | "uncertainty";
  streamlines: boolean;
  mesh: boolean;
  /** Leaves the outline, the wells and the points to the scene that is drawn over it. */
  isAnnotated?: boolean;
  /** Marks negative concentrations. */
  undershoots?: boolean;
}

export function position(bounds: [Pair, Pair], point: Pair, t: Texts): string {
  const precision = (axis: 0 | 1) => (bounds[1][axis] - bounds[0][axis]) / 10;
  return `(${t.listed(placeAt(bounds, point).map((value, axis) => t.rounded(value, precision(axis as 0 | 1))))})`;
}

/** A random soil keeps one range for every sample and level, so that they can be compared. It is that of ln κ over `unit`. */
export function soilRange({ permeability }: Scenario, unit: number): Pair | undefined {
  if (permeability.kind !== "lognormal") return undefined;
  const reach = 2.5 * Math.sqrt(Math.max(1, permeability.log_variance));
  const trend = (permeability.trend?.values ?? [[1]]).flatMap((row) => row.filter(Boolean));
  const [least, most] = [Math.min, Math.max].map((pick) => Math.log(trend.reduce((a, b) => pick(a, b))));
  return [(permeability.log_mean - reach + least) / unit, (permeability.log_mean + reach + most) / unit];
}

function soilScale(scenario: Scenario, picture: Picture, t: Texts): Scale {
  const range = soilRange(scenario, Math.LN10) ?? extent(picture.logPermeability);
  return {
    label: headed(t.permeabilityWord, unitOf(scenario, "L/T")),
    colours: COLOURS.soil,
    range,
    logarithmic: true,
  };
}

/** Recharge, wells, gauges, and the points that quantities ask about. */
function drawSites(context: CanvasRenderingContext2D, scenario: Scenario, bounds: [Pair, Pair]): void {
  const [[low, high], { wells = [], recharge = [] }] = [bounds, scenario.flow];
  for (const { x = [low[0], high[0]], y = [low[1], high[1]] } of recharge) {
    const corners = [0, 1, 2, 3, 0].flatMap((k) => shareOf(bounds, [x[k >> 1], y[(k ^ (k >> 1)) & 1]]));
    drawLines(context, Float32Array.from(corners), "#1e88e5", 2);
  }
  for (const { kind, number, at } of sitesOf(scenario)) {
    const sign = kind === "well" ? (wells[number].rate < 0 ? "−" : "+") : { gauge: "", start: "›", point: "·" }[kind];
    drawMarker(context, shareOf(bounds, at), sign, sign ? undefined : 3);
  }
}

/** A ragged outline, blue where water may pass; and the boreholes. */
function drawFixtures(
  context: CanvasRenderingContext2D,
  scenario: Scenario,
  picture: Picture,
  isAnnotated?: boolean,
): void {
  const { flow, permeability } = scenario;
  const { outline, outline_ends: ends, boundary_names: names, bounds } = picture;
  const parts = isRagged(scenario) && !isAnnotated ? ends.map((end, k) => outline.subarray(ends[k - 1] ?? 0, end)) : [];
  parts.forEach((lines, k) =>
    drawLines(context, lines, Object.hasOwn(flow.boundary, names[k]) ? "#1e88e5" : "#2a2118", 3),
  );
  const holes = ((permeability.kind === "lognormal" && permeability.boreholes) || [])
    .map((hole) => shareOf(bounds, hole))
    .filter((point) => point.every((share) => share >= 0 && share <= 1));
  // Many holes must not hide the soil.
  for (const hole of holes) drawMarker(context, hole, "", Math.max(1.2, Math.min(3.5, 35 / Math.sqrt(holes.length))));
}

export function soilPainter(scenario: Scenario, picture: Picture, layers: Layers, t: Texts): Painter {
  const { background } = layers;
  const onHead = background !== "permeability";
  const values = onHead ? picture[background] : picture.logPermeability;
  const ground: Scale = {
    permeability: () => soilScale(scenario, picture, t),
    head: () => ({ label: headed(t.headWord, unitOf(scenario, "L")), colours: COLOURS.head, range: extent(values) }),
    uncertainty: () => ({ label: t.deviationOfLnK, colours: COLOURS.head, range: extent([0, extent(values)[1]]) }),
  }[background]();
  const { peak, ...extents } = plumeScale(scenario, picture);
  const plume: Scale = {
    label: headed(t.pollutantWord, unitOf(scenario, "C")),
    colours: onHead ? COLOURS.warmPlume : COLOURS.plume,
    ...extents,
  };
  const [image, concentration] = [new ImageData(...picture.shape), new Float32Array(picture.head.length)];
  const headDigits = 3 + sharedDigits(extent(picture.head));
  return {
    scales: [ground, plume],
    background(context) {
      drawImage(context, colourise(values, ground, image), onHead);
      // Finer edges than this would be a grey wash, and slow to draw.
      const visible = picture.cells < (context.canvas.width * context.canvas.height) / 20;
      if (layers.mesh && visible)
        drawLines(context, picture.edges, "rgb(30 20 10 / 0.3)", picture.cells > 3000 ? 0.3 : 0.6);
      if (layers.streamlines) drawLines(context, picture.streamlines, "rgb(255 255 255 / 0.75)", 1);
      drawFixtures(context, scenario, picture, layers.isAnnotated);
    },
    foreground(context, share) {
      colourisePlume(addPlume(picture, share, 1, concentration.fill(0)), plume, image);
      if (layers.undershoots) markUndershoots(concentration, peak, image);
      drawImage(context, image, true);
      if (!layers.isAnnotated) drawSites(context, scenario, picture.bounds);
    },
    describe(point) {
      const pixel = pixelAt(picture.shape, point);
      const [k, head] = [10 ** picture.logPermeability[pixel], picture.head[pixel]];
      const shown = (value: number, dimension: string, digits?: number) =>
        amount(t.figure(value, digits), unitOf(scenario, dimension));
      return Number.isNaN(k)
        ? ""
        : `${position(picture.bounds, point, t)}  κ ${shown(k, "L/T")}  ${t.headWord} ${shown(head, "L", headDigits)}${background === "uncertainty" ? `  ${t.deviation} ${t.figure(values[pixel], 2)}` : ""}  ${t.pollutantWord} ${shown(concentration[pixel], "C", 2)}`;
    },
  };
}

export function differencePainter(scenario: Scenario, coarse: Picture, fine: Picture, t: Texts): Painter {
  const { peak, logarithmic } = plumeScale(scenario, fine);
  const reach = peak / (logarithmic ? 50 : 2);
  const scale: Scale = {
    label: headed(t.fineMinusCoarse, unitOf(scenario, "C")),
    colours: COLOURS.difference,
    range: [-reach, reach],
  };
  const [image, difference] = [new ImageData(...fine.shape), new Float32Array(fine.head.length)];
  // Zero inside the domain and NaN outside.
  const blank = fine.head.map((value) => 0 * value);
  return {
    scales: [scale],
    background: () => undefined,
    foreground(context, share) {
      difference.set(blank);
      drawImage(
        context,
        colourise(addPlume(coarse, share, -1, addPlume(fine, share, 1, difference)), scale, image),
        true,
      );
    },
    describe: (point) => `${position(fine.bounds, point, t)}  ${t.figure(difference[pixelAt(fine.shape, point)], 2)}`,
  };
}
