// Builds the WebAssembly modules and their JavaScript glue into www/generated.
import { createHash } from "node:crypto";
import { cpSync, existsSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Memory, buildBindgen, wasmEnvironment } from "./rust.ts";
import { type Environment, announce, execute, executeScript, output, together } from "./shell.ts";
import { TARGET } from "./toolchain.ts";

/** A figure loads one of the first two. `full` is loaded for users' files and for the studies, and `packed` for
 * gzip, GeoTIFF and Excel. */
export const MODULES = {
  plain: { memory: "private", features: "" },
  shared: { memory: "shared", features: "shared-memory" },
  full: { memory: "private", features: "files,studies" },
  packed: { memory: "private", features: "files,studies,packed" },
} satisfies Record<string, { memory: Memory; features: string }>;
export type ModuleName = keyof typeof MODULES;

/** With LLVM's own choices a figure passes 500 KB. The kernels say what must be inlined, and have loops of fixed length. */
const LITTLE_COPYING = [
  "inline-threshold=20",
  "inlinehint-threshold=60",
  "unroll-runtime=false",
  "unroll-allow-partial=false",
  "enable-nontrivial-unswitch=false",
  "vectorize-loops=false",
].map((option) => `-Cllvm-args=-${option}`);

/** Binaryen takes a quarter of a minute for each module, so it works only on those that a figure loads. */
const SHRUNK: ModuleName[] = ["plain", "shared"];

/** What every cargo command is told about a module. */
export function cargoOptions(name: ModuleName): string[] {
  return ["--locked", "--profile=wasm", "--no-default-features", `--features=${MODULES[name].features}`];
}

export async function buildWasm(): Promise<void> {
  announce("Building the WebAssembly modules");
  const environments = { private: await wasmEnvironment("private"), shared: await wasmEnvironment("shared") };
  const bindgen = buildBindgen();
  const inTurn = async (...names: ModuleName[]) => {
    for (const name of names) await buildModule(name, environments[MODULES[name].memory], bindgen);
  };
  // The last stage of a build uses one core, so two lines of work run side by side.
  // Modules with the same memory share their dependencies and their output's name.
  await together(
    inTurn("plain", "full", "packed"),
    bindgen.then(() => inTurn("shared")),
  );
  const [full, packed] = ["full", "packed"].map((name) => readFileSync(`www/generated/${name}/seepage.js`, "utf8"));
  if (full !== packed) throw new Error("The packed module must have the full one's glue, which serves both.");
}

/** Of all that a module is made from. Cargo keeps one module a folder, and would build the other anew each time. */
function hashOfInputs(args: string[], env: Environment): string {
  const sources = ["src", "scripts/bindgen"].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" }).map((file) => join(folder, file)),
  );
  const hash = createHash("sha256").update(JSON.stringify([args, { ...env, PATH: "" }, output(env.RUSTC, ["-vV"])]));
  for (const file of ["Cargo.toml", "Cargo.lock", "scripts/lib/wasm.ts", ...sources.sort()])
    if (statSync(file).isFile()) hash.update(file).update(readFileSync(file));
  return hash.digest("hex");
}

async function buildModule(name: ModuleName, env: Environment, bindgen: Promise<string>): Promise<void> {
  const library = ["--lib", "--crate-type", "cdylib", "--target", TARGET];
  const args = ["rustc", ...library, ...cargoOptions(name), "--", ...LITTLE_COPYING];
  const bound = join(env.CARGO_TARGET_DIR, `bound-${name}`);
  const [stamp, hash] = [`${bound}.sha256`, hashOfInputs(args, env)];
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== hash) {
    for (const stale of [stamp, bound]) rmSync(stale, { recursive: true, force: true });
    await execute("cargo", args, env);
    await execute(await bindgen, [join(env.CARGO_TARGET_DIR, TARGET, "wasm", "seepage.wasm"), bound]);
    const file = join(bound, "seepage_bg.wasm");
    if (SHRUNK.includes(name)) await executeScript("binaryen/bin/wasm-opt", ["-O2", file, "--output", file]);
    writeFileSync(stamp, hash);
  }
  const generated = join("www", "generated", name);
  rmSync(generated, { recursive: true, force: true });
  cpSync(bound, generated, { recursive: true });
}
