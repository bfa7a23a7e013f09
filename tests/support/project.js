// A project of someone who installs Seepage.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { NPM } from "../../scripts/lib/shell.ts";
import { scratchFolder } from "./scratch.js";

export const SLOW = { timeout: 1_800_000 };
export const FIGURE = '<seepage-figure view="all estimate" rmse="0.02"></seepage-figure>';

export const execute = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 26 });

export function projectWith(dependency) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "package.json"), '{"type": "module"}');
  execute(folder, ...NPM, "install", dependency);
  writeFileSync(
    join(folder, "plain.html"),
    `<script type="module" src="node_modules/seepage/dist/seepage.js"></script>${FIGURE}`,
  );
  return folder;
}
