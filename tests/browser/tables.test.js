// Exported tables keep users' text as text, and the LaTeX ones are the screen's.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { which } from "../../scripts/lib/shell.ts";
import { latexText } from "../../www/lab/files/latex.ts";
import { latexOf, toCsv } from "../../www/lab/files/tables.ts";
import { presetsIn } from "../../www/lab/state/presets.ts";
import { figuresTable, levelsTable } from "../../www/lab/views/result-tables.ts";
import { textsIn } from "../support/texts.js";
import { COMMAND, native, scratchFolder } from "./helpers.js";

/** Throws if pdflatex fails, lacks a character or finds a table wider than the page. */
function assertCompiles(tables) {
  const folder = scratchFolder();
  const body = tables.join("\\clearpage\n");
  writeFileSync(join(folder, "all.tex"), `\\documentclass{article}\\begin{document}\n${body}\\end{document}\n`);
  execFileSync("pdflatex", ["-interaction=nonstopmode", "-halt-on-error", "all.tex"], { cwd: folder });
  assert.deepEqual(readFileSync(join(folder, "all.log"), "utf8").match(/(Overfull|Missing character).*/g), null);
}

test("CSV quotes text, disarms formulas and keeps numbers whole", () => {
  const rows = [
    ["=1+1", -0.1234567890123456],
    ['a,"b"', null],
    ["@x", 1e-9],
  ];
  assert.equal(
    toCsv({ header: ["name", "value"], rows }),
    'name,value\r\n\'=1+1,-0.1234567890123456\r\n"a,""b""",\r\n\'@x,1e-9\r\n',
  );
});

test("LaTeX escapes every special character, and spells out what pdflatex lacks", () => {
  assert.equal(
    latexText("\\input{x} & 5%\n\n$#~^"),
    "\\textbackslash{}input\\{x\\} \\& 5\\% \\$\\#\\textasciitilde{}\\textasciicircum{}",
  );
  assert.equal(latexText("−1.5×10⁻⁹ μg ö 井"), '$-$1.5$\\times$10$^{-9}$ $\\mu$g \\"{o} (U+4E95)');
});

test(
  "every preset's tables compile and fit the page in both languages",
  { timeout: 600_000, skip: !which("pdflatex") },
  () => {
    const runs = Object.keys(presetsIn({})).map((preset) =>
      JSON.parse(execFileSync(COMMAND, ["run", preset, "--seconds", "0.3", "--json"], { stdio: "pipe" })),
    );
    const odd = { title: '[Łódź] $κ$ 井 "x" <*>', units: { length: "µm", time: "a", concentration: "μg/m³ ‰" } };
    runs.push(native({ ...odd, quantity: { kind: "mass" }, estimator: { relative_rmse: 0.1 } }));
    assertCompiles(
      ["en", "de"]
        .map(textsIn)
        .flatMap((t) =>
          runs.flatMap((run) => [figuresTable, levelsTable].map((table) => latexOf(table(run, t), run, t))),
        ),
    );
  },
);

test("a head near 350 m keeps the digits of its error, and an unfinished run says so", () => {
  const [t, run] = [textsIn("en"), native({ quantity: { kind: "head", at: [0.5, 0.5] }, estimator: { rmse: 0.1 } })];
  Object.assign(run.quantities[0], { estimate: 351.1472, standard_error: 0.01804 });
  const latex = latexOf(figuresTable(run, t), { ...run, progress: { fraction: 0.5 } }, t);
  assert.ok(latex.includes("351.147 $\\pm$ 0.018") && latex.includes("The run is unfinished."), latex);
});
