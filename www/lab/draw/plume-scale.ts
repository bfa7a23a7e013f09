// The scale on which a plume stays in sight.
import type { Picture } from "../../runtime/picture.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import { peakConcentration } from "../state/scenario-tools.ts";

const DECADES = 3;
/** A frame's unit is 2.5 times its peak over the largest 16-bit number; see src/views/picture.rs. */
const UNITS_A_PEAK = 32767 / 2.5;

/**
 * `peak` is the strongest source, or a tenth, a hundredth and so on of it where the water dilutes it at once.
 * A plume that disperses or decays fades by orders of magnitude, so its scale is logarithmic.
 */
export function plumeScale(
  scenario: Scenario,
  { units }: Picture,
): { peak: number; range: [number, number]; logarithmic: boolean } {
  const [source, seen] = [peakConcentration(scenario), UNITS_A_PEAK * Math.max(...units)];
  const dilution = Math.floor(Math.log10(source / seen) + 0.3);
  const peak = dilution > 0 && dilution < 30 ? source / 10 ** dilution : source;
  const { dispersivity, diffusion, decay } = scenario.transport;
  const logarithmic = [dispersivity, diffusion, decay].flat().some(Boolean);
  return { peak, logarithmic, range: logarithmic ? [Math.log10(peak) - DECADES, Math.log10(peak)] : [0, peak] };
}
