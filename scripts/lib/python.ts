// Python, for the Dask package and for checking Seepage against other people's programs.
import { join } from "node:path";
import { CACHE, execute, output } from "./shell.ts";
import { installDebianPackages } from "./system.ts";

async function createEnvironment(home: string): Promise<void> {
  if (output("python3", ["-c", "import ensurepip"]) === undefined)
    await installDebianPackages("Python 3 with venv", ["python3-venv"]);
  await execute("python3", ["-m", "venv", home]);
}

/** Where `installDaskPackage` puts it. */
export const DASK_PYTHON = join(CACHE, "python-dask", "bin", "python");

/** Installs this checkout's Python package as a user would, with what its tests need. */
export async function installDaskPackage(): Promise<string> {
  if (output(DASK_PYTHON, ["-c", "import pip"]) === undefined) await createEnvironment(join(CACHE, "python-dask"));
  await execute(DASK_PYTHON, ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "./python[test]"]);
  return DASK_PYTHON;
}

/** A Python of its own in the cache, with this package installed. */
export async function pythonWith(name: string): Promise<string> {
  const home = join(CACHE, `python-${name}`);
  const python = join(home, "bin", "python");
  if (output(python, ["-c", `import ${name}, numpy`]) !== undefined) return python;
  await createEnvironment(home);
  await execute(python, ["-m", "pip", "install", "--quiet", name, "numpy"]);
  return python;
}
