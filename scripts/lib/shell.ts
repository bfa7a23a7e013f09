// Running other programs, and where downloaded tools and slow builds are kept.
import { spawn, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, join } from "node:path";

export type Environment = Record<string, string>;

/** Outside the checkout, so that every clone shares it. */
export const CACHE =
  process.env.SEEPAGE_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "seepage");

export const IS_ROOT = process.getuid?.() === 0;
export const IS_WINDOWS = process.platform === "win32";

/** On Windows `npm` is a batch file, which only a shell can start. */
export const NPM: [string, ...string[]] = IS_WINDOWS
  ? [process.execPath, process.env.npm_execpath ?? join(dirname(process.execPath), "node_modules/npm/bin/npm-cli.js")]
  : ["npm"];

/** A program's path, with the extension that this system gives it. */
export function programAt(...parts: string[]): string {
  return join(...parts) + (IS_WINDOWS ? ".exe" : "");
}

/** Tells the user what is going on, on standard error. */
export function announce(step: string): void {
  console.error(`\n▸ ${step}`);
}

/** Runs a program in view of the user, and rejects if it fails. */
export function execute(command: string, args: string[], env: Environment = {}): Promise<void> {
  return new Promise((resolve, reject) => {
    const fail = (cause = "") => reject(new Error(`Failed: ${command} ${args.join(" ")}${cause}`));
    spawn(command, args, { stdio: ["ignore", "inherit", "inherit"], env: { ...process.env, ...env } })
      .on("error", (error) => fail(` (${error.message})`))
      .on("exit", (status) => (status === 0 ? resolve() : fail()));
  });
}

/** Like `Promise.all`, but a failure waits for the rest, so that no program is left running. */
export async function together(...steps: Promise<unknown>[]): Promise<void> {
  await Promise.allSettled(steps);
  await Promise.all(steps);
}

/** A program's output, or undefined if it is missing or fails. */
export function output(command: string, args: string[], env: Environment = {}): string | undefined {
  const { status, stdout } = spawnSync(command, args, {
    encoding: "utf8",
    maxBuffer: 1 << 28,
    env: { ...process.env, ...env },
  });
  return status === 0 ? stdout.trim() : undefined;
}

/** Runs a script from an npm package. */
export function executeScript(script: string, args: string[], env: Environment = {}): Promise<void> {
  return execute(process.execPath, [join("node_modules", script), ...args], env);
}

/** The first of these programs that is on the PATH. */
export function which(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => programAt(folder, name))).find(existsSync);
}
