// Users' files, in and out. If one is no good, the laboratory stays as it was.
import { readScenario } from "../../runtime/api.ts";
import { messageOf } from "../../runtime/errors.ts";
import { Remote } from "../../runtime/remote.ts";
import type { ImportOptions, Purpose } from "../../runtime/service.ts";
import { Viewer } from "../../runtime/viewer.ts";
import type { Session } from "../state/session.ts";
import { decode, resultIn } from "./result-file.ts";

/** As in src/scenario/mod.rs. */
const MAX_BYTES = 96 * 2 ** 20;

/** Its module is downloaded only when a file needs it. */
const filesViewer = new Viewer(() => Remote.start("files", "full"));
const FILE_SECONDS = 120;

async function bytesOf(file: File): Promise<Uint8Array> {
  if (file.size > MAX_BYTES) throw new Error("it is larger than the limit of 96 MiB");
  return new Uint8Array(await file.arrayBuffer());
}

async function reportingFailure(session: Session, file: File, action: () => Promise<void>): Promise<void> {
  session.update({ notice: `Reading ${file.name}…`, touring: false });
  await action().catch((error: unknown) =>
    session.update({ notice: `${file.name} could not be opened: ${messageOf(error)}` }),
  );
}

/** Puts a mesh, a raster or boreholes into the present scenario. */
export function importFile(session: Session, file: File, purpose: Purpose, options: ImportOptions): Promise<void> {
  return reportingFailure(session, file, async () => {
    const [bytes, source] = [await bytesOf(file), new TextEncoder().encode(session.text)];
    const [scenario, notes] = await filesViewer.run(FILE_SECONDS, (remote) =>
      remote.call("importFile", source, bytes, purpose, options),
    );
    if (await session.open(scenario))
      session.update({
        notice: [`Opened ${file.name}.`, ...notes].join("\n"),
        view: "soil",
        level: undefined,
        file: undefined,
      });
  });
}

/** A scenario, a result or a mesh opens at once. Anything else waits to be given a purpose. */
export function openFile(session: Session, file: File): Promise<void> {
  return reportingFailure(session, file, async () => {
    const bytes = await bytesOf(file);
    const start = decode(bytes.subarray(0, 4096));
    if (start.includes("$MeshFormat") || /\.msh$/i.test(file.name))
      return importFile(session, file, "mesh", { bottom_first: false, decimal_comma: false });
    if (!/^\s*\{/.test(start) && !/\.json$/i.test(file.name)) return session.update({ file, notice: undefined });
    const result = resultIn(decode(bytes));
    const scenario = await readScenario(result?.scenario ?? bytes);
    if (result) session.show({ ...result, scenario });
    else await session.open(scenario);
    session.update({ notice: `Opened ${file.name}.`, ...(result && { view: "estimate" }) });
  });
}

/** The files for one soil; `name`'s ending picks the format. */
export function exportSolution({ text, sample }: Session, level: number, name: string) {
  const source = new TextEncoder().encode(text);
  return filesViewer.run(FILE_SECONDS, (remote) => remote.call("exportSolution", source, level, sample, name, 16));
}
