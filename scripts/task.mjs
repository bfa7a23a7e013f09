// Runs scripts/tasks/<name>.ts. This one file is plain JavaScript, because on a fresh clone it has
// to install the tool that runs TypeScript.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Seepage needs Node.js 20.19 or later from https://nodejs.org, and this is ${process.versions.node}.`);
  process.exit(1);
}

const stamp = "node_modules/.seepage-lock";
const lock = createHash("sha256").update(readFileSync("package-lock.json")).digest("hex");
// Under `prepare`, npm has just installed the packages itself.
const installed = process.env.npm_lifecycle_event === "prepare" && existsSync("node_modules/tsx");
if (!installed && (!existsSync(stamp) || readFileSync(stamp, "utf8") !== lock)) {
  const { status } = spawnSync("npm ci --include=dev --ignore-scripts", { stdio: ["ignore", 2, 2], shell: true });
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(stamp, lock);
}

const { register } = await import("tsx/esm/api");
register();
try {
  await import(`./tasks/${process.argv[2] ?? "build"}.ts`);
} catch (error) {
  console.error(`\n${error instanceof Error ? error.message : String(error)}`);
  process.exit(1);
}
