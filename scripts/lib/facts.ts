// Asks the core what the page must know of scenarios, so that TypeScript repeats none of it.
import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

interface Core {
  initSync: (options: { module: Uint8Array }) => void;
  facts: () => string;
}

export async function writeFacts(): Promise<void> {
  const glue = pathToFileURL("www/generated/plain/seepage.js");
  // Node keeps a module for good, and the watcher builds many.
  const core = (await import(`${glue.href}?${Date.now()}`)) as Core;
  core.initSync({ module: readFileSync("www/generated/plain/seepage_bg.wasm") });
  const constants = Object.entries(JSON.parse(core.facts()) as object).map(
    ([name, value]) => `export const ${name} = ${JSON.stringify(value)} as const;\n`,
  );
  writeFileSync("www/generated/facts.ts", `// Generated from src/wasm/facts.rs.\n${constants.join("")}`);
}
