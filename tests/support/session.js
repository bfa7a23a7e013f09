// A laboratory without a browser: the real core in this thread, and tabs that share one store.
import { readFileSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import * as wasm from "../../www/generated/full/seepage.js";
import { Memory } from "../../www/lab/files/memory.ts";
import { storeInMemory } from "../../www/lab/state/archive.ts";
import { Session } from "../../www/lab/state/session.ts";
import { SeepageError } from "../../www/runtime/errors.ts";

wasm.initSync({ module: readFileSync("www/generated/full/seepage_bg.wasm") });

const encode = (source) =>
  source instanceof Uint8Array
    ? source
    : new TextEncoder().encode(typeof source === "string" ? source : JSON.stringify(source));

/** Like a worker, it answers in a later turn. */
async function later(call) {
  await setImmediate();
  try {
    return call();
  } catch (error) {
    throw new SeepageError(error.kind, error.message, error.field);
  }
}

/** Each round claims `seconds` of work, so that a test can have a long run at once. */
async function run(scenario, { signal, resume, onProgress, onMoments, onCheckpoint }, seconds) {
  const [job, runner] = await later(() => [
    new wasm.Job(encode(scenario), resume),
    new wasm.BatchRunner(encode(scenario)),
  ]);
  const result = () => {
    onMoments?.(job.moments());
    return job.result() && { ...job.result(), scenario: JSON.parse(job.scenario()) };
  };
  while (!job.finished() && !signal?.aborted) {
    job.addSeconds(seconds);
    for (const { bytes } of job.take(4)) job.submit(runner.evaluate(bytes));
    if (!job.finished() && job.result()) onProgress?.(result());
    await setImmediate();
  }
  onCheckpoint?.(job.checkpoint());
  signal?.throwIfAborted();
  onProgress?.(result());
  return result();
}

export function coreWith(secondsARound = 0.001) {
  return {
    readScenario: (source) => later(() => JSON.parse(wasm.readScenario(encode(source)))),
    readDraft: (source) => later(() => JSON.parse(wasm.readDraft(encode(source)))),
    hasAutomaticSteps: (scenario) => later(() => wasm.hasAutomaticSteps(encode(scenario))),
    run: (scenario, options) => run(scenario, options, secondsARound),
    isMesh: (file) => later(() => wasm.isMesh(file)),
    isModel: (file) => later(() => wasm.isModel(file)),
    importFile: (scenario, file, others, purpose, options) =>
      later(() => wasm.importFile(encode(scenario), file, others, purpose, options)),
  };
}

/** It copies, as IndexedDB does. */
export function browserStore() {
  const store = storeInMemory();
  return {
    ...store,
    get: async (key) => structuredClone(await store.get(key)),
    set: (key, value) => store.set(key, structuredClone(value)),
  };
}

export class Tab {
  fragment = "#view=soil";

  constructor(store = browserStore(), core = coreWith()) {
    Object.assign(this, { store, core });
  }

  async open(fragment = this.fragment) {
    this.fragment = fragment;
    const session = (this.session = new Session(this.core, {
      changed: () => session === this.session && this.memory.keep(),
      emit: (event, detail) => this.onEvent?.(event, detail),
    }));
    this.memory = new Memory(session, this);
    // As the element does when it comes into view. The view of one soil starts no run.
    session.awake = true;
    await this.memory.restore(true);
    return this.settle();
  }

  async settle() {
    await this.session.work.reading;
    await this.session.estimation.settled;
    await this.memory.writing;
    await this.session.archive.get("");
    return this;
  }

  /** The page that is left writes nothing more. */
  async reload() {
    await this.settle();
    this.memory.leave();
    this.session.update({ awake: false });
    this.memory.tab = {};
    return this.open();
  }
}
