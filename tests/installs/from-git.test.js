// Installs the last commit, and not the working tree, as npm and cargo would from a git URL.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { programAt } from "../../scripts/lib/shell.ts";
import { QUICK, assertClose, finalResult, native, scratchFolder, useBrowser } from "../browser/helpers.js";
import { SLOW, execute, projectWith } from "../support/project.js";

const REPOSITORY = pathToFileURL(resolve(".")).href;

describe("installing from a git URL", { skip: !existsSync(".git") && "not a git checkout" }, () => {
  const browser = useBrowser("chromium");
  const { estimate } = native(QUICK);

  test("with npm", SLOW, async () => {
    const { url } = await browser.serve({ root: projectWith(`git+${REPOSITORY}`) });
    assertClose((await finalResult(await browser.open(`${url}plain.html`))).estimate, estimate);
  });

  test("with cargo", SLOW, () => {
    const root = scratchFolder();
    execute(root, "cargo", "install", "--git", REPOSITORY, "--locked", "--root", root, "seepage");
    assertClose(
      JSON.parse(execute(root, programAt(root, "bin", "seepage"), "run", "rain", "--rmse", "0.02", "--json")).estimate,
      estimate,
    );
  });
});
