// Which maps a scenario has, each with its title and its colours.
import type { Texts } from "../../languages/texts.ts";
import type { MapKind, RunResult } from "../../runtime/results.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import { COLOURS, type Scale, extent } from "../draw/colours.ts";
import { soilRange } from "../draw/painters.ts";
import { outlineInMaps, pixelsInside } from "../state/domain-outline.ts";
import { isRagged } from "../state/scenario-tools.ts";
import { amount, headed, unitOf } from "../state/units.ts";

/** Of the variance. */
const LEAST_WORTH = 0.1;

type AnyMap = RunResult["map"] | RunResult["soil_map"];

interface Layer {
  kind: MapKind;
  title: string;
  unit: string;
  isChance: boolean;
  scale: Scale;
  /** These three are missing until there are samples. */
  map?: AnyMap;
  values?: number[] | null;
  errors?: number[] | null;
}

/** A result has 0 where there is no domain. Of a concentration, a pixel that only reaches into it has a value. */
function withoutOutside(scenario: Scenario, map: AnyMap, values?: number[] | null): Layer["values"] {
  if (!map || !values || !(isRagged(scenario) || scenario.outputs.window)) return values;
  const inside = "inside" in map ? map.inside : pixelsInside(outlineInMaps(scenario), map.shape);
  return values.map((value, pixel) => (inside[pixel] || map.mean[pixel] !== 0 ? value : NaN));
}

export function layersOf(scenario: Scenario, result: RunResult | undefined, t: Texts): Layer[] {
  const { outputs, permeability } = scenario;
  // If every sample has failed, the maps' zeros mean nothing.
  const hasNoWeight = result?.levels[0].effective_samples === 0;
  const concentration = unitOf(scenario, "C");
  const maps: Record<MapKind, [map: AnyMap, name: string, unit?: string]> = {
    concentration: [result?.map, t.concentrationWord, concentration],
    exceedance: [result?.exceedance_map, t.chanceWord],
    capture: [result?.capture_map, t.chanceWord],
    soil: [result?.soil_map, "ln κ"],
    head: [result?.head_map, t.headWord, unitOf(scenario, "L")],
    "borehole-worth": [result?.worth?.borehole, t.shareOfVariance],
    "head-worth": [result?.worth?.head, t.shareOfVariance],
  };
  const layer = (
    title: string,
    kind: MapKind,
    isSpread: boolean,
    own?: (values: number[]) => Partial<Scale>,
  ): Layer => {
    const [map, name, unit = ""] = maps[kind];
    const values = hasNoWeight ? null : withoutOutside(scenario, map, isSpread ? map?.standard_deviation : map?.mean);
    const scale = {
      label: headed(name, unit),
      colours: COLOURS.map,
      range: extent([0, extent(values ?? [])[1]]),
      ...own?.(values ?? []),
    };
    return {
      kind,
      title,
      unit,
      isChance: false,
      scale,
      map,
      values,
      errors: isSpread ? map?.standard_deviation_error : map?.standard_error,
    };
  };
  const chances = (title: string, kind: MapKind) => ({
    ...layer(title, kind, false, () => ({ range: [0, 1] })),
    isChance: true,
  });
  // The soil's scales are the prior's, so that the maps can be compared as the measurements come in.
  const ofSoil = (values: number[]) => ({ colours: COLOURS.soil, range: soilRange(scenario, 1) ?? extent(values) });
  // One scale for both, on which a worthless map stays pale.
  const best = extent([
    LEAST_WORTH,
    ...(result?.worth ? [result.worth.borehole, result.worth.head] : []).map(({ mean }) => extent(mean)[1]),
  ])[1];
  const ofWorth = (): Partial<Scale> => ({ range: [0, best] });
  const deviation = permeability.kind === "lognormal" && !permeability.regions && Math.sqrt(permeability.log_variance);
  const { capture_map: capture, exceedance_map: exceedance } = outputs;
  return [
    capture &&
      chances(
        t.captureMapTitle({ well: capture.well + 1, time: amount(t.exact(capture.time), unitOf(scenario, "T")) }),
        "capture",
      ),
    exceedance &&
      chances(t.exceedanceMapTitle({ limit: amount(t.exact(exceedance.limit), concentration) }), "exceedance"),
    outputs.map && layer(t.meanAtEnd, "concentration", false),
    outputs.map && layer(t.standardDeviation, "concentration", true),
    outputs.soil_map && layer(t.meanOfLnKMap, "soil", false, ofSoil),
    outputs.soil_map && layer(t.deviationOfLnKMap, "soil", true, () => (deviation ? { range: [0, deviation] } : {})),
    outputs.head_map &&
      layer(t.meanHeadMap, "head", false, (values) => ({
        colours: COLOURS.head,
        range: extent(values),
      })),
    outputs.head_map && layer(t.deviationOfHeadMap, "head", true),
    outputs.worth && layer(t.worthOfBorehole, "borehole-worth", false, ofWorth),
    outputs.worth && layer(t.worthOfHead, "head-worth", false, ofWorth),
  ].filter((one) => !!one);
}
