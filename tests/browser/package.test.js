// The npm package, as its tarball.
import assert from "node:assert/strict";
import { cpSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, test } from "node:test";
import Ajv from "ajv/dist/2020.js";
import { build, createServer } from "vite";
import { NPM } from "../../scripts/lib/shell.ts";
import { presetsIn } from "../../www/lab/state/presets.ts";
import { FIGURE, SLOW, execute, projectWith } from "../support/project.js";
import { QUICK, assertClose, finalResult, native, scratchFolder, useBrowser } from "./helpers.js";

/** From a copy without scripts, since packing would build dist/ again under the other tests. */
function tarball() {
  const folder = scratchFolder();
  for (const path of ["dist", "README.md", "LICENSE"]) cpSync(path, join(folder, path), { recursive: true });
  writeFileSync(
    join(folder, "package.json"),
    JSON.stringify({ ...JSON.parse(readFileSync("package.json")), scripts: {} }),
  );
  return join(folder, execute(folder, ...NPM, "pack", "--silent").trim());
}

describe("installing Seepage", () => {
  const browser = useBrowser("chromium");
  const { estimate } = native(QUICK);
  const assertRuns = async (url) => assertClose((await finalResult(await browser.open(url))).estimate, estimate);

  test("the tarball works in a plain page and in a Vite project, and its types hold", SLOW, async () => {
    const root = projectWith(tarball());
    await assertRuns(`${(await browser.serve({ root })).url}plain.html`);

    writeFileSync(join(root, "index.html"), `<script type="module" src="./main.ts"></script>${FIGURE}`);
    const program = [
      'import { run, type RunResult } from "seepage";',
      'document.querySelector("seepage-figure")?.addEventListener("seepage-result", ({ detail }) => detail.estimate.toFixed());',
      "export const tight = (): Promise<RunResult> => run({ estimator: { rmse: 1e-3 } }, { threads: 2 });",
      "// @ts-expect-error: a misspelt key",
      "export const wrong = () => run({ estimater: {} });",
      // A program that was written against the released types can hand in what it has, and read results.
      // Only the scenario may gain kinds.
      'import type * as Now from "seepage";',
      'import type * as Released from "./released.js";',
      "type Old = [Released.RunResult, Released.Scenario, Released.PartialScenario, Released.CheckResult, Released.Solution];",
      "type New = [Now.RunResult, Now.Scenario, Now.PartialScenario, Now.CheckResult, Now.Solution];",
      "export const handIn = (old: Old): New => old;",
      'export const read = ([run, , , check, solution]: New): [Omit<Old[0], "scenario">, Old[3], Old[4]] => [run, check, solution];',
    ];
    cpSync("tests/formats/types-0.3.0.d.ts", join(root, "released.d.ts"));
    writeFileSync(join(root, "main.ts"), program.join("\n"));
    execute(
      root,
      process.execPath,
      resolve("node_modules/typescript/bin/tsc"),
      "--noEmit",
      "--strict",
      "--module",
      "nodenext",
      "main.ts",
    );
    await build({ root, logLevel: "error" });
    await assertRuns((await browser.serve({ root: join(root, "dist") })).url);
    const development = await (
      await createServer({
        root,
        logLevel: "error",
        server: { host: "127.0.0.1" },
        optimizeDeps: { exclude: ["seepage"] },
      })
    ).listen();
    await assertRuns(development.resolvedUrls.local[0]).finally(() => development.close());
  });

  test("the JSON Schema takes good scenarios and refuses misshapen ones", () => {
    const fits = new Ajv({ strict: false }).compile(JSON.parse(readFileSync("dist/scenario.schema.json")));
    const presets = Object.keys(presetsIn({}))
      .slice(1)
      .map((name) => JSON.parse(readFileSync(`src/scenario/presets/${name}.json`)));
    const cases = readdirSync("tests/cases").map((file) => JSON.parse(readFileSync(`tests/cases/${file}`)).scenario);
    for (const scenario of [{}, { estimator: { method: "mc", level: 6, samples: 200 } }, ...presets, ...cases]) {
      for (const form of [scenario, native(scenario, "show")]) assert.ok(fits(form), JSON.stringify(fits.errors));
    }
    const misshapen = [
      { flw: {} },
      { permeability: { log_varience: 1 } },
      { transport: { scheme: "euler" } },
      { quantity: { kind: "head" } },
      { version: 2 },
    ];
    for (const scenario of misshapen) assert.equal(fits(scenario), false, JSON.stringify(scenario));
  });
});
