// `npm run lint`: formatting and static checks, with warnings as errors.
import { existsSync } from "node:fs";
import { installDaskPackage } from "../lib/python.ts";
import { TARGET, nativeEnvironment, wasmEnvironment } from "../lib/rust.ts";
import { announce, execute, executeScript } from "../lib/shell.ts";
import { MODULES, buildWasm, cargoOptions } from "../lib/wasm.ts";

announce("rustfmt and clippy");
await execute("cargo", ["fmt", "--all", "--check"]);
await execute("cargo", ["clippy", "--locked", "--workspace", "--all-targets", "--", "-Dwarnings"], nativeEnvironment());
// Between them these two have every line of the WebAssembly shell.
for (const name of ["full", "shared"] as const) {
  const args = ["clippy", "--lib", "--target", TARGET, ...cargoOptions(name), "--", "-Dwarnings"];
  // Through the PATH: `cargo clippy` may prefer rustup's shim to the clippy of the rustc in use.
  await execute("cargo-clippy", args, await wasmEnvironment(MODULES[name].memory));
}

announce("ruff and mypy");
const python = await installDaskPackage();
for (const check of [["format", "--check"], ["check"]])
  await execute(python, ["-m", "ruff", ...check, "--config", "python/pyproject.toml", "python", "benches"]);
await execute(python, ["-m", "mypy", "--config-file", "python/pyproject.toml", "python/seepage_dask"]);

// The type checks need the modules' declarations.
if (!existsSync("www/generated/shared")) await buildWasm();
announce("Prettier, tsc and ESLint");
await executeScript("prettier/bin/prettier.cjs", ["--check", "--log-level", "warn", "."]);
await executeScript("typescript/bin/tsc", []);
await executeScript("eslint/bin/eslint.js", ["--max-warnings", "0"]);
