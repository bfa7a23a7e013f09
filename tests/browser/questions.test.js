// Plumes, wells and travel times on the page.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import {
  BROWSERS,
  DRAWN,
  PATIENCE,
  assertAccessible,
  assertClose,
  enter,
  finalResult,
  link,
  native,
  press,
  scenarioOf,
  shown,
  until,
  upload,
  told,
  useBrowser,
} from "./helpers.js";

const FEW = { coarsest_level: 3, samples: [64, 16] };

for (const name of BROWSERS) {
  describe(`a hydrogeologist's questions in ${name}`, () => {
    const browser = useBrowser(name);
    const open = async (hash) => browser.open(`${(await browser.serve()).url}${hash}`);
    const showing = (page, words) =>
      until(page, (words) => window.inFigure(".laboratory").textContent.includes(words), words);

    test("the plume's answer is the command's, with its units, its curve and its map", PATIENCE, async () => {
      const page = await open(`${link("answer", { estimator: FEW })}&preset=plume`);
      const result = await finalResult(page);
      const expected = native(result.scenario);
      result.quantities.forEach(({ estimate }, k) => assertClose(estimate, expected.quantities[k].estimate));
      assert.deepEqual(result.units, ["mg/L", "d", "mg/L·m²"]);
      for (const words of [
        "Chance of over 1 mg/L at the end",
        "Concentration in the well at (300, 100)",
        "time [d]",
        "(300, 100) is over 730 d",
      ])
        await showing(page, words);
      await shown(page, DRAWN);
      if (name === "chromium") await assertAccessible(page, "the plume's answer");
    });

    test("a rare event is the command's, and its soils are shown", PATIENCE, async () => {
      const page = await open(
        link("answer", {
          flow: { boundary: { left: { head: 1 }, right: { head: 0 } } },
          quantity: { kind: "discharge", boundary: "right" },
          estimator: { method: "mlqmc", relative_rmse: 0.4, target: { kind: "exceedance", threshold: 2.8 } },
        }),
      );
      const result = await finalResult(page);
      assertClose(result.target.estimate, native(result.scenario).target.estimate, 1e-5);
      assert.ok(result.converged && result.event.shift > 3);
      await showing(page, "importance sampling draws soils");
      await showing(page, "Soils in which the discharge is over 2.80");
      const values = async (title) => {
        await showing(page, title);
        await until(page, () => !window.inFigure(".event-soils [aria-busy=true]"));
        const text = await page.evaluate(() => window.inFigure(".event-soils").textContent);
        return [...text.matchAll(/discharge: (\d+\.\d+)/g)].map(([, value]) => Number(value));
      };
      const [ordinary, first] = await values("Such a soil, 1 of");
      await press(page, "Show the next such soil");
      const [, second] = await values("Such a soil, 2 of");
      assert.ok(ordinary < 2 && first >= 2.8 && second >= 2.8, `${ordinary}, ${first}, ${second}`);
      if (name === "chromium") await assertAccessible(page, "the soils of an event");
    });

    test("dispersion, a river, a polluted source and a capture zone are set by the controls", PATIENCE, async () => {
      const page = await open("#view=soil&level=3");
      const settled = (text) => until(page, (text) => JSON.stringify(window.figure().scenario).includes(text), text);
      await shown(page, DRAWN);
      await press(page, "Set up", "Domain", "Flow", "Pollutant", "Outputs");
      await enter(page, "Unit of length", "m");
      await settled('"length":"m"');
      await enter(page, "Dispersivity along, across [m]", "0.02, 0.002");
      await settled('"long_steps":true');
      await enter(page, "Side “bottom”", "leaky");
      await settled('"conductance":1');
      await press(page, "Add a well");
      await settled('"wells"');
      await press(page, "Add a recharge area");
      await settled('"recharge"');
      await enter(page, "Recharge 1 carries", "3");
      await settled('"concentration":3');
      await enter(page, "Quantity", "arrival-time");
      await settled('"arrival-time"');
      await press(page, "Map a well’s capture zone");
      await settled('"capture_map"');
      assert.deepEqual((await scenarioOf(page)).quantity, { kind: "arrival-time", well: 0, limit: 0.03 });
      await showing(page, "This soil’s arrival time: 0.0");
      if (name === "chromium") await assertAccessible(page, "the new controls");
      await enter(page, "Retardation", "0.5");
      assert.match(await shown(page, ".entry .error"), /from 1 to/);
    });

    test("a time that never comes is shown as none, and its result file opens again", PATIENCE, async () => {
      const flow = { boundary: { left: { head: 0 } }, source: -1 };
      const quantity = { kind: "travel-time", from: [0.3, 0.4] };
      const page = await open(link("answer", { flow, quantity, estimator: FEW }));
      const result = await finalResult(page);
      assert.deepEqual([result.estimate, result.converged, result.quantities[0].never.probability], [null, false, 1]);
      await showing(page, "the water never leaves");
      await showing(page, "(0.3, 0.4) never comes");
      assert.equal(await shown(page, ".figure-value"), "None");
      await press(page, "Share");
      await upload(page, "never.json", JSON.stringify(result));
      await told(page, "Opened never.json");
      assert.doesNotMatch(await shown(page, ".laboratory"), /NaN|could not be drawn/);
    });
  });
}
