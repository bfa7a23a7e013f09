// Where the library's own files are.

/** The full module, in base 64. The build sets this in seepage-standalone.js only. */
declare const EMBEDDED_WASM: string | undefined;

const embeddedWasm = EMBEDDED_WASM;
const script = embeddedWasm ? (document.currentScript as HTMLScriptElement | null) : null;

export const isStandalone = embeddedWasm !== undefined;

export function embeddedModule(): Uint8Array<ArrayBuffer> | undefined {
  if (!embeddedWasm) return undefined;
  const text = atob(embeddedWasm);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** The address of a file of the site. Undefined if the library stands alone, or was bundled. */
export function fileAddress(path: string): string | undefined {
  const own = import.meta.url;
  return /\/seepage(-[A-Z0-9]{8})?\.js(\?|$)/.test(own) ? new URL(path, own).href : undefined;
}

export async function standaloneScript(): Promise<string> {
  if (script?.text) return script.text;
  const address = script?.src ?? fileAddress("seepage-standalone.js");
  const response = address ? await fetch(address) : undefined;
  if (!response?.ok) throw new Error("seepage-standalone.js is not beside this copy of Seepage");
  return response.text();
}
