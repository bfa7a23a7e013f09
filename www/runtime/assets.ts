// The WebAssembly modules and the workers' scripts, each loaded once for the page.
import { SeepageError, messageOf } from "./errors.ts";
import { embeddedModule, isStandalone } from "./home.ts";
import type { Backend } from "./results.ts";

/** A back end's module, or the one that adds users' files and the studies. */
export type Flavour = Backend | "full";

// Spelt out in full, so that bundlers find the files.
const ADDRESSES: Record<Flavour, () => URL> = {
  full: () => new URL("./seepage-full.wasm", import.meta.url),
  workers: () => new URL("./seepage.wasm", import.meta.url),
  "shared-memory": () => new URL("./seepage-threads.wasm", import.meta.url),
};

/** A module whose one function returns a 128-bit vector. */
const SIMD_PROBE = [
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11,
];

const modules = new Map<Flavour, Promise<WebAssembly.Module>>();
const workerAddresses = new Map<string, string>();
let sharedMemoryFailed = false;

function missingFeature(): string | undefined {
  if (typeof WebAssembly === "undefined") return "WebAssembly";
  if (typeof Worker === "undefined") return "web workers";
  return WebAssembly.validate(new Uint8Array(SIMD_PROBE)) ? undefined : "WebAssembly SIMD";
}

export function preferredBackend(): Backend {
  const isolated = globalThis.crossOriginIsolated && typeof SharedArrayBuffer !== "undefined";
  return isolated && !sharedMemoryFailed && !isStandalone ? "shared-memory" : "workers";
}

/** Starts something on the preferred back end, and on ordinary workers if that fails. */
export async function withFallback<T>(start: (backend: Backend) => Promise<T>): Promise<T> {
  if (preferredBackend() === "shared-memory") {
    try {
      return await start("shared-memory");
    } catch {
      sharedMemoryFailed = true;
    }
  }
  return start("workers");
}

/** The standalone script holds one module, which serves every purpose. */
export function availableFlavour(wanted: Flavour): Flavour {
  return isStandalone ? "full" : wanted;
}

export function loadModule(flavour: Flavour): Promise<WebAssembly.Module> {
  const module = modules.get(flavour) ?? compile(flavour);
  modules.set(flavour, module);
  // A failed download may work next time.
  module.catch(() => modules.delete(flavour));
  return module;
}

async function compile(flavour: Flavour): Promise<WebAssembly.Module> {
  const missing = missingFeature();
  if (missing) {
    const advice = "It runs in Chrome 110, Firefox 114, Safari 16.4 and later.";
    throw new SeepageError(
      "unsupported",
      `Seepage needs ${missing}, which this browser lacks or has turned off. ${advice}`,
    );
  }
  try {
    const embedded = flavour === "full" && embeddedModule();
    if (embedded) return await WebAssembly.compile(embedded);
    const response = await fetch(ADDRESSES[flavour]());
    if (!response.ok) throw new Error(`status ${response.status}`);
    // Streaming needs the right media type, which not every server sends.
    const streams = response.headers.get("content-type") === "application/wasm";
    return await (streams ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer()));
  } catch (error) {
    throw new SeepageError(
      "unsupported",
      `Seepage could not load its WebAssembly module (${messageOf(error)}). The .wasm files must lie beside seepage.js, and a content security policy must allow 'wasm-unsafe-eval'.`,
    );
  }
}

/** From a blob, since a worker's script may not come from another origin. */
export function spawnWorker(name: string, source: string): Worker {
  const address = workerAddresses.get(source) ?? URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  workerAddresses.set(source, address);
  return new Worker(address, { name });
}
