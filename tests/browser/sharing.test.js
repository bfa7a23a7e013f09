// Links, files and exports of the laboratory.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { installDaskPackage } from "../../scripts/lib/python.ts";
import {
  COMMAND,
  DRAWN,
  PATIENCE,
  QUICK,
  assertClose,
  finalResult,
  link,
  native,
  press,
  saved,
  scenarioOf,
  scratchFolder,
  showView,
  shown,
  told,
  until,
  upload,
  useBrowser,
  valueOf,
} from "./helpers.js";

// Outside any test's time limit.
const python = await installDaskPackage();

describe("sharing from the laboratory", () => {
  const browser = useBrowser("chromium");
  const open = (...args) => browser.openLaboratory(...args);

  test("a scenario too large for a link survives a reload too", PATIENCE, async () => {
    const page = await open("#view=soil");
    const values = Array.from({ length: 128 }, (_, j) =>
      Array.from({ length: 128 }, (_, i) => 2 + Math.sin(i * j + i)),
    );
    await shown(page, DRAWN);
    await press(page, "Share");
    await upload(page, "large.json", JSON.stringify({ permeability: { kind: "raster", values } }));
    await until(page, () => location.hash.includes("stored="));
    await page.reload();
    await shown(page, DRAWN);
    assert.deepEqual((await scenarioOf(page)).permeability.values, values);
  });

  test("a scenario goes from the page to a Dask cluster, and its result opens with every plot", PATIENCE, async () => {
    const [page, scenario] = [await open(link("soil", QUICK)), join(scratchFolder(), "scenario.json")];
    await shown(page, DRAWN);
    await press(page, "Share");
    writeFileSync(scenario, (await saved(page, "Save scenario")).text);
    const command = ["-m", "seepage_dask", scenario, "--workers", "2", "--json"];
    const result = execFileSync(python, command, { env: { ...process.env, SEEPAGE: COMMAND } });
    await upload(page, "result.json", result);
    await told(page, "Opened");
    const drawn = (count) => {
      const figures = [...window.inFigure(".view").querySelectorAll(".plot, .field")];
      return figures.filter((figure) => figure.matches("[aria-busy=false], :has([clip-path] path)")).length >= count;
    };
    // Two maps, the curve and the distribution; then the interval and the three rates.
    for (const [view, ready] of [
      ["answer", ".answer-view table"],
      ["estimate", ".estimate-view table"],
    ]) {
      await showView(page, view);
      await shown(page, ready);
      await until(page, drawn, 4);
      assert.deepEqual(await finalResult(page), JSON.parse(result));
    }
  });

  test("a link of version 1 opens whole", PATIENCE, async () => {
    const page = await open(readFileSync("tests/formats/link-v1.txt", "utf8").trim());
    await shown(page, `.levels-view ${DRAWN}`);
    const { title, domain, permeability } = await scenarioOf(page);
    assert.deepEqual([title, domain.size, permeability.log_variance], ["Böden", [2, 1], 2]);
    assert.match(await shown(page, ".view"), /Fine: level 3.*soil 4/);
  });

  test("a damaged or oversized link gives a message and a working page", PATIENCE, async () => {
    for (const [fragment, words] of [
      [link("soil", { title: "cut short" }).slice(0, -6), /damaged/],
      [link("soil", { title: " ".repeat(5e6) }), /too large/],
      [`#v=1&changes=${"A".repeat(100_000)}`, /too large/],
      ["#v=3&view=soil", /version/],
      ["#preset=nothing", /no preset/],
      [link("soil", { flow: { tolerance: -1 } }), /flow.tolerance/],
    ]) {
      const page = await open(fragment);
      assert.match(await shown(page, ".message[role=status]"), words);
      await shown(page, DRAWN);
      await page.close();
    }
  });

  test("exports are real files, and markup in a title stays text", PATIENCE, async () => {
    const title = "<img src=x onerror=alert(1)> 50% of \\all_</script>";
    const page = await open(link("estimate", { ...QUICK, title }));
    const result = await finalResult(page);
    assert.equal(await shown(page, ".sentence"), title);
    const csv = (await saved(page, "Save “Samples and time by level” as CSV")).text.split("\r\n");
    assert.deepEqual(csv[1].split(",").slice(0, 3).map(Number), [
      result.levels[0].level,
      result.levels[0].samples,
      result.levels[0].mean,
    ]);
    assert.ok(
      (await saved(page, "Save “Samples and time by level” as LaTeX")).text.includes(
        "50\\% of \\textbackslash{}all\\_\\textless{}/script",
      ),
    );
    const svg = (await saved(page, "Save “The interval closes” as SVG")).text;
    assert.equal(
      await page.evaluate(
        (svg) =>
          new DOMParser().parseFromString(svg, "image/svg+xml").querySelector(".line path").getAttribute("stroke"),
        svg,
      ),
      "rgb(23, 97, 176)",
    );
    assert.ok((await saved(page, "Save “The interval closes” as PNG")).width > 1000);
    await showView(page, "answer");
    assert.ok((await saved(page, "Save “Standard deviation” as PNG")).width > 300);
    await press(page, "Embed");
    const snippet = await valueOf(page, "Element");
    assert.equal(
      await page.evaluate(
        (html) =>
          JSON.parse(new DOMParser().parseFromString(html, "text/html").querySelector("seepage-figure").textContent)
            .title,
        snippet,
      ),
      title,
    );
  });

  test("results pass between the page and the command, and a bad file changes nothing", PATIENCE, async () => {
    const page = await open(link("estimate", QUICK));
    const { estimate } = await finalResult(page);
    await press(page, "Share");
    for (const button of ["Save result", "Save scenario"])
      assertClose(native(JSON.parse((await saved(page, button)).text)).estimate, estimate);
    const choose = async (contents, words) => {
      await upload(page, "file.json", contents);
      await told(page, words);
    };
    const stored = readFileSync("tests/formats/result-v1.json", "utf8");
    await choose(Buffer.from(`\ufeff${stored}`, "utf16le"), "Opened");
    await choose(JSON.stringify({ ...JSON.parse(stored), levels: [{ level: "x" }] }), "result.levels[0].level");
    await choose('{"flow": 3}', "flow: must be an object");
    assert.equal((await finalResult(page)).estimate, JSON.parse(stored).estimate);
  });
});
