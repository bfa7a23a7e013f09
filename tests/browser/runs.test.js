// Pausing, keeping and restarting the laboratory's runs.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { describe, test } from "node:test";
import {
  DRAWN,
  ENDLESS,
  PATIENCE,
  QUICK,
  assertClose,
  enter,
  finalResult,
  link,
  native,
  press,
  samplesKept,
  scenarioOf,
  showView,
  shown,
  until,
  useBrowser,
} from "./helpers.js";

/** Runs in the page: reads the one checkpoint that releases before 0.5.0 kept, after replacing it if one is given. */
async function storedCheckpoint(replacement) {
  const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const store = (await done(indexedDB.open("seepage")))
    .transaction("laboratory", "readwrite")
    .objectStore("laboratory");
  if (replacement) store.put({ key: replacement.key, bytes: new Uint8Array(replacement.bytes) }, "checkpoint");
  return [...(await done(store.get("checkpoint"))).bytes];
}

describe("the laboratory's runs", () => {
  const browser = useBrowser("chromium");
  const open = (...args) => browser.openLaboratory(...args);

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
    await samplesKept(page, before.seconds);
    await page.reload();
    const after = await finalResult(page);
    assert.equal(after.scenario.permeability.log_variance, 2);
    assert.deepEqual(after.levels, before.levels);
  });

  test("samples kept by 0.2.0 go on, or are shown and left alone if they have changed", PATIENCE, async () => {
    for (const name of ["mid-run", "thin-wall"]) {
      const changes = { version: 1, ...JSON.parse(readFileSync(`tests/formats/${name}-v1.json`, "utf8")) };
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
