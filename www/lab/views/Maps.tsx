// The maps of an answer: the concentration's mean and spread, and the chances of exceedance and of capture.
import { useMemo } from "preact/hooks";
import type { RunResult } from "../../runtime/results.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import type { ViewProps } from "../controls/SoilControls.tsx";
import { extent } from "../draw/colours.ts";
import { Field } from "../draw/Field.tsx";
import { figure, short } from "../draw/format.ts";
import { mapPainter } from "../draw/painters.ts";
import { download } from "../files/download.ts";
import { matrixCsv } from "../files/tables.ts";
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

function layersOf(scenario: Scenario, result?: RunResult): Layer[] {
  const [{ outputs }, unit, map] = [scenario, unitOf(scenario, "C"), result?.map];
  const scale = { label: headed("concentration", unit) };
  const chances = (title: string, map: RunResult["map"] | undefined): Layer => ({
    title,
    scale: { label: "chance", most: 1 },
    map,
    values: map?.mean,
    errors: map?.standard_error,
  });
  const { capture_map: capture, exceedance_map: exceedance } = outputs;
  return [
    capture &&
      chances(
        `Chance that water reaches well ${capture.well + 1} within ${amount(capture.time, unitOf(scenario, "T"))}`,
        result?.capture_map,
      ),
    exceedance && chances(`Chance of over ${amount(exceedance.limit, unit)} at the end`, result?.exceedance_map),
    outputs.map && { title: "Mean at the end", scale, map, values: map?.mean, errors: map?.standard_error },
    outputs.map && {
      title: "Standard deviation",
      scale,
      map,
      values: map?.standard_deviation,
      errors: map?.standard_deviation_error,
    },
  ].filter((layer) => !!layer);
}

/** The land that a cautious, an even and a bold rule would mark. */
function zones(scenario: Scenario, chances: number[]): string {
  const [width, height] = sizeOf(scenario);
  const areas = [0.05, 0.5, 0.95].map((least) => {
    const area = (chances.filter((chance) => chance > least).length * width * height) / chances.length;
    return `${100 * least}% on ${amount(short(Number(area.toPrecision(2))), unitOf(scenario, "L²"))}`;
  });
  return `Over ${areas.join(", ")}. `;
}

export function Maps({ session, scenario }: ViewProps) {
  const { result } = session.estimation;
  const layers = layersOf(scenario, result);
  const painters = useMemo(
    () =>
      layers.map(({ scale, map, values, errors }) =>
        map && values ? mapPainter(scenario, scale, map, values, errors ?? null) : undefined,
      ),
    [result, scenario],
  );
  if (!hasMap(scenario)) {
    return (
      <p class="note">
        This scenario asks for no map.{" "}
        <button type="button" class="no-print" onClick={() => session.edit(withMap(scenario))}>
          Add maps and run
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
          ? `Standard error up to ${figure(
              errors.reduce((a, b) => Math.max(a, b)),
              2,
            )}`
          : "\u00a0";
        const description = `${title}, over all soils${values ? `; at most ${figure(extent(values)[1])}` : ""}.`;
        const name = headed(title, scale.most ? "" : unitOf(scenario, "C"));
        return (
          <Field
            key={title}
            title={title}
            note={(values && scale.most ? zones(scenario, values) : "") + error}
            description={description}
            aspect={aspectOf(scenario)}
            painter={painters[k]}
            busy={!map}
            exports={values && map ? { CSV: () => download(name, "csv", matrixCsv(values, map.shape[0])) } : undefined}
          />
        );
      })}
    </div>
  );
}
