// `npm run build`
import { need } from "../lib/prerequisites.ts";
import { buildSite } from "../lib/site.ts";
import { TOOLCHAIN } from "../lib/toolchain.ts";
import { buildWasm } from "../lib/wasm.ts";

await need(...TOOLCHAIN);
await buildWasm();
await buildSite();
