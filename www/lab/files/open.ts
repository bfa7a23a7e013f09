// Users' files, in and out. If one is no good, the laboratory stays as it was.
import { MAX_BYTES } from "../../generated/facts.ts";
import { readScenario } from "../../runtime/api.ts";
import { messageOf } from "../../runtime/errors.ts";
import type { Account, ImportOptions, Purpose, Variogram } from "../../runtime/imports.ts";
import { Remote } from "../../runtime/remote.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import { Viewer } from "../../runtime/viewer.ts";
import type { Session } from "../state/session.ts";
import { decode, resultIn } from "./result-file.ts";

/** Its module is downloaded when the first file comes. */
const filesViewer = new Viewer(() => Remote.start("files", "full"));
const FILE_SECONDS = 120;

/** A scenario with a file in it, which is not yet the session's. */
export interface Preview {
  name: string;
  scenario: Scenario;
  account: Account;
  variogram: Variogram | null;
  /** The files that came with it, and are no part of it. */
  rest: File[];
}

function checkSize(files: File[]): void {
  if (files.reduce((sum, file) => sum + file.size, 0) > MAX_BYTES)
    throw new Error(`${files.length > 1 ? "together the files are" : "it is"} larger than the limit of 96 MiB`);
}

const bytesOf = async (file: Blob) => new Uint8Array(await file.arrayBuffer());
const startOf = async (file: File, bytes = 4096) => decode(await bytesOf(file.slice(0, bytes)));

/** A file that is only named like a mesh counts too, so that its preview says what is wrong with it. */
export async function isMesh(file: File): Promise<boolean> {
  if (/\.msh(\.gz)?$/i.test(file.name)) return true;
  const bytes = await bytesOf(file);
  return filesViewer.run(FILE_SECONDS, (remote) => remote.call("isMesh", bytes));
}

/** Puts the first of the files into the scenario `source`. It may name the others. */
export async function previewImport(
  source: string,
  [file, ...others]: File[],
  purpose: Purpose,
  options: ImportOptions,
  signal: AbortSignal,
): Promise<Preview> {
  const named = async (other: File): Promise<[string, Uint8Array]> => [other.name, await bytesOf(other)];
  const [bytes, beside] = [await bytesOf(file), await Promise.all(others.map(named))];
  const [json, account, variogram, included] = await filesViewer.run(
    FILE_SECONDS,
    (remote) => remote.call("importFile", new TextEncoder().encode(source), bytes, beside, purpose, options),
    signal,
  );
  const rest = others.filter(({ name }) => !included.includes(name));
  account.unused.push(...rest.map(({ name }) => `the file ${name}, which is next`));
  return { name: file.name, scenario: JSON.parse(json) as Scenario, account, variogram, rest };
}

export function adopt(session: Session, { name, scenario, account, rest }: Preview): void {
  session.replace(scenario);
  session.update({
    notice: (t) => [t.opened({ name }), ...account.doubts].join("\n"),
    view: "soil",
    level: undefined,
    files: rest.length > 0 ? rest : undefined,
  });
}

/** Those that no other one names come first. */
async function inOrder(files: File[]): Promise<File[]> {
  const texts = files.length > 1 ? await Promise.all(files.map((file) => startOf(file, 2 ** 20))) : [];
  const isNamed = (file: File) => texts.some((text, k) => files[k] !== file && text.includes(file.name));
  return [...files.filter((file) => !isNamed(file)), ...files.filter(isNamed)];
}

async function openScenario(session: Session, file: File): Promise<void> {
  const before = session.edits;
  const bytes = await bytesOf(file);
  const result = resultIn(decode(bytes));
  const scenario = await readScenario(result?.scenario ?? bytes);
  if (session.edits !== before) throw new Error("it would undo the change that you made meanwhile. Open it again.");
  if (result) session.show({ ...result, scenario });
  else session.replace(scenario);
  session.update({ notice: (t) => t.opened({ name: file.name }), ...(result && { view: "estimate" }) });
}

/** A scenario or a result opens at once. Anything else waits to be given a purpose and looked at. */
export async function openFiles(session: Session, files: File[]): Promise<void> {
  session.update({ notice: (t) => t.reading({ name: files[0].name }), touring: false, files: undefined });
  let current = files[0];
  try {
    checkSize(files);
    const isScenario = async (file: File) => /\.json$/i.test(file.name) || /^\s*\{/.test(await startOf(file));
    const scenario = files[(await Promise.all(files.map(isScenario))).indexOf(true)] as File | undefined;
    if (scenario) await openScenario(session, (current = scenario));
    else session.update({ notice: undefined });
    const data = await inOrder(files.filter((file) => file !== scenario));
    session.update({ files: data.length > 0 ? data : undefined });
  } catch (error) {
    session.update({ notice: (t) => t.notOpened({ name: current.name, why: messageOf(error) }) });
  }
}

/** The files for one soil; `name`'s ending picks the format. */
export function exportSolution({ text, sample }: Session, level: number, name: string) {
  const source = new TextEncoder().encode(text);
  return filesViewer.run(FILE_SECONDS, (remote) => remote.call("exportSolution", source, level, sample, name, 16));
}
