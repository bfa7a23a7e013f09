// The maps of an answer: the concentration's mean and spread, and the chances of exceedance and of capture.
import { useMemo } from "preact/hooks";
import type { Texts } from "../../languages/texts.ts";
import type { RunResult } from "../../runtime/results.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import type { ViewProps } from "../controls/SoilControls.tsx";
import { extent } from "../draw/colours.ts";
import { Field } from "../draw/Field.tsx";
import { CONTOURS, mapPainter } from "../draw/map-painter.ts";
import { mapTable } from "../files/map-table.ts";
import { csvExport } from "../files/tables.ts";
import { Annotations } from "../scene/marks.tsx";
import { outlineOf, pixelsInside } from "../state/domain-outline.ts";
import { aspectOf, hasMap, isRagged, sizeOf, withMap } from "../state/scenario-tools.ts";
import { amount, headed, unitOf } from "../state/units.ts";

interface Layer {
  title: string;
  label: string;
  isChance: boolean;
  /** These three are missing until there are samples. */
  map?: RunResult["map"];
  values?: number[] | null;
  errors?: number[] | null;
}

function layersOf(scenario: Scenario, result: RunResult | undefined, t: Texts): Layer[] {
  const [{ outputs }, unit, map] = [scenario, unitOf(scenario, "C"), result?.map];
  const scale = { label: headed(t.concentrationWord, unit), isChance: false };
  const chances = (title: string, map: RunResult["map"] | undefined): Layer => ({
    title,
    label: t.chanceWord,
    isChance: true,
    map,
    values: map?.mean,
    errors: map?.standard_error,
  });
  const { capture_map: capture, exceedance_map: exceedance } = outputs;
  return [
    capture &&
      chances(
        t.captureMapTitle({ well: capture.well + 1, time: amount(t.exact(capture.time), unitOf(scenario, "T")) }),
        result?.capture_map,
      ),
    exceedance &&
      chances(t.exceedanceMapTitle({ limit: amount(t.exact(exceedance.limit), unit) }), result?.exceedance_map),
    outputs.map && { title: t.meanAtEnd, ...scale, map, values: map?.mean, errors: map?.standard_error },
    outputs.map && {
      title: t.standardDeviation,
      ...scale,
      map,
      values: map?.standard_deviation,
      errors: map?.standard_deviation_error,
    },
  ].filter((layer) => !!layer);
}

/** A result has 0 where there is no domain. A pixel that only reaches into it may have a value. */
function withoutOutside(scenario: Scenario, layer: Layer): Layer {
  const { map, values } = layer;
  if (!map || !values || !isRagged(scenario)) return layer;
  const inside = pixelsInside(outlineOf(scenario), map.shape);
  return { ...layer, values: values.map((value, pixel) => (inside[pixel] || map.mean[pixel] !== 0 ? value : NaN)) };
}

/** The land within each contour. */
function zones(scenario: Scenario, chances: number[], t: Texts): string {
  const [width, height] = sizeOf(scenario);
  const areas = CONTOURS.map((least) => {
    const area = (chances.filter((chance) => chance > least).length * width * height) / chances.length;
    return t.zone({ percent: 100 * least, area: amount(t.short(Number(area.toPrecision(2))), unitOf(scenario, "L²")) });
  });
  return `${t.zones({ zones: areas.join(", ") })} `;
}

export function Maps({ session, scenario }: ViewProps) {
  const t = useTexts();
  const { result } = session.estimation;
  const layers = useMemo(
    () => layersOf(scenario, result, t).map((layer) => withoutOutside(scenario, layer)),
    [result, scenario, t],
  );
  const painters = useMemo(
    () =>
      layers.map(({ map, values, ...layer }) =>
        map && values
          ? mapPainter({ ...layer, shape: map.shape, bounds: map.bounds, values, outline: outlineOf(scenario) }, t)
          : undefined,
      ),
    [layers],
  );
  if (!hasMap(scenario)) {
    return (
      <p class="note">
        {t.noMap}{" "}
        <button type="button" class="no-print" onClick={() => session.change(withMap)}>
          {t.addMapsAndRun}
        </button>
      </p>
    );
  }
  return (
    <div
      class={layers.length === 1 ? "single" : aspectOf(scenario) > 2 ? "columns" : "maps"}
      style={{ "--aspect": aspectOf(scenario) }}
    >
      {layers.map(({ title, isChance, map, values, errors }, k) => {
        const error = errors
          ? t.errorUpTo({
              error: t.figure(
                errors.reduce((a, b) => Math.max(a, b)),
                2,
              ),
            })
          : "\u00a0";
        const description = t.mapDescription({ title, most: t.figure(values && extent(values)[1]) });
        const unit = isChance ? "" : unitOf(scenario, "C");
        const save = () =>
          map &&
          csvExport(
            mapTable(headed(title, unit), scenario, map, [
              [headed(title, unit), values],
              [headed("standard_error", unit), errors],
            ]),
          ).CSV();
        return (
          <Field
            key={title}
            title={title}
            note={(values && isChance ? zones(scenario, values, t) : "") + error}
            description={description}
            aspect={aspectOf(scenario)}
            painter={painters[k]}
            busy={!map}
            annotate={(size) => <Annotations scenario={scenario} size={size} />}
            exports={values ? { CSV: save } : undefined}
          />
        );
      })}
    </div>
  );
}
