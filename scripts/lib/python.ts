// Python, for the Dask package and for checking Seepage against other people's programs.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Prerequisite, need } from "./prerequisites.ts";
import { CACHE, IS_WINDOWS, execute, output, programAt } from "./shell.ts";

/** As python/pyproject.toml requires. */
const IS_RECENT = "import sys; assert sys.version_info >= (3, 10)";
/** macOS has an old Python as python3, and Windows has none by that name. */
const NAMES = ["python3", "python", "py", ...[14, 13, 12, 11, 10].map((minor) => `python3.${minor}`)];

const runs = (python: string, code: string) => output(python, ["-c", code]) !== undefined;

function findPython(): string | undefined {
  const candidates = process.env.PYTHON ? [process.env.PYTHON] : NAMES;
  return candidates.find((python) => runs(python, `${IS_RECENT}; import ensurepip, venv`));
}

export const PYTHON: Prerequisite = {
  name: "Python 3.10 or later with venv, on the PATH or in PYTHON",
  isPresent: () => !!findPython(),
  remedies: {
    debian: ["python3-venv"],
    ubuntu: ["python3-venv"],
    fedora: "sudo dnf install python3",
    macos: "brew install python",
    windows: "winget install Python.Python.3.13",
    other: "Install it from https://www.python.org/downloads",
  },
};

/** The Python of an environment in the cache. One that is too old or broken is made anew. */
export async function environment(name: string): Promise<string> {
  const home = join(CACHE, `python-${name}`);
  const python = programAt(home, IS_WINDOWS ? "Scripts" : "bin", "python");
  if (runs(python, `${IS_RECENT}; import pip`)) return python;
  await need(PYTHON);
  await execute(findPython() ?? "python3", ["-m", "venv", "--clear", home]);
  return python;
}

export async function install(python: string, ...packages: string[]): Promise<string> {
  await execute(python, ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", ...packages]);
  return python;
}

/** Installs this checkout's Python package as a user would, with what its tests need. */
export async function installDaskPackage(): Promise<string> {
  const python = await environment("dask");
  const modules = readdirSync("python/seepage_dask").filter((file) => file.endsWith(".py"));
  const sources = ["pyproject.toml", ...modules.map((file) => `seepage_dask/${file}`)];
  const hash = createHash("sha256")
    .update(sources.map((file) => readFileSync(`python/${file}`)).join())
    .digest("hex");
  const stamp = join(python, "..", "seepage.sha256");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === hash) return python;
  await install(python, "./python[test]");
  writeFileSync(stamp, hash);
  return python;
}

/** A Python of its own, with this package installed. */
export async function pythonWith(name: string): Promise<string> {
  const python = await environment(name);
  return runs(python, `import ${name}, numpy`) ? python : install(python, name, "numpy");
}
