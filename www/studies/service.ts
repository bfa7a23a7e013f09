// What a study's worker can be asked to do. It keeps nothing that it could not build again.
import initialise, { Study } from "../generated/full/seepage.js";

/** A study's name, and its settings as JSON. */
export type Key = [name: string, settings: string];

let open: { key: string; study: Study } | undefined;

function study(key: Key): Study {
  if (open?.key !== key.join()) {
    const next = new Study(...key);
    open?.study.free();
    open = { key: key.join(), study: next };
  }
  return open.study;
}

export const service = {
  load: async (module: WebAssembly.Module): Promise<void> => void (await initialise({ module_or_path: module })),
  nextRound: (key: Key, done: Uint8Array[]): Uint8Array[] => study(key).nextRound(done),
  work: (key: Key, task: Uint8Array): Uint8Array => study(key).work(task),
  report: (key: Key, done: Uint8Array[]): unknown => study(key).report(done),
};

export type StudyService = typeof service;
