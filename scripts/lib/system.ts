// System packages: installed only as root or after asking, and never at the cost of another.
import { createInterface } from "node:readline/promises";
import { IS_ROOT, announce, execute, which } from "./shell.ts";

let listsAreFresh = false;

export async function installDebianPackages(purpose: string, packages: string[]): Promise<void> {
  const missing = `Seepage needs ${purpose}.`;
  if (!which("apt-get")) throw new Error(`${missing} Please install it; docs/development.md has the details.`);
  if (!IS_ROOT && !(await agreed(`${missing} Install ${packages.join(" ")} with sudo apt-get? [y/N] `))) {
    throw new Error(`${missing} To install it: sudo apt-get install ${packages.join(" ")}`);
  }
  const aptGet = (...args: string[]) => {
    return execute(IS_ROOT ? "apt-get" : "sudo", IS_ROOT ? args : ["apt-get", ...args], {
      DEBIAN_FRONTEND: "noninteractive",
    });
  };
  announce(`Installing ${purpose}`);
  if (!listsAreFresh) await aptGet("update", "-qq");
  listsAreFresh = true;
  await aptGet("install", "-qq", "--yes", "--no-remove", "--no-install-recommends", ...packages);
}

async function agreed(question: string): Promise<boolean> {
  if (!process.stdin.isTTY) return false;
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question(question);
  terminal.close();
  return /^y/i.test(answer);
}
