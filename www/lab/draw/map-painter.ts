// A map of a run, cut to the domain's outline. A map of chances has contours.
import { contours } from "d3-contour";
import type { Texts } from "../../languages/texts.ts";
import type { Pair } from "../../runtime/scenario.ts";
import type { Scale } from "./colours.ts";
import type { Painter } from "./Field.tsx";
import { colourise, densityOf, drawImage, drawMarker, pixelAt } from "./paint.ts";
import { position } from "./painters.ts";

/** The chances that a cautious, an even and a bold rule would mark. */
export const CONTOURS = [0.05, 0.5, 0.95];

export interface MapData {
  scale: Scale;
  isChance: boolean;
  shape: Pair;
  bounds: [Pair, Pair];
  /** NaN outside the domain. */
  values: number[];
  errors?: number[] | null;
  outline: Pair[][];
}

function pathOf({ canvas: { width, height } }: CanvasRenderingContext2D, loops: number[][][]): Path2D {
  const path = new Path2D();
  for (const loop of loops)
    loop.forEach(([x, y], k) => (k ? path.lineTo(x * width, y * height) : path.moveTo(x * width, y * height)));
  return path;
}

/** A pixel just outside takes a neighbour's value, or the colours and the contours would fall off towards the outline. */
function extended(values: number[], [width]: Pair): number[] {
  return values.map((value, pixel) => {
    if (!Number.isNaN(value)) return value;
    const column = pixel % width;
    const around = [0, -width, width].flatMap((up) =>
      [0, -1, 1].flatMap((side) => (column + side >= 0 && column + side < width ? values[pixel + up + side] : [])),
    );
    return around.find(Number.isFinite) ?? 0;
  });
}

function drawContours(
  context: CanvasRenderingContext2D,
  values: number[],
  { shape, values: own }: MapData,
  t: Texts,
): void {
  const lines = contours()
    .size(shape)
    .thresholds(CONTOURS)(values)
    .map(({ coordinates }) =>
      coordinates.flat().map((ring) => ring.map(([x, y]): Pair => [x / shape[0], y / shape[1]])),
    );
  [context.strokeStyle, context.lineWidth, context.lineJoin] = ["#16181c", 1.2 * densityOf(context), "round"];
  for (const rings of lines) context.stroke(pathOf(context, rings));
  // The highest, the leftmost and the lowest point in turn, so that the labels keep apart. A well's is above it.
  const reaches = [([, y]: Pair) => -y, ([x]: Pair) => -x, ([, y]: Pair) => y];
  const isClear = (point: Pair) =>
    point.every((share) => share > 0.02 && share < 0.98) && !Number.isNaN(own[pixelAt(shape, point)]);
  lines.forEach((rings, k) => {
    const longest = rings.reduce((a, b) => (b.length > a.length ? b : a), []);
    const place = longest
      .filter(isClear)
      .sort((a, b) => reaches[k](b) - reaches[k](a))
      .at(0);
    if (place) drawMarker(context, place, t.percent({ percent: 100 * CONTOURS[k] }), 7);
  });
}

export function mapPainter(map: MapData, t: Texts): Painter {
  const { scale, isChance, shape, bounds, values, errors, outline } = map;
  return {
    scales: [scale],
    background(context) {
      const [filled, domain] = [extended(values, shape), pathOf(context, outline)];
      context.save();
      context.clip(domain, "evenodd");
      // A chance is that of a point, and a concentration the mean over its pixel.
      drawImage(context, colourise(filled, scale, new ImageData(...shape)), isChance);
      if (isChance) drawContours(context, filled, map, t);
      context.restore();
      [context.strokeStyle, context.lineWidth] = ["#6b665c", 2 * densityOf(context)];
      context.stroke(domain);
    },
    describe(point) {
      const pixel = pixelAt(shape, point);
      const value = Number.isNaN(values[pixel])
        ? t.outsideTheDomain
        : t.withError(values[pixel], errors?.[pixel] ?? null);
      return `${position(bounds, point, t)}  ${value}`;
    },
  };
}
