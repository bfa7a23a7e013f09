// What a task needs of the machine: checked all at once, with advice for this system. Packages are
// installed only as root or after asking, and never at the cost of another.
import { existsSync, readFileSync } from "node:fs";
import { createInterface } from "node:readline/promises";
import { IS_ROOT, announce, execute, which } from "./shell.ts";

export type System = "debian" | "ubuntu" | "fedora" | "macos" | "windows" | "other";

/** What to do in words, or packages for apt-get. */
type Remedy = string | string[];

export interface Prerequisite {
  name: string;
  isPresent(): boolean;
  remedies: Partial<Record<System, Remedy>> & { other: string };
}

/** `release` is the text of /etc/os-release. A derived distribution counts as its nearest parent. */
export function systemOf(platform: string, release: string): System {
  if (platform !== "linux") return platform === "darwin" ? "macos" : platform === "win32" ? "windows" : "other";
  const names = [...release.matchAll(/^ID(?:_LIKE)?=(.*)$/gm)].flatMap(([, value]) => value.split(/\W+/));
  return (["ubuntu", "debian", "fedora"] as const).find((system) => names.includes(system)) ?? "other";
}

export const SYSTEM = systemOf(
  process.platform,
  existsSync("/etc/os-release") ? readFileSync("/etc/os-release", "utf8") : "",
);

const remedyFor = ({ remedies }: Prerequisite, system: System) => remedies[system] ?? remedies.other;

export function advice(missing: Prerequisite[], system: System): string {
  const lines = missing.map((prerequisite) => {
    const remedy = remedyFor(prerequisite, system);
    return `- ${prerequisite.name}\n    ${Array.isArray(remedy) ? `sudo apt-get install ${remedy.join(" ")}` : remedy}`;
  });
  return ["Seepage needs:", ...lines].join("\n");
}

/** Throws with the whole list of what is missing, unless apt-get can and may supply all of it. */
export async function need(...prerequisites: Prerequisite[]): Promise<void> {
  let missing = [...new Set(prerequisites)].filter((prerequisite) => !prerequisite.isPresent());
  if (missing.length === 0) return;
  const remedies = missing.map((prerequisite) => remedyFor(prerequisite, SYSTEM));
  const canInstall = which("apt-get") && remedies.every((remedy) => Array.isArray(remedy));
  if (canInstall && (IS_ROOT || (await agreed(`${advice(missing, SYSTEM)}\nInstall them now? [y/N] `)))) {
    announce(`Installing ${remedies.flat().join(" ")}`);
    await aptGet("update", "-qq");
    await aptGet("install", "-qq", "--yes", "--no-remove", "--no-install-recommends", ...remedies.flat());
    missing = missing.filter((prerequisite) => !prerequisite.isPresent());
    // This release's packages are too old, so they are no remedy.
    if (missing.length > 0) throw new Error(advice(missing, "other"));
    return;
  }
  throw new Error(advice(missing, SYSTEM));
}

function aptGet(...args: string[]): Promise<void> {
  const env = { DEBIAN_FRONTEND: "noninteractive" };
  return IS_ROOT ? execute("apt-get", args, env) : execute("sudo", ["apt-get", ...args], env);
}

async function agreed(question: string): Promise<boolean> {
  if (!process.stdin.isTTY) return false;
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question(question);
  terminal.close();
  return /^y/i.test(answer);
}
