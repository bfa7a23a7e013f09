// Perceptually uniform colour maps, as tables of 256 RGBA colours.
import { rgb } from "d3-color";
import { interpolateLab } from "d3-interpolate";
import { interpolateViridis, interpolateYlOrRd } from "d3-scale-chromatic";

export type ColourMap = Uint8ClampedArray;

function table(colourAt: (share: number) => string): ColourMap {
  const colours = Array.from({ length: 256 }, (_, entry) => rgb(colourAt(entry / 255)));
  return Uint8ClampedArray.from(colours.flatMap(({ r, g, b, opacity }) => [r, g, b, 255 * opacity]));
}

/** It fades to a faint grey at zero, and so suits a light page and a dark one. */
function difference(share: number): string {
  const size = Math.abs(2 * share - 1);
  const colour = rgb(interpolateLab("#808080", share < 0.5 ? "#1f74d8" : "#e0402e")(Math.min(1, 4 * size)));
  return colour.copy({ opacity: 0.1 + 0.9 * size }).formatRgb();
}

// A straight line in CIELAB has even steps by construction.
export const COLOURS = {
  // From dark clay to pale sand.
  soil: table(interpolateLab("#553a22", "#fdf1d2")),
  plume: table(interpolateLab("#3ec3f0", "#10209a")),
  head: table(interpolateViridis),
  // The plume over the head, whose blues would hide the usual one.
  warmPlume: table(interpolateLab("#ffe3e0", "#d4113a")),
  // Light at zero, and never so dark that a contour is lost.
  map: table((share) => interpolateYlOrRd(0.85 * share)),
  difference: table(difference),
};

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

/** The leading digits that all values of a range may share, as heads above sea level do. */
export function sharedDigits([low, high]: [number, number]): number {
  return high > low ? Math.max(0, Math.floor(Math.log10(Math.max(-low, high) / (high - low)))) : 0;
}
