// Looking into an estimate: its samples, counts set by hand, comparisons and sweeps.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import {
  ENDLESS,
  PATIENCE,
  QUICK,
  assertAccessible,
  assertClose,
  enter,
  finalResult,
  link,
  native,
  press,
  resultWith,
  saved,
  scenarioWith,
  shown,
  told,
  until,
  useBrowser,
} from "./helpers.js";

const number = (text) => parseFloat(text.replace("−", "-"));

describe("looking into an estimate", () => {
  const browser = useBrowser("chromium");
  const open = (...args) => browser.openLaboratory(...args);

  test("the samples on show are the run's own: their means are its terms", PATIENCE, async () => {
    const scenario = { estimator: { method: "mlqmc", directions: 6, coarsest_level: 3, samples: [3, 2] } };
    const page = await open(link("estimate", scenario));
    await press(page, "Play the samples");
    const { levels, estimate } = await finalResult(page);
    assertClose(estimate, native(scenario).estimate);
    for (const { level, samples, mean } of levels) {
      let sum = 0;
      for (let k = 1; k <= samples; k++) {
        const read = (level, k) =>
          window.inFigure(`[data-level="${level}"] .sample`).textContent.split(`No. ${k}: `)[1];
        sum += number(await until(page, read, level, k));
      }
      assert.ok(Math.abs(sum / samples - mean) < 1e-3, `level ${level}: ${sum / samples} is not ${mean}`);
    }
  });

  test("they come while the run is under way", PATIENCE, async () => {
    const page = await open(link("estimate", ENDLESS));
    await press(page, "Play the samples");
    const first = await until(page, () => /No. [\d,]+/.exec(window.inFigure(".sample").textContent)?.[0]);
    await until(
      page,
      (first) =>
        window.inFigure("[data-phase=running]") && !window.inFigure(".sample").textContent.startsWith(`${first}:`),
      first,
    );
  });

  test("equal counts lose to the optimum, as predicted and when both are run", PATIENCE, async () => {
    const page = await open(link("estimate", { estimator: { coarsest_level: 3, samples: [2000, 200, 50] } }));
    await finalResult(page);
    await press(page, "Set the counts yourself, and try to beat the optimum", "Run both");
    await shown(page, ".trial strong");
    const texts = (selector) =>
      page.evaluate(
        (selector) => [...window.inFigure(".challenge").querySelectorAll(selector)].map((one) => one.textContent),
        selector,
      );
    const [predicted, measured] = [
      (await texts(".meter span:nth-child(2)")).map(number),
      (await texts(".trial strong")).map((text) => number(text.split("±")[1])),
    ];
    assert.ok(predicted[0] > 2 * predicted[1]);
    predicted.forEach((error, k) => assertClose(measured[k], error, 0.3));
    await assertAccessible(page, "own counts");
    await press(page, "Show the optimum");
    await until(page, () => window.inFigure(".challenge .takeaway").textContent.includes("matched the optimum"));
  });

  test("allowing a finer level keeps the samples, and a cap below them starts anew with a word", PATIENCE, async () => {
    const page = await open(link("estimate", { estimator: { ...QUICK.estimator, coarsest_level: 2, max_level: 4 } }));
    assert.ok((await finalResult(page)).warning_kinds.includes("level-cap"));
    await page.evaluate(
      () =>
        (window.holds = ({ method, args }) => void (method === "openJob" && (window.resumed ??= !!args[1].checkpoint))),
    );
    await press(page, "Set up", "Estimator");
    await enter(page, "Level cap", "7");
    assert.ok((await resultWith(page, ({ scenario }) => scenario.estimator.max_level === 7)).converged);
    assert.equal(await page.evaluate(() => window.resumed), true);
    await enter(page, "Level cap", "4");
    await told(page, "already has samples above level 4");
    assert.equal((await resultWith(page, ({ scenario }) => scenario.estimator.max_level === 4)).levels.at(-1).level, 4);
  });

  test("a pinned result is compared with one of other soils, and outlasts a reload", PATIENCE, async () => {
    const page = await open(link("compare", QUICK));
    const pinned = await finalResult(page);
    await press(page, "Pin", "Set up", "Pollutant");
    await enter(page, "End time", "0.5");
    await enter(page, "Lengths in x, y", "0.2, 0.2");
    const present = await resultWith(page, ({ scenario }) => scenario.permeability.covariance.length[0] === 0.2);
    await until(page, () => window.inFigure(".pinned").textContent.includes("cannot share a soil"));
    await until(page, () => window.inFigure(".difference").textContent.includes("more than chance"));
    assert.match(await shown(page, ".features"), /End time 1 → 0.5/);
    const [, estimate, error, bias] = (await saved(page, "Save “Comparison” as CSV")).text
      .split("\r\n")[3]
      .split(",")
      .map(Number);
    assert.deepEqual(
      [estimate, error, bias],
      [present.estimate - pinned.estimate, pinned.standard_error + present.standard_error, pinned.bias + present.bias],
    );
    await assertAccessible(page, "comparison");
    await page.reload();
    await press(page, "Open its scenario");
    await scenarioWith(page, ({ transport }) => transport.end_time === 1);
  });

  test("a sweep gives the command's results, says which value failed, and refuses a bad range", PATIENCE, async () => {
    const page = await open(link("compare", QUICK));
    const { scenario } = await finalResult(page);
    await enter(page, "Parameter", "transport.porosity");
    await enter(page, "Values", "99");
    assert.match(await shown(page, ".sweep .error"), /from 2 to 25/);
    for (const [label, value] of [
      ["Values", 3],
      ["From", 0.8],
      ["To", 1.2],
    ]) {
      await enter(page, label, value);
      await page.evaluate(() => new Promise(requestAnimationFrame));
    }
    await press(page, "Run the sweep");
    await shown(page, "[data-sweep=ended]");
    assert.match(await shown(page, ".sweep .warning"), /^1.2: Porosity/);
    const rows = (await saved(page, "Save “Sweep: Porosity” as CSV")).text
      .trim()
      .split("\r\n")
      .slice(1)
      .map((row) => row.split(","));
    assert.deepEqual(
      rows.map((row) => [row[0], row[6]]),
      [
        ["0.8", "true"],
        ["1", "true"],
        ["1.2", "false"],
      ],
    );
    for (const [porosity, estimate, , , low] of rows.slice(0, 2)) {
      const expected = native({
        ...scenario,
        transport: { ...scenario.transport, porosity: Number(porosity), steps: "auto" },
        outputs: { quantiles: [] },
      });
      assertClose(Number(estimate), expected.estimate);
      assertClose(Number(low), expected.confidence_interval[0]);
    }
    assert.match((await saved(page, "Save “Sweep: Porosity” as SVG")).text, /95% interval/);
    await assertAccessible(page, "sweep");
  });

  test("a tab that was frozen during a run says so", PATIENCE, async () => {
    // On one thread the run is long on any machine.
    const page = await open(link("estimate", ENDLESS), (page) =>
      page.evaluateOnNewDocument(() => Object.defineProperty(navigator, "hardwareConcurrency", { value: 1 })),
    );
    await until(page, () => window.inFigure(".run")?.textContent.includes("Keep this tab in view"));
    const client = await page.createCDPSession();
    for (const state of ["frozen", "active"]) await client.send("Page.setWebLifecycleState", { state });
    await told(page, "froze this hidden tab");
  });

  test("a phone gets less memory than a desktop", PATIENCE, async () => {
    const refusal = async (prepare) => {
      const page = await open("blank.html", prepare);
      return page.evaluate(() =>
        import("./seepage.js").then(({ solve }) => solve("rain", { level: 14 })).catch(({ message }) => message),
      );
    };
    const asPhone = (page) => page.setUserAgent({ userAgent: "Mozilla/5.0 (iPhone) Mobile/15E148" });
    const asDesktop = (page) =>
      page.evaluateOnNewDocument(() => Object.defineProperty(navigator, "deviceMemory", { value: 8 }));
    assert.match(await refusal(asPhone), /may take 192 MiB/);
    assert.match(await refusal(asDesktop), /may take 512 MiB/);
  });
});
