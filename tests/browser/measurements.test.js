// Gauges on the page: placing and importing them, what the answer then shows, and the hidden soil.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import {
  BROWSERS,
  DRAWN,
  PATIENCE,
  assertAccessible,
  assertClose,
  boxOf,
  drop,
  enter,
  finalResult,
  link,
  native,
  press,
  scenarioOf,
  scenarioWith,
  showView,
  shown,
  until,
  useBrowser,
} from "./helpers.js";

const CELL = {
  flow: { boundary: { left: { head: 1 }, right: { head: 0 } } },
  quantity: { kind: "head", at: [0.5, 0.3] },
  outputs: { smoothing: true },
  estimator: { method: "mlqmc", directions: 6, rmse: 0.01 },
};
const GAUGES = [0.3, 0.5, 0.7].map((x) => ({ kind: "head", at: [x, 0.4], value: 1.1 - x, error: 0.005 }));

async function clickAt(page, selector, [across, down]) {
  await until(
    page,
    (selector) => (window.inFigure(selector)?.scrollIntoView({ block: "center" }), window.inFigure(selector)),
    selector,
  );
  const { left, top, width, height } = await boxOf(page, selector);
  await page.mouse.click(left + across * width, top + down * height);
}

const says = (page, words) => until(page, (words) => window.inFigure(".view")?.textContent.includes(words), words);

for (const name of BROWSERS)
  describe(`measurements in ${name}`, () => {
    const browser = useBrowser(name);

    test("a run has the command's posterior, with the answer before it and soils that fit", PATIENCE, async () => {
      const page = await browser.openLaboratory(link("answer", { ...CELL, measurements: GAUGES }));
      const result = await finalResult(page);
      assertClose(result.estimate, native(result.scenario).estimate, 1e-5);
      await says(page, "This soil misses no reading by more than");
      const spreads = await until(page, () => {
        const cells = [...window.inFigure(".before-and-after").querySelectorAll("tbody td:last-child")];
        return cells.every((cell) => parseFloat(cell.textContent)) && cells.map((cell) => parseFloat(cell.textContent));
      });
      assert.ok(spreads[0] > 2 * spreads[1], spreads.join());
      await says(page, "Gauge 3");
    });
  });

describe("gauges", () => {
  const browser = useBrowser("chromium");

  test("one is placed on request, takes a typed reading, and brings its maps", PATIENCE, async () => {
    const page = await browser.openLaboratory(`${link("soil", CELL)}&level=4`);
    await shown(page, DRAWN);
    assert.equal(await page.evaluate(() => !!window.control("Gauge")), false);
    await press(page, "Your data", "Place a gauge");
    await clickAt(page, ".tool", [0.5, 0.5]);
    await enter(page, "Gauge 1: error (standard deviation)", "0");
    assert.match(await shown(page, ".inspector .error"), /must be above 0/);
    await enter(page, "Gauge 1: error (standard deviation)", "0.004");
    await enter(page, "Gauge 1 reads", "0.62");
    const { measurements, outputs } = await scenarioWith(page, ({ measurements }) => measurements?.[0].value === 0.62);
    assert.deepEqual([measurements[0].error, outputs.soil_map, outputs.head_map], [0.004, [32, 32], [32, 32]]);
    await press(page, "Done");
    await showView(page, "answer");
    const { head_map } = await finalResult(page);
    assertClose(head_map.mean[16 * 32 + 16], 0.62, 0.06);
    await says(page, "Standard deviation of the head");
    await assertAccessible(page, "the answer with a gauge");
  });

  test("a dropped table asks for the error that it lacks, and a bad reading is named", PATIENCE, async () => {
    const page = await browser.openLaboratory(link("soil", CELL));
    await shown(page, DRAWN);
    await drop(page, "pegel.csv", "Messstelle;x;y;Wasserstand\nA;0,3;0,5;0,7\nB;0,7;0,5;1,9\n");
    await press(page, "Measured heads");
    assert.match(await shown(page, ".arrival [role=alert]"), /is needed/);
    await enter(page, "Error of a reading", "0.2");
    await until(page, () => window.inFigure(".account")?.textContent.includes("2 gauges"));
    await press(page, "Use it");
    await scenarioWith(page, ({ measurements }) => measurements?.[1].name === "B");
    await showView(page, "answer");
    await says(page, "Measurement 2 (B, head at (0.7, 0.5)) contradicts the prior");
  });

  test("heads above another datum give no answer and no maps", PATIENCE, async () => {
    const measurements = GAUGES.map((gauge) => ({ ...gauge, value: gauge.value + 400 }));
    const page = await browser.openLaboratory(link("answer", { ...CELL, measurements, outputs: { head_map: [8, 8] } }));
    await finalResult(page);
    assert.equal(await shown(page, ".figure-value"), "unknown");
    await says(page, "contradicts the prior");
    assert.doesNotMatch(await shown(page, ".maps"), /CSV/);
  });

  test("plain weighting collapses, and shows no interval", PATIENCE, async () => {
    const changes = { ...CELL, measurements: GAUGES, conditioning: "plain-weighting" };
    const page = await browser.openLaboratory(link("estimate", changes));
    assert.equal((await finalResult(page)).confidence_interval, null);
    assert.match(await shown(page, ".figure-value"), /± unknown/);
    await showView(page, "answer");
    await says(page, "The weights have collapsed");
  });

  test("drilling reads the hidden soil, shrinks the doubt, and the truth is revealed", PATIENCE, async () => {
    const page = await browser.openLaboratory("#v=2&preset=hidden-soil&view=answer");
    const before = await finalResult(page);
    await press(page, "Drill");
    for (const [k, place] of [
      [0.4, 0.5],
      [0.65, 0.45],
      [0.85, 0.55],
    ].entries()) {
      await clickAt(page, ".tool", place);
      await until(page, (count) => window.figure().scenario.measurements?.length === count, k + 1);
    }
    const { measurements, truth, ...site } = await scenarioOf(page);
    for (const { at, value } of measurements) {
      const hidden = { ...site, quantity: { kind: "head", at }, estimator: { method: "mlmc", seed: truth.seed } };
      assert.ok(Math.abs(native(hidden, "solve", "--level", "7").quantity - value) < 4 * truth.error);
    }
    await until(page, () => window.figure().result?.measurements?.length === 3);
    const after = await finalResult(page);
    assert.ok(after.quantities[0].variance < 0.5 * before.quantities[0].variance);
    await press(page, "Reveal the truth");
    await says(page, "Of the soils that you thought possible");
    await press(page, "Hide another soil");
    await scenarioWith(page, ({ measurements, truth }) => !measurements && truth.seed === 8);
  });
});
