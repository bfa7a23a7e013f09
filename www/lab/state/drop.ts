// Files that are opened together. They change the scenario all at once or not at all, and their
// order does not matter.
import { MAX_BYTES } from "../../generated/facts.ts";
import { messageOf } from "../../runtime/errors.ts";
import type { Account, ImportOptions, Purpose, Variogram } from "../../runtime/imports.ts";
import type { RunResult } from "../../runtime/results.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import { decode, resultIn } from "../files/result-file.ts";
import type { Core } from "./core.ts";
import { fromSimulation, isSimulation } from "./model-files.ts";
import { problemOf } from "./scenario-tools.ts";

/** Each needs those before it: boreholes are fitted around the trend, and that lies on the domain. Heads need a random soil. */
const STAGES: Record<Purpose, number> = {
  mesh: 0,
  raster: 1,
  trend: 1,
  top: 2,
  bottom: 3,
  porosity: 4,
  recharge: 5,
  boreholes: 6,
  heads: 7,
};

/** A model brings its domain, as a mesh does. */
const stageOf = ({ purpose, isModel }: Use) => STAGES[isModel ? "mesh" : purpose];

/** Why a drop was refused, and the file at fault. */
export class FileError extends Error {
  constructor(
    readonly file: string,
    cause: unknown,
  ) {
    super(messageOf(cause));
  }
}

export interface Drop {
  /** From a scenario or a result file among them. */
  opened?: { names: string[]; scenario: Scenario; result?: RunResult };
  /** The others, by name. */
  data: File[];
  /** Those of them that seem to be a part of another. */
  companions: File[];
  /** The one of them that is a MODFLOW 6 simulation, or a zip file with one. */
  model?: File;
}

export interface Use {
  file: File;
  purpose: Purpose;
  options: ImportOptions;
  isModel?: boolean;
}

/** A scenario with files in it, which is not yet the session's. */
export interface Preview {
  scenario: Scenario;
  accounts: [name: string, account: Account][];
  variogram?: Variogram;
  /** What the last file was used as. */
  purpose?: Purpose;
  /** The names of the files that others have included. */
  included: string[];
}

export const contentsOf = async (file: Blob) => new Uint8Array(await file.arrayBuffer());
const startOf = async (file: File, bytes: number) => decode(await contentsOf(file.slice(0, bytes)));

function blaming<T>(file: File, work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => Promise.reject(new FileError(file.name, error)));
}

async function readWhole(core: Core, file: File): Promise<{ name: string; scenario: Scenario; result?: RunResult }> {
  const bytes = await contentsOf(file);
  const result = resultIn(decode(bytes));
  const scenario = await core.readScenario(result?.scenario ?? bytes);
  return { name: file.name, scenario, result: result && { ...result, scenario } };
}

/** A scenario may come with its own result, which then stands for both. */
async function openedBy(core: Core, files: File[]): Promise<Drop["opened"]> {
  const all = await Promise.all(files.map((file) => blaming(file, readWhole(core, file))));
  const first = all.find(({ result }) => result) ?? all.at(0);
  if (!first) return undefined;
  const [other, third] = all.filter((one) => one !== first) as (typeof first | undefined)[];
  if (other && (third || other.result || !first.result || problemOf(other.scenario) !== problemOf(first.scenario)))
    throw new FileError(
      other.name,
      `it came with ${first.name}, and they are not one scenario and its result. Open them one by one.`,
    );
  return { ...first, names: all.map(({ name }) => name) };
}

async function modelAmong(core: Core, files: File[]): Promise<File | undefined> {
  const simulation = files.find(isSimulation);
  if (simulation) return simulation;
  // A model's own name file counts too, so that its preview says which file to open.
  for (const file of files.filter(({ name }) => /\.(zip|nam)$/i.test(name)))
    if (
      await blaming(
        file,
        contentsOf(file).then((bytes) => core.isModel(bytes)),
      )
    )
      return file;
  return undefined;
}

export async function sortOut(core: Core, dropped: File[]): Promise<Drop> {
  const files = [...fromSimulation(dropped)].sort((a, b) => (a.name < b.name ? -1 : 1));
  if (files.reduce((sum, file) => sum + file.size, 0) > MAX_BYTES)
    throw new FileError(
      files[0].name,
      `${files.length > 1 ? "together the files are" : "it is"} larger than the limit of 96 MiB`,
    );
  const model = await modelAmong(core, files);
  if (model && isSimulation(model)) return { data: files, companions: files.filter((file) => file !== model), model };
  const starts = await Promise.all(
    files.map((file) => blaming(file, startOf(file, files.length > 1 ? 2 ** 20 : 4096))),
  );
  const isWhole = files.map((file, k) => /\.json$/i.test(file.name) || /^\s*\{/.test(starts[k]));
  const data = files.filter((_, k) => !isWhole[k]);
  const leads = (other: File, file: File) =>
    other !== file && (file.name === `${other.name}.aux.xml` || starts[files.indexOf(other)].includes(file.name));
  const companions = data.filter((file) => data.some((other) => leads(other, file) && !leads(file, other)));
  return {
    opened: await openedBy(
      core,
      files.filter((_, k) => isWhole[k]),
    ),
    data,
    companions,
    model,
  };
}

/** Puts the files that have a use into the `scenario`, given as JSON. They may name any of `all`. */
export async function combine(
  core: Core,
  scenario: string,
  uses: Use[],
  all: File[],
  signal?: AbortSignal,
): Promise<Preview> {
  const ordered = [...uses].sort((a, b) => stageOf(a) - stageOf(b) || (a.file.name < b.file.name ? -1 : 1));
  const rival = ordered.findIndex((use, k) => k > 0 && stageOf(use) === stageOf(ordered[k - 1]));
  if (rival > 0)
    throw new FileError(
      ordered[rival].file.name,
      `it would replace ${ordered[rival - 1].file.name}. Leave one of them out.`,
    );
  const contents = await Promise.all(all.map((file) => blaming(file, contentsOf(file))));
  const preview: Omit<Preview, "scenario"> = { accounts: [], included: [] };
  let json = scenario;
  const unused = all.filter((file) => !uses.some((use) => use.file === file)).map(({ name }) => name);
  for (const { file, purpose, options, isModel } of ordered) {
    const others = all.flatMap((other, k): [string, Uint8Array][] =>
      other === file ? [] : [[other.name, contents[k]]],
    );
    const imported = core.importFile(
      json,
      contents[all.indexOf(file)],
      others,
      purpose,
      { ...options, name: file.name, beside: isModel ? unused : [] },
      signal,
    );
    const [next, account, variogram, included] = await blaming(file, imported);
    [json, preview.purpose] = [next, purpose];
    preview.accounts.push([file.name, account]);
    preview.included.push(...included);
    preview.variogram = variogram ?? preview.variogram;
  }
  return { ...preview, scenario: JSON.parse(json) as Scenario };
}
