// Builds the WebAssembly modules and their JavaScript glue into www/generated.
import { createHash } from "node:crypto";
import { cpSync, existsSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeFacts } from "./facts.ts";
import { type Memory, buildBindgen, wasmEnvironment } from "./rust.ts";
import { type Environment, announce, execute, output, together } from "./shell.ts";
import { TARGET } from "./toolchain.ts";

/** A figure loads one of the first two. `full` is loaded for users' files and for the studies. */
export const MODULES = {
  plain: { memory: "private", features: "" },
  shared: { memory: "shared", features: "shared-memory" },
  full: { memory: "private", features: "files,studies" },
} satisfies Record<string, { memory: Memory; features: string }>;
export type ModuleName = keyof typeof MODULES;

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
    inTurn("plain", "full"),
    bindgen.then(() => inTurn("shared")),
  );
  await writeFacts();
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
  const args = ["rustc", ...library, ...cargoOptions(name)];
  const bound = join(env.CARGO_TARGET_DIR, `bound-${name}`);
  const [stamp, hash] = [`${bound}.sha256`, hashOfInputs(args, env)];
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== hash) {
    for (const stale of [stamp, bound]) rmSync(stale, { recursive: true, force: true });
    await execute("cargo", args, env);
    await execute(await bindgen, [join(env.CARGO_TARGET_DIR, TARGET, "wasm", "seepage.wasm"), bound]);
    writeFileSync(stamp, hash);
  }
  const generated = join("www", "generated", name);
  rmSync(generated, { recursive: true, force: true });
  cpSync(bound, generated, { recursive: true });
}
