// Builds the WebAssembly modules and their JavaScript glue into www/generated.
import { createHash } from "node:crypto";
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FEATURES, FLAVOURS, type Flavour, TARGET, wasmBindgen, wasmEnvironment } from "./rust.ts";
import { announce, execute, executeScript } from "./shell.ts";

export async function buildWasm(): Promise<void> {
  for (const flavour of FLAVOURS) await buildFlavour(flavour);
}

async function buildFlavour(flavour: Flavour): Promise<void> {
  const env = await wasmEnvironment(flavour);
  const bindgen = wasmBindgen();
  announce(`Building the ${flavour} WebAssembly module`);
  const cargoArgs = ["rustc", "--locked", "--lib", "--crate-type", "cdylib", "--profile", "wasm", "--target", TARGET];
  // Only a study that is opened loads its module, so that one is built for speed.
  const forSpeed = flavour === "studies";
  execute("cargo", [...cargoArgs, ...FEATURES[flavour], ...(forSpeed ? ["--", "-Copt-level=3"] : [])], env);

  const compiled = join(env.CARGO_TARGET_DIR, TARGET, "wasm", "seepage.wasm");
  const bound = join(env.CARGO_TARGET_DIR, `bound-${flavour}`);
  const stamp = join(env.CARGO_TARGET_DIR, `bound-${flavour}.sha256`);
  const hash = createHash("sha256")
    .update(readFileSync(compiled))
    .update(readFileSync(new URL(import.meta.url)))
    .digest("hex");
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== hash) {
    for (const stale of [stamp, bound]) rmSync(stale, { recursive: true, force: true });
    execute(bindgen, [
      "--target",
      "web",
      "--omit-default-module-path",
      "--remove-name-section",
      "--out-dir",
      bound,
      compiled,
    ]);
    const module = join(bound, "seepage_bg.wasm");
    // The lowest addresses are the far end of the stack, so nothing lives there.
    executeScript("binaryen/bin/wasm-opt", [
      ...(forSpeed ? ["-O1"] : ["--low-memory-unused", "-Oz", "--gufa", "-Oz", "--converge"]),
      "--strip-debug",
      "--strip-producers",
      module,
      "-o",
      module,
    ]);
    writeFileSync(stamp, hash);
  }
  const generated = join("www", "generated", flavour);
  rmSync(generated, { recursive: true, force: true });
  cpSync(bound, generated, { recursive: true });
}
