// The maps of an answer: the concentration's mean and spread, and the chances of exceedance and of capture.
import { useMemo } from "preact/hooks";
import type { Texts } from "../../languages/texts.ts";
import type { RunResult } from "../../runtime/results.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import type { ViewProps } from "../controls/SoilControls.tsx";
import { extent } from "../draw/colours.ts";
import { Field } from "../draw/Field.tsx";
import { mapPainter } from "../draw/painters.ts";
import { download } from "../files/download.ts";
import { matrixCsv } from "../files/tables.ts";
import { Annotations } from "../scene/marks.tsx";
import { aspectOf, hasMap, sizeOf, withMap } from "../state/scenario-tools.ts";
import { amount, headed, unitOf } from "../state/units.ts";

interface Layer {
  title: string;
  scale: { label: string; most?: number };
  /** These three are missing until there are samples. */
  map?: RunResult["map"];
  values?: number[] | null;
  errors?: number[] | null;
}

function layersOf(scenario: Scenario, result: RunResult | undefined, t: Texts): Layer[] {
  const [{ outputs }, unit, map] = [scenario, unitOf(scenario, "C"), result?.map];
  const scale = { label: headed(t.concentrationWord, unit) };
  const chances = (title: string, map: RunResult["map"] | undefined): Layer => ({
    title,
    scale: { label: t.chanceWord, most: 1 },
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
    outputs.map && { title: t.meanAtEnd, scale, map, values: map?.mean, errors: map?.standard_error },
    outputs.map && {
      title: t.standardDeviation,
      scale,
      map,
      values: map?.standard_deviation,
      errors: map?.standard_deviation_error,
    },
  ].filter((layer) => !!layer);
}

/** The land that a cautious, an even and a bold rule would mark. */
function zones(scenario: Scenario, chances: number[], t: Texts): string {
  const [width, height] = sizeOf(scenario);
  const areas = [0.05, 0.5, 0.95].map((least) => {
    const area = (chances.filter((chance) => chance > least).length * width * height) / chances.length;
    return t.zone({ percent: 100 * least, area: amount(t.short(Number(area.toPrecision(2))), unitOf(scenario, "L²")) });
  });
  return `${t.zones({ zones: areas.join(", ") })} `;
}

export function Maps({ session, scenario }: ViewProps) {
  const t = useTexts();
  const { result } = session.estimation;
  const layers = layersOf(scenario, result, t);
  const painters = useMemo(
    () =>
      layers.map(({ scale, map, values, errors }) =>
        map && values ? mapPainter(scale, map, values, errors ?? null, t) : undefined,
      ),
    [result, scenario, t],
  );
  if (!hasMap(scenario)) {
    return (
      <p class="note">
        {t.noMap}{" "}
        <button type="button" class="no-print" onClick={() => session.edit(withMap(scenario))}>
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
      {layers.map(({ title, scale, map, values, errors }, k) => {
        const error = errors
          ? t.errorUpTo({
              error: t.figure(
                errors.reduce((a, b) => Math.max(a, b)),
                2,
              ),
            })
          : "\u00a0";
        const description = t.mapDescription({ title, most: t.figure(values && extent(values)[1]) });
        const name = headed(title, scale.most ? "" : unitOf(scenario, "C"));
        return (
          <Field
            key={title}
            title={title}
            note={(values && scale.most ? zones(scenario, values, t) : "") + error}
            description={description}
            aspect={aspectOf(scenario)}
            painter={painters[k]}
            busy={!map}
            annotate={(size) => <Annotations scenario={scenario} size={size} />}
            exports={values && map ? { CSV: () => download(name, "csv", matrixCsv(values, map.shape[0])) } : undefined}
          />
        );
      })}
    </div>
  );
}
