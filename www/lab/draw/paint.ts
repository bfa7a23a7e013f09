// From arrays of values to pixels and lines.
import type { Picture } from "../../runtime/picture.ts";
import type { Pair } from "../../runtime/scenario.ts";
import type { Scale } from "./colours.ts";

/** Below this share of its scale the plume fades into the soil. */
const OPAQUE_FROM = 0.2;
/** On a logarithmic scale a plume is wide, so the soil and the streamlines must show through it. */
const WIDE_OPACITY = 0.82;
const UNDERSHOOT_OPAQUE_FROM = 0.03;

/** Pixels are clear where the value is NaN. */
export function colourise(
  values: ArrayLike<number>,
  { colours, range: [low, high] }: Scale,
  image: ImageData,
): ImageData {
  const [{ data }, steps] = [image, 255 / (high - low)];
  for (let pixel = 0; pixel < values.length; pixel++) {
    const value = values[pixel];
    const entry = 4 * Math.max(0, Math.min(255, ((value - low) * steps + 0.5) | 0));
    data[4 * pixel] = colours[entry];
    data[4 * pixel + 1] = colours[entry + 1];
    data[4 * pixel + 2] = colours[entry + 2];
    data[4 * pixel + 3] = Number.isNaN(value) ? 0 : colours[entry + 3];
  }
  return image;
}

/** Like `colourise`, but clear where there is no pollutant. */
export function colourisePlume(values: Float32Array, scale: Scale, { data }: ImageData): void {
  const {
    colours,
    range: [low, high],
    logarithmic,
  } = scale;
  const [least, opacity] = logarithmic ? [10 ** low, 255 * WIDE_OPACITY] : [low, 255];
  for (let pixel = 0; pixel < values.length; pixel++) {
    const value = values[pixel];
    const share = value > least ? ((logarithmic ? Math.log10(value) : value) - low) / (high - low) : 0;
    const entry = 4 * Math.min(255, (255 * share + 0.5) | 0);
    data[4 * pixel] = colours[entry];
    data[4 * pixel + 1] = colours[entry + 1];
    data[4 * pixel + 2] = colours[entry + 2];
    data[4 * pixel + 3] = opacity * Math.min(1, share / OPAQUE_FROM);
  }
}

/** Paints negative values red, over a plume's image. */
export function markUndershoots(values: Float32Array, peak: number, { data }: ImageData): void {
  const opacity = -255 / (UNDERSHOOT_OPAQUE_FROM * peak);
  for (let pixel = 0; pixel < values.length; pixel++)
    if (values[pixel] < 0) data.set([230, 20, 30, values[pixel] * opacity], 4 * pixel);
}

/** Adds `weight` times the concentration at a share of the end time, between the two nearest frames. */
export function addPlume(
  { times, units, plume }: Picture,
  share: number,
  weight: number,
  sum: Float32Array,
): Float32Array {
  const time = share * times[times.length - 1];
  const frame = Math.max(
    0,
    Math.min(
      times.length - 2,
      times.findLastIndex((start) => start <= time),
    ),
  );
  const along = (time - times[frame]) / (times[frame + 1] - times[frame]);
  const [early, late] = [weight * (1 - along) * units[frame], weight * along * units[frame + 1]];
  for (let pixel = 0, at = frame * sum.length; pixel < sum.length; pixel++, at++)
    sum[pixel] += early * plume[at] + late * plume[at + sum.length];
  return sum;
}

/** The canvas's pixels to one of the layout. */
export function densityOf({ canvas }: CanvasRenderingContext2D): number {
  return Number(canvas.dataset.density ?? 1);
}

let scratch: HTMLCanvasElement | undefined;

/** Stretches an image over the whole canvas. */
export function drawImage(context: CanvasRenderingContext2D, image: ImageData, smooth: boolean): void {
  scratch ??= document.createElement("canvas");
  if (scratch.width !== image.width || scratch.height !== image.height)
    [scratch.width, scratch.height] = [image.width, image.height];
  scratch.getContext("2d")?.putImageData(image, 0, 0);
  context.imageSmoothingEnabled = smooth;
  context.drawImage(scratch, 0, 0, context.canvas.width, context.canvas.height);
}

/** `width` is in CSS pixels. */
export function drawLines(context: CanvasRenderingContext2D, lines: Float32Array, colour: string, width: number): void {
  const { canvas } = context;
  [context.strokeStyle, context.lineWidth, context.lineJoin] = [colour, width * densityOf(context), "round"];
  context.beginPath();
  for (let at = 0, drawing = false; at < lines.length; at += 2) {
    const [x, y] = [lines[at] * canvas.width, lines[at + 1] * canvas.height];
    if (drawing) context.lineTo(x, y);
    else context.moveTo(x, y);
    drawing = !Number.isNaN(x);
  }
  context.stroke();
}

/** A white dot, or a label, kept inside the canvas. `size` is its radius in CSS pixels. */
export function drawMarker(context: CanvasRenderingContext2D, point: Pair, text: string, size = 8): void {
  const [{ width, height }, unit] = [context.canvas, densityOf(context)];
  [context.font, context.textAlign, context.textBaseline] = [`${12 * unit}px sans-serif`, "center", "middle"];
  const radius = size * unit;
  const half = text ? Math.max(radius, context.measureText(text).width / 2 + 3 * unit) : radius;
  const [x, y] = [
    Math.max(half, Math.min(width - half, point[0] * width)),
    Math.max(radius, Math.min(height - radius, point[1] * height)),
  ];
  [context.fillStyle, context.strokeStyle, context.lineWidth] = ["#fff", "#111", Math.min(unit, radius / 3)];
  context.beginPath();
  context.roundRect(x - half, y - radius, 2 * half, 2 * radius, radius);
  context.fill();
  context.stroke();
  context.fillStyle = "#111";
  context.fillText(text, x, y);
}

/** The pixel under a point given as shares of the width and height, from the top left. */
export function pixelAt([width, height]: Pair, [x, y]: Pair): number {
  return Math.min(height - 1, Math.floor(y * height)) * width + Math.min(width - 1, Math.floor(x * width));
}

/** The same point in the domain's coordinates. */
export function placeAt([low, high]: [Pair, Pair], [x, y]: Pair): Pair {
  return [low[0] + x * (high[0] - low[0]), high[1] - y * (high[1] - low[1])];
}
