// From values to positions, with ticks at round numbers.
import { ticks } from "d3-array";
import { extent } from "./colours.ts";

export interface Axis {
  label: string;
  logarithmic?: boolean;
  /** Ticks at whole numbers only. */
  whole?: boolean;
  /** Fitted to the data if left out. */
  range?: [number, number];
}

export interface AxisScale {
  place: (value: number) => number;
  ticks: number[];
}

export function scaleFor(axis: Axis, values: number[], [start, end]: [number, number], tickCount: number): AxisScale {
  const transform = axis.logarithmic ? Math.log10 : (value: number) => value;
  let [low, high] = extent((axis.range ?? values).map(transform).filter(Number.isFinite));
  if (axis.whole) [low, high] = [low - 0.3, high + 0.3];
  else if (axis.logarithmic && !axis.range)
    [low, high] = [low - Math.max(0.15, (0.9 - high + low) / 2), high + Math.max(0.15, (0.9 - high + low) / 2)];
  else if (!axis.range) [low, high] = [low - 0.04 * (high - low), high + 0.04 * (high - low)];
  const place = (value: number) => start + ((transform(value) - low) / (high - low)) * (end - start);
  if (!axis.logarithmic)
    return { place, ticks: ticks(low, high, tickCount).filter((tick) => !axis.whole || Number.isInteger(tick)) };
  const decades = ticks(
    Math.floor(low),
    Math.ceil(high),
    Math.min(tickCount + 1, Math.ceil(high) - Math.floor(low)),
  ).filter(Number.isInteger);
  const multiples =
    high - low < 0.7 ? [1, 1.5, 2, 3, 5, 7] : high - low < 1.3 ? [1, 2, 5] : high - low < 2.2 ? [1, 3] : [1];
  const candidates = decades.flatMap((decade) => multiples.map((multiple) => Number(`${multiple}e${decade}`)));
  return { place, ticks: candidates.filter((tick) => Math.log10(tick) >= low && Math.log10(tick) <= high) };
}
