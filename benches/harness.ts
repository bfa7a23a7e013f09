// Loaded into the benchmark's page: the library's runtime, with its profiler within reach.
import { run } from "../www/runtime/api.ts";
import { Remote } from "../www/runtime/remote.ts";
import type { Backend } from "../www/runtime/results.ts";

async function profile(backend: Backend, level: number, count: number): Promise<unknown> {
  const remote = await Remote.start("profiler", backend);
  return remote.call("profile", new TextEncoder().encode('{"version": 1}'), level, count).finally(() => remote.stop());
}

export type Harness = typeof harness;
const harness = { run, profile };
Object.assign(globalThis, { harness });
