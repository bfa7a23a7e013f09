// The maps of an answer: means and spreads, and the chances of exceedance and of capture.
import { useMemo } from "preact/hooks";
import type { Texts } from "../../languages/texts.ts";
import { messageOf } from "../../runtime/errors.ts";
import type { MapKind } from "../../runtime/results.ts";
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import type { ViewProps } from "../controls/SoilControls.tsx";
import { extent } from "../draw/colours.ts";
import { Field } from "../draw/Field.tsx";
import { CONTOURS, mapPainter } from "../draw/map-painter.ts";
import { download } from "../files/download.ts";
import { mapTable } from "../files/map-table.ts";
import { csvExport } from "../files/tables.ts";
import { exportMap } from "../files/workers.ts";
import { Annotations } from "../scene/marks.tsx";
import { ToolSurface } from "../scene/ToolSurface.tsx";
import { outlineInMaps } from "../state/domain-outline.ts";
import { withGroundMaps } from "../state/measurements.ts";
import { aspectOf, spanOf, windowOf, withMap } from "../state/scenario-tools.ts";
import { GAUGE } from "../state/session.ts";
import { amount, headed, unitOf } from "../state/units.ts";
import { layersOf } from "./map-layers.ts";

/** The land within each contour. */
function zones(scenario: Scenario, chances: number[], t: Texts): string {
  const [width, height] = spanOf(windowOf(scenario));
  const areas = CONTOURS.map((least) => {
    const area = (chances.filter((chance) => chance > least).length * width * height) / chances.length;
    return t.zone({ percent: 100 * least, area: amount(t.short(Number(area.toPrecision(2))), unitOf(scenario, "L²")) });
  });
  return `${t.zones({ zones: areas.join(", ") })} `;
}

export function Maps({ session, scenario }: ViewProps) {
  const t = useTexts();
  const { result } = session.estimation;
  const layers = useMemo(() => layersOf(scenario, result, t), [result, scenario, t]);
  const painters = useMemo(
    () =>
      layers.map(({ map, values, ...layer }) =>
        map && values
          ? mapPainter({ ...layer, shape: map.shape, bounds: map.bounds, values, outline: outlineInMaps(scenario) }, t)
          : undefined,
      ),
    [layers],
  );
  if (layers.length === 0) {
    return (
      <p class="note">
        {t.noMap}{" "}
        <button
          type="button"
          class="no-print"
          onClick={() => session.change(scenario.measurements ? withGroundMaps : withMap)}
        >
          {t.addMapsAndRun}
        </button>
      </p>
    );
  }
  const frame = windowOf(scenario);
  const aspect = aspectOf(scenario, frame);
  // A map without a unit of length lies nowhere on earth.
  const suitsAGis = !!(scenario.units?.length ?? scenario.units?.epsg ?? scenario.flow.aquifer);
  const aboutWorth = (kind: MapKind) => {
    const error = amount(t.figure(result?.worth?.head_error, 2), unitOf(scenario, "L"));
    if (!result?.worth || !kind.endsWith("worth")) return "";
    return `${kind === "head-worth" ? t.aboutWorthOfHead({ error }) : t.aboutWorth} `;
  };
  const annotate = (size: Pair) => (
    <>
      <Annotations scenario={scenario} size={size} frame={frame} />
      {session.tool === GAUGE && scenario.truth && !scenario.outputs.window && (
        <ToolSurface
          session={session}
          scenario={scenario}
          tool={GAUGE}
          isInside={(share) => share.every((part) => part > 0 && part < 1)}
        />
      )}
    </>
  );
  return (
    <div class={layers.length === 1 ? "single" : aspect > 2 ? "columns" : "maps"} style={{ "--aspect": aspect }}>
      {layers.map(({ kind, title, unit, isChance, map, values, errors }, k) => {
        const error = errors
          ? t.errorUpTo({
              error: t.figure(
                errors.reduce((a, b) => Math.max(a, b)),
                2,
              ),
            })
          : "\u00a0";
        const description = t.mapDescription({ title, most: t.figure(values && extent(values)[1]) });
        const save = () =>
          map &&
          csvExport(
            mapTable(headed(title, unit), scenario, map, [
              [headed(title, unit), values],
              [headed("standard_error", unit), errors],
            ]),
          ).CSV();
        const saveLayer = (ending: "tif" | "geojson") => () =>
          void exportMap(session.text, kind, map ?? {}, ending).then(
            (bytes) => download(`${kind} map`, ending, new Blob([bytes])),
            (error: unknown) => session.update({ notice: (t) => t.mapNotSaved({ why: messageOf(error) }) }),
          );
        const forGis = suitsAGis && { GeoTIFF: saveLayer("tif"), ...(isChance && { GeoJSON: saveLayer("geojson") }) };
        return (
          <Field
            key={title}
            title={title}
            note={(values && isChance ? zones(scenario, values, t) : "") + aboutWorth(kind) + error}
            description={description}
            aspect={aspect}
            painter={painters[k]}
            busy={!map}
            annotate={annotate}
            exports={values ? { CSV: save, ...forGis } : undefined}
          />
        );
      })}
    </div>
  );
}
