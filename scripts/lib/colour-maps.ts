// The page's perceptually uniform colour maps, worked out at build time to keep D3's out of the bundle.
import { rgb } from "d3-color";
import { interpolateLab } from "d3-interpolate";
import { interpolateMagma, interpolateViridis } from "d3-scale-chromatic";

/** It fades to a faint grey at zero, and so suits a light page and a dark one. */
function difference(share: number): string {
  const size = Math.abs(2 * share - 1);
  const colour = rgb(interpolateLab("#808080", share < 0.5 ? "#1f74d8" : "#e0402e")(Math.min(1, 4 * size)));
  return colour.copy({ opacity: 0.1 + 0.9 * size }).formatRgb();
}

// A straight line in CIELAB has even steps by construction.
const MAPS = {
  // From dark clay to pale sand.
  soil: interpolateLab("#553a22", "#fdf1d2"),
  plume: interpolateLab("#3ec3f0", "#10209a"),
  head: interpolateViridis,
  // The plume over the head, whose blues would hide the usual one.
  warmPlume: interpolateLab("#ffe3e0", "#d4113a"),
  map: interpolateMagma,
  difference,
};

/** Seventeen evenly spaced colours, as RGBA bytes, for each map. */
export function colourStops(): Record<string, number[][]> {
  const stops = (colourAt: (share: number) => string) =>
    Array.from({ length: 17 }, (_, stop) => rgb(colourAt(stop / 16))).map(({ r, g, b, opacity }) => [
      r,
      g,
      b,
      Math.round(255 * opacity),
    ]);
  return Object.fromEntries(Object.entries(MAPS).map(([name, colourAt]) => [name, stops(colourAt)]));
}
