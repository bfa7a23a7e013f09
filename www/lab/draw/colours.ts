// Perceptually uniform colour maps, as tables of 256 RGBA colours.
import stops from "inline:colours";

export type ColourMap = Uint8ClampedArray;

function table(colours: number[][]): ColourMap {
  return Uint8ClampedArray.from({ length: 4 * 256 }, (_, entry) => {
    const position = (Math.floor(entry / 4) / 255) * (colours.length - 1);
    const [from, to] = [colours[Math.floor(position)][entry % 4], colours[Math.ceil(position)][entry % 4]];
    return from + (position % 1) * (to - from);
  });
}

export const COLOURS = Object.fromEntries(
  Object.entries(stops).map(([name, colours]) => [name, table(colours)]),
) as Record<keyof typeof stops, ColourMap>;

export interface Scale {
  label: string;
  colours: ColourMap;
  range: [number, number];
  /** The values are logarithms to base 10. */
  logarithmic?: boolean;
}

export function gradientStops(colours: ColourMap): string[] {
  return Array.from({ length: 18 }, (_, stop) => {
    const [red, green, blue, opacity] = colours.subarray(4 * 15 * stop);
    return `rgb(${red} ${green} ${blue} / ${opacity / 255})`;
  });
}

/** The least and greatest value, passing over NaN, and pulled apart if they are equal. */
export function extent(values: Iterable<number>): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  if (low > high) return [0, 1];
  const margin = high - low > 1e-7 * Math.abs(high) ? 0 : Math.abs(high) / 2 || 0.5;
  return [low - margin, high + margin];
}
