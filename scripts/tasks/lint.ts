// `npm run lint`: formatting and static checks, with warnings as errors.
import { existsSync } from "node:fs";
import { installDaskPackage } from "../lib/python.ts";
import { FEATURES, FLAVOURS, TARGET, nativeEnvironment, wasmEnvironment } from "../lib/rust.ts";
import { announce, execute, executeScript } from "../lib/shell.ts";
import { buildWasm } from "../lib/wasm.ts";

announce("rustfmt and clippy");
execute("cargo", ["fmt", "--check"]);
execute("cargo", ["clippy", "--locked", "--all-targets", "--", "-Dwarnings"], nativeEnvironment());
for (const flavour of FLAVOURS) {
  const args = [
    "clippy",
    "--locked",
    "--lib",
    "--profile",
    "wasm",
    "--target",
    TARGET,
    ...FEATURES[flavour],
    "--",
    "-Dwarnings",
  ];
  // Through the PATH: `cargo clippy` may prefer rustup's shim to the clippy of the rustc in use.
  execute("cargo-clippy", args, await wasmEnvironment(flavour));
}

announce("ruff and mypy");
const python = await installDaskPackage();
for (const check of [["format", "--check"], ["check"]])
  execute(python, ["-m", "ruff", ...check, "--config", "python/pyproject.toml", "python", "benches"]);
execute(python, ["-m", "mypy", "--config-file", "python/pyproject.toml", "python/seepage_dask"]);

// The type checks need the modules' declarations.
if (!existsSync("www/generated/shared")) await buildWasm();
announce("Prettier, tsc and ESLint");
executeScript("prettier/bin/prettier.cjs", ["--check", "--log-level", "warn", "."]);
executeScript("typescript/bin/tsc", []);
executeScript("eslint/bin/eslint.js", ["--max-warnings", "0"]);
