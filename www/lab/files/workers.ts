// The core as the page reaches it, through its workers.
import { hasAutomaticSteps, readDraft, readScenario, run } from "../../runtime/api.ts";
import { Remote } from "../../runtime/remote.ts";
import type { MapKind } from "../../runtime/results.ts";
import { Viewer } from "../../runtime/viewer.ts";
import type { Core } from "../state/core.ts";
import { single } from "../state/pairing.ts";

/** Its module is downloaded when the first file comes. */
const filesViewer = new Viewer(() => Remote.start("files", "full"));
const FILE_SECONDS = 120;

const encode = (text: string) => new TextEncoder().encode(text);

export const WORKERS: Core = {
  readScenario: (source) => readScenario(source).then(single),
  readDraft: (source) => readDraft(source).then(single),
  hasAutomaticSteps,
  run,
  isMesh: (file) => filesViewer.run(FILE_SECONDS, (remote) => remote.call("isMesh", file)),
  isModel: (file) => filesViewer.run(FILE_SECONDS, (remote) => remote.call("isModel", file)),
  importFile: (scenario, file, others, purpose, options, signal) =>
    filesViewer.run(
      FILE_SECONDS,
      (remote) => remote.call("importFile", encode(scenario), file, others, purpose, options),
      signal,
    ),
};

/** The files for one soil; `name`'s ending picks the format. */
export function exportSolution(scenario: string, level: number, sample: number, name: string) {
  return filesViewer.run(FILE_SECONDS, (remote) =>
    remote.call("exportSolution", encode(scenario), level, sample, name, 16),
  );
}

/** One of a result's maps, for a GIS. */
export function exportMap(scenario: string, kind: MapKind, map: object, ending: "tif" | "geojson") {
  return filesViewer.run(FILE_SECONDS, (remote) =>
    remote.call("exportMap", encode(scenario), kind, map, `map.${ending}`),
  );
}
