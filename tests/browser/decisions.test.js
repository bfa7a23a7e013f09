// Decisions on the page: ranges in place of numbers, Sobol' indices, maps of worth and paired comparisons.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { numbersIn } from "../../www/languages/numbers.ts";
import { inputsWithoutLaw, lawAsText, lawIn, withoutLawsOf } from "../../www/lab/state/laws.ts";
import {
  BROWSERS,
  PATIENCE,
  QUICK,
  assertAccessible,
  assertClose,
  drop,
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

const CELL = {
  flow: { boundary: { left: { head: 1 }, right: { head: 0 } } },
  quantity: { kind: "discharge", boundary: "right" },
  outputs: {},
  ...QUICK,
};
const rowsOf = async (page, title) =>
  (await saved(page, `Save “${title}” as CSV`)).text
    .trim()
    .split("\r\n")
    .slice(1)
    .map((row) => row.replace(/^"[^"]*"/, "name").split(","));

test("a law reads back from its own text, in either language, and a number is none", () => {
  for (const decimal of [".", ","]) {
    const t = numbersIn({ decimal, thousands: " ", list: "; " });
    for (const law of [{ uniform: [-10.5, -2e-7] }, { normal: [-0.25, 0.02] }, { lognormal: [1e-9, 0.3] }])
      assert.deepEqual(lawIn(lawAsText(law, t), t), Object.entries(law)[0]);
    assert.deepEqual(lawIn("-6..-10", t), ["uniform", [-10, -6]]);
    assert.deepEqual(lawIn("0,2-0,3", t), ["uniform", [0.2, 0.3]]);
    for (const text of ["-3", "1e-3", "10, 1", "2×10⁻³", ""]) assert.equal(lawIn(text, t), undefined);
  }
});

test("a law follows its well when another is removed, and goes with its own", () => {
  const law = (k) => ({ input: `flow.wells.${k}.rate`, normal: [-k - 1, 0.1] });
  const wells = [0.2, 0.5, 0.8].map((x) => ({ at: [x, 0.5], rate: -1 }));
  const scenario = native({ flow: { wells }, uncertain: [0, 1, 2].map(law) }, "show");
  assert.deepEqual(withoutLawsOf(scenario, "wells", 1).uncertain, [law(0), { ...law(2), input: "flow.wells.1.rate" }]);
  const free = inputsWithoutLaw(scenario).map((path) => path.join("."));
  assert.ok(free.includes("flow.boundary.top.inflow") && !free.some((input) => input.includes("wells")));
});

for (const name of BROWSERS)
  describe(`decisions in ${name}`, () => {
    const browser = useBrowser(name);

    test("a typed range becomes a law, whose indices are the command's", PATIENCE, async () => {
      const page = await browser.openLaboratory(link("answer", CELL));
      await finalResult(page);
      await press(page, "Set up");
      await enter(page, "Mean of ln κ", "about 0");
      await told(page, "must be a number");
      await enter(page, "Mean of ln κ", "-0.5..0.5");
      await scenarioWith(page, ({ uncertain }) => uncertain?.[0].uniform[1] === 0.5);
      await press(page, "Which doubt matters?");
      const { scenario, sensitivity } = await resultWith(page, ({ sensitivity }) => sensitivity);
      native(scenario).sensitivity.forEach(({ total }, k) => assertClose(sensitivity[k].total, total));
      assert.deepEqual(
        (await rowsOf(page, "Which doubt matters")).map(([input]) => input),
        ["permeability.log_mean", "soil"],
      );
      if (name === "chromium") await assertAccessible(page, "indices");
      await enter(page, "Mean of ln κ", "0.1");
      await scenarioWith(page, (now) => !now.uncertain && now.permeability.log_mean === 0.1);
    });

    test("a pinned result is compared in the same soils, and tightened", PATIENCE, async () => {
      const page = await browser.openLaboratory(link("compare", CELL));
      const pinned = await finalResult(page);
      await press(page, "Pin", "Set up");
      await enter(page, "Mean of ln κ", "0.01");
      await shown(page, "[data-pairing=ended]");
      assert.match(await shown(page, ".difference"), /in the same soils.*more than chance.*higher in 100%/);
      const [, , [, change, error]] = await rowsOf(page, "Comparison");
      assert.ok(Math.abs(change / pinned.estimate - 0.01005) < 0.002 && error < 0.1 * pinned.standard_error);
      if (name === "chromium") await assertAccessible(page, "a paired comparison");
      const before = await shown(page, ".difference");
      await press(page, "Tighten the difference");
      await until(page, (old) => (window.inFigure("[data-pairing=ended]")?.textContent ?? old) !== old, before);
    });
  });

describe("decisions", () => {
  const browser = useBrowser("chromium");

  test("a law that reaches invalid values is refused by name, and can be removed", PATIENCE, async () => {
    const page = await browser.openLaboratory(link("soil", {}));
    await press(page, "Set up", "Uncertain inputs");
    await enter(page, "Make uncertain", "transport.porosity");
    await scenarioWith(page, ({ uncertain }) => uncertain?.[0].uniform.join() === "0.8,1");
    await enter(page, "Porosity has the law", "normal");
    await told(page, "must be at most 1");
    await assertAccessible(page, "a faulty law");
    await press(page, "Remove the law of Porosity");
    await scenarioWith(page, ({ uncertain }) => !uncertain);
  });

  test("measurements inform a law, and the maps say where to measure next", PATIENCE, async () => {
    const uncertain = [{ input: "flow.boundary.left.head", normal: [1, 0.3] }];
    const measurements = [{ kind: "head", at: [0.1, 0.5], value: 1.2, error: 0.02 }];
    const page = await browser.openLaboratory(link("answer", { ...CELL, uncertain, measurements }));
    await press(page, "Set up", "Outputs", "Maps of where to measure next");
    const { worth } = await resultWith(page, ({ worth }) => worth);
    assert.equal(worth.head_error, 0.02);
    const [[, , , mean, , spread]] = await rowsOf(page, "Uncertain inputs, before and after the data");
    assert.ok(mean > 1.2 && spread < 0.15, `${mean} ± ${spread}`);
    const shares = (await rowsOf(page, "Worth of one more borehole")).map((row) => Number(row[2]));
    assertClose(Math.max(...shares), Math.max(...worth.borehole.mean));
  });

  test("a sweep gives each value's change, and a comparison's file is turned away", PATIENCE, async () => {
    const page = await browser.openLaboratory(link("compare", CELL));
    const { scenario, estimate } = await finalResult(page);
    await enter(page, "Parameter", "flow.boundary.left.head");
    await enter(page, "Values", 3);
    await press(page, "Run the sweep");
    await shown(page, "[data-sweep=ended]");
    const changes = (await rowsOf(page, "Change from the scenario: Head at “left”")).map((row) => row[1] / estimate);
    changes.forEach((change, k) => assert.ok(Math.abs(change - 0.5 * (k - 1)) < 0.05, String(changes)));
    assert.equal(await page.evaluate(() => !!window.inFigure(".sweep .warning")), false);
    await drop(page, "pair.json", JSON.stringify({ ...scenario, baseline: scenario }));
    await told(page, "pin the first");
  });
});
