// The laboratory, as its visitors use it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { installDaskPackage } from "../../scripts/lib/python.ts";
import { PRESETS } from "../../www/lab/state/presets.ts";
import {
  BROWSERS,
  COMMAND,
  DRAWN,
  ENDLESS,
  PATIENCE,
  QUICK,
  assertAccessible,
  assertClose,
  boxOf,
  enter,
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

for (const name of BROWSERS) {
  describe(`the laboratory in ${name}`, () => {
    const browser = useBrowser(name);

    test("it draws a soil, then runs rain to its result on all cores", PATIENCE, async () => {
      const page = await browser.openLaboratory("#view=soil");
      await shown(page, DRAWN);
      const colours = await page.evaluate(
        () =>
          new Set(new Uint32Array(window.inFigure("canvas").getContext("2d").getImageData(0, 0, 200, 200).data.buffer))
            .size,
      );
      assert.ok(colours > 100);
      assert.match(
        await shown(page, ".panel-title"),
        new RegExp(native({}, "solve", "--level", "7").quantity.toFixed(3)),
      );
      await showView(page, "estimate");
      const result = await finalResult(page);
      assertClose(result.estimate, native({}).estimate);
      assert.deepEqual(result.runtime, {
        backend: "shared-memory",
        threads: await page.evaluate(() => navigator.hardwareConcurrency),
        simd: true,
      });
      assert.match(await shown(page, ".figure-value"), new RegExp(`^${result.estimate.toFixed(4)} ± 0.00`));
      assert.equal(await page.evaluate(() => window.inFigure("tbody").rows.length), result.levels.length);
      assert.ok(parseFloat(await shown(page, ".note strong")) > 1, "MLMC wins the race");
    });
  });
}

/** Runs in the page: reads the checkpoint that the browser keeps, after replacing it if one is given. */
async function storedCheckpoint(replacement) {
  const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const store = (await done(indexedDB.open("seepage")))
    .transaction("laboratory", "readwrite")
    .objectStore("laboratory");
  if (replacement) store.put({ key: replacement.key, bytes: new Uint8Array(replacement.bytes) }, "checkpoint");
  return [...(await done(store.get("checkpoint"))).bytes];
}

describe("the laboratory's features", () => {
  const browser = useBrowser("chromium");
  const open = (...args) => browser.openLaboratory(...args);

  test("untouched, it tours the views to an answer, and asks no third party for anything", PATIENCE, async () => {
    const hosts = new Set();
    const page = await open("", (page) =>
      page.on("request", (request) => hosts.add(new URL(request.url().replace("blob:", "")).hostname)),
    );
    for (const view of ["soil", "levels", "estimate", "answer"]) await shown(page, `.${view}-view`);
    assert.equal((await finalResult(page)).map.mean.length, 32 * 32);
    assert.deepEqual([...hosts], ["127.0.0.1"]);
  });

  test("every preset draws two levels", PATIENCE, async () => {
    const page = await open("#view=levels&level=4");
    // The page opens on the first, so choosing that would change nothing.
    await shown(page, ".dots circle");
    for (const preset of Object.keys(PRESETS).slice(1)) {
      await enter(page, "Scenario", preset);
      await until(page, (preset) => location.hash.includes(`preset=${preset}`), preset);
      await shown(page, DRAWN);
      await shown(page, ".dots circle");
      assert.equal(await page.evaluate(() => window.inFigure(".message")), null);
    }
  });

  test("pause, resume and tighten keep the samples; a changed input drops the result at once", PATIENCE, async () => {
    // Ordinary workers need a call for every few batches, so on any machine the run is held early.
    const page = await browser.open((await browser.serve()).url + link("estimate", QUICK), (page) =>
      page.evaluateOnNewDocument(
        () => (window.holds = ({ method }) => method === "exchange" && window.events.length > 0),
      ),
    );
    await until(page, () => window.events.length > 0);
    await press(page, "Pause");
    await shown(page, "[data-phase=paused]");
    await page.evaluate(() => window.release());
    await press(page, "Resume");
    const first = await finalResult(page);
    assertClose(first.estimate, native(QUICK).estimate);

    await page.evaluate(() => (window.events.length = 0));
    await press(page, "Tighten");
    assert.ok((await until(page, () => window.events[0]?.detail.levels[0].samples)) >= first.levels[0].samples);

    await page.evaluate(() => (window.holds = ({ method }) => method === "exchange"));
    await press(page, "New seed");
    await until(page, () => window.figure().scenario.estimator.seed !== 1);
    assert.equal(await page.evaluate(() => window.figure().result), undefined);
    await press(page, "Stop");
    await shown(page, "[data-phase=stopped]");
  });

  test("a reload keeps the scenario, the view and the samples", PATIENCE, async () => {
    const page = await open(link("soil", QUICK));
    await enter(page, "Variance of ln κ", 2);
    await page.keyboard.press("Tab");
    await showView(page, "answer");
    await finalResult(page);
    const loose = await until(page, () => location.hash.includes("view=answer") && location.hash);
    await press(page, "Tighten");
    await until(page, () => window.events.filter((event) => event.type === "result").length === 2);
    const before = await finalResult(page);
    await until(page, (loose) => location.hash !== loose, loose);
    // Reading waits for the writing before it.
    await page.evaluate(storedCheckpoint);
    await page.reload();
    const after = await finalResult(page);
    assert.equal(after.scenario.permeability.log_variance, 2);
    assert.deepEqual(after.levels, before.levels);
  });

  test("an unknown error is shown as unknown, with the feature that needs a finer level", PATIENCE, async () => {
    const flow = { boundary: { bottom: { head: 0 } }, wells: [{ at: [0.5, 0.5], rate: -1 }] };
    const page = await open(
      link("estimate", { flow, quantity: { kind: "head", at: [0.5, 0.5] }, estimator: { rmse: 0.1, max_level: 6 } }),
    );
    assert.equal((await finalResult(page)).confidence_interval, null);
    assert.match(await shown(page, ".figure-value"), /± unknown$/);
    assert.match(await shown(page, ".features .unresolved"), /No level for the head at flow.wells\[0\]/);
  });

  test("samples kept by 0.2.0 go on, or are shown and left alone if they have changed", PATIENCE, async () => {
    for (const name of ["mid-run", "thin-wall"]) {
      const changes = JSON.parse(readFileSync(`tests/formats/${name}-v1.json`, "utf8"));
      const [scenario, bytes] = [native(changes, "show"), [...readFileSync(`tests/formats/${name}-v1.bin`)]];
      const page = await open(link("soil", scenario));
      await shown(page, DRAWN);
      // As 0.2.0 named a run's samples.
      const named = await scenarioOf(page);
      for (const field of ["quantiles", "thresholds"]) delete named.outputs[field];
      delete named.estimator.rmse;
      await page.evaluate(storedCheckpoint, { key: JSON.stringify(named), bytes });
      await page.goto(page.url().replace(/#.*/, `?again${link("estimate", scenario)}`));
      const result = await finalResult(page);
      if (name === "mid-run") {
        assertClose(result.estimate, native(changes).estimate);
        assert.ok(result.converged && !(await page.evaluate(() => window.inFigure(".message"))));
      } else {
        assert.deepEqual([result.warning_kinds, result.numerics, result.rmse], [["outdated"], 1, null]);
        assert.match(await shown(page, ".message.warning"), /cannot go on/);
        assert.deepEqual(await page.evaluate(storedCheckpoint), bytes);
        await press(page, "Run again");
        await until(page, () => window.figure().result?.converged);
      }
    }
  });

  test("another scenario does not inherit the kept samples, and an anchor is no link", PATIENCE, async () => {
    const page = await open(link("estimate", QUICK));
    await finalResult(page);
    await page.evaluate(() => (location.hash = "notes"));
    await page.goto(
      page.url().replace("#notes", `?again${link("estimate", { estimator: { rmse: 0.02, max_level: 3 } })}`),
    );
    assert.equal((await finalResult(page)).levels.at(-1).level, 3);
    await page.evaluate(
      () =>
        new Promise((resolve) => {
          addEventListener("hashchange", resolve);
          location.hash = "notes";
        }),
    );
    assert.equal((await scenarioOf(page)).estimator.max_level, 3);
  });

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
    const result = execFileSync(await installDaskPackage(), command, { env: { ...process.env, SEEPAGE: COMMAND } });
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
      ["#v=2&view=soil", /version/],
      ["#preset=nothing", /no preset/],
      [link("soil", { flow: { tolerance: -1 } }), /flow.tolerance/],
    ]) {
      const page = await open(fragment);
      assert.match(await shown(page, ".message[role=status]"), words);
      await shown(page, DRAWN);
      await page.close();
    }
  });

  test("errors show in place, and the last valid scenario stays", PATIENCE, async () => {
    const page = await open("#view=soil");
    await press(page, "Set up");
    await enter(page, "Power", "3");
    assert.match(await shown(page, ".entry .error"), /to 2, not 3/);
    assert.equal((await scenarioOf(page)).permeability.covariance.power, 1.5);
    await press(page, "Go back to it", "JSON");
    const fill = (text) => {
      const area = window.inFigure(".editor textarea");
      return area?.value && Object.assign(area, { value: text }).dispatchEvent(new Event("input"));
    };
    const type = (text) => until(page, fill, text);
    await type('{\n"title": "a",\n"transport": {\n"degree": 7}}');
    assert.match(await shown(page, ".editor-fault:not([hidden])"), /^Line 4: transport.degree/);
    await type('{"transport": {"degree": 2}}');
    await until(page, () => document.querySelector("seepage-figure").scenario.transport.degree === 2);
  });

  test("every choice in the set-up leads to a valid scenario", PATIENCE, async () => {
    const page = await open("#view=soil&level=2");
    await press(page, "Set up", "Flow", "Pollutant", "Outputs", "Estimator");
    const choices = {
      Covariance: ["matern"],
      Permeability: ["constant", "raster", "lognormal"],
      "Side “left”": ["head", "inflow", "closed"],
      Quantity: ["head", "log-discharge", "outflow"],
      "Initial spill": ["gaussian", "cosine-hat", "clean", "box"],
      "Water from “top”": ["polluted"],
      "Stop at": ["samples", "seconds", "relative_rmse"],
      Method: ["mlqmc", "mc"],
    };
    for (const [label, value] of Object.entries(choices).flatMap(([label, values]) =>
      values.map((value) => [label, value]),
    )) {
      const before = JSON.stringify(await scenarioOf(page));
      await enter(page, label, value);
      await until(
        page,
        (before) =>
          window.inFigure(".message") || JSON.stringify(document.querySelector("seepage-figure").scenario) !== before,
        before,
      );
      assert.equal(
        await page.evaluate(() => window.inFigure(".message")?.textContent),
        undefined,
        `${label}: ${value}`,
      );
    }
  });

  test("the spill moves by pointer and by keyboard, and values show under the pointer", PATIENCE, async () => {
    const page = await open("#view=soil&level=4");
    await shown(page, DRAWN);
    const box = await boxOf(page, ".field");
    await page.mouse.move(box.x + box.width / 2, box.y + box.height * 0.094);
    await page.mouse.down();
    await page.mouse.move(box.x + box.width / 2, box.y + box.height * 0.494, { steps: 3 });
    await page.mouse.up();
    await until(
      page,
      () => Math.abs(document.querySelector("seepage-figure").scenario.transport.initial.y[0] - 0.475) < 0.01,
    );
    await page.keyboard.press("ArrowLeft");
    await until(page, () => document.querySelector("seepage-figure").scenario.transport.initial.x[0] < 0.29);
    await page.mouse.move(box.x + box.width * 0.9, box.y + box.height * 0.9);
    assert.match(await shown(page, ".readout:not(:empty)"), /^\(0.\d+, 0.\d+\) +κ [\d.]+ +head [\d.]+ +pollutant/);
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

  for (const [width, scheme] of [
    [1280, "light"],
    [375, "dark"],
  ]) {
    test(
      `no serious axe-core finding and no overflow at ${width} px, ${scheme}, with motion reduced`,
      PATIENCE,
      async () => {
        const page = await open(link("soil", QUICK), async (page) => {
          await page.setViewport({ width, height: 800, deviceScaleFactor: 2, hasTouch: width < 500 });
          await page.emulateMediaFeatures([
            { name: "prefers-color-scheme", value: scheme },
            { name: "prefers-reduced-motion", value: "reduce" },
          ]);
        });
        const audit = (place) => assertAccessible(page, place);
        await until(page, () => window.control("Play the plume"));
        await shown(page, DRAWN);
        assert.equal(
          await page.evaluate(() => window.inFigure("canvas").width / window.inFigure("canvas").clientWidth),
          2,
        );
        await page.evaluate(() => window.inFigure("[role=tab]").focus());
        for (const ready of [DRAWN, ".takeaway", ".note strong", ".answer-view table"]) {
          await shown(page, ready);
          await audit(ready);
          await page.keyboard.press("ArrowRight");
        }
        for (const buttons of [
          ["Set up", "Domain", "Flow", "Pollutant", "Outputs", "Estimator", "JSON"],
          ["Your data"],
          ["Share"],
          ["Embed"],
        ]) {
          await press(page, ...buttons);
          await audit(buttons[0]);
        }
        for (const path of ["lecture.html", "docs/scenarios.html"]) {
          await page.goto(new URL(path, page.url()).href);
          await audit(path);
        }
      },
    );
  }

  test("memory and workers stay flat over 50 restarts", { timeout: 300_000 }, async () => {
    const page = await open(link("answer", ENDLESS));
    const restart = async (times) => {
      for (let turn = 0; turn < times; turn++) {
        await page.evaluate(() => (window.events.length = 0));
        await until(page, () => window.events.length > 0);
        await press(page, "Stop", "Run");
      }
      await press(page, "Stop");
      await shown(page, "[data-phase=stopped]");
      await (await page.createCDPSession()).send("HeapProfiler.collectGarbage");
      const [wasm, workers] = await page.evaluate(() => [
        window.sharedMemory.buffer.byteLength,
        window.workers.filter((worker) => worker.alive).length,
      ]);
      const figures = [wasm + (await page.metrics()).JSHeapUsedSize, workers];
      await press(page, "Run");
      return figures;
    };
    const [[bytesBefore, workersBefore], [bytesAfter, workersAfter]] = [await restart(10), await restart(50)];
    console.log(`${(bytesBefore / 1e6).toFixed(1)} MB before and ${(bytesAfter / 1e6).toFixed(1)} MB after`);
    assert.ok(bytesAfter < 1.25 * bytesBefore && workersAfter <= workersBefore);
  });
});
