// The page's arithmetic, which needs no browser.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import german from "../../www/languages/de.ts";
import english from "../../www/languages/en.ts";
import { numbersIn } from "../../www/languages/numbers.ts";
import { runsOf, within } from "../../www/lab/scene/outline.ts";
import { errorFor, optimalCounts, workFor } from "../../www/lab/state/allocation.ts";
import { changesBetween, differenceOf } from "../../www/lab/state/comparison.ts";
import { History } from "../../www/lab/state/history.ts";
import { valuesBetween } from "../../www/lab/state/parameters.ts";
import { lengthsToDeform } from "../../www/lab/state/scenario-tools.ts";
import { sitesOf, withSiteAt, withoutSite } from "../../www/lab/state/sites.ts";
import { bandOfCurve } from "../../www/lab/views/bands.ts";

const assertClose = (actual, expected) =>
  assert.ok(Math.abs(actual - expected) < 1e-12, `${actual} is not ${expected}`);

test("the optimal counts have Giles's error, and moving work between levels makes it larger", () => {
  const terms = [
    { variance: 4, cost: 1 },
    { variance: 1, cost: 4 },
    { variance: 1 / 16, cost: 16 },
  ];
  const best = optimalCounts(terms, 100);
  assert.deepEqual(best, [40, 10, 1.25]);
  assertClose(errorFor(terms, best), (2 + 2 + 1) / 10);
  for (const other of [
    [44, 9, 1.25],
    [40, 9, 1.5],
  ])
    assert.ok(workFor(terms, other) === 100 && errorFor(terms, other) > 0.5);
});

test("a difference adds its biases, and its sampling errors too unless the seeds differ", () => {
  const result = (estimate, standard_error, bias, seed, kind = "mass") => {
    const reach = 2 * standard_error + bias;
    return {
      estimate,
      standard_error,
      bias,
      seed,
      confidence_interval: [estimate - reach, estimate + reach],
      scenario: { quantity: { kind } },
    };
  };
  const pinned = result(10, 3, 4, 1);
  assert.deepEqual(differenceOf(pinned, result(30, 4, 8, 2)), {
    estimate: 20,
    standardError: 5,
    bias: 12,
    rmse: 13,
    interval: [-2, 42],
    sharesSeed: false,
  });
  assert.deepEqual(differenceOf(pinned, result(30, 4, 8, 1)).interval, [-6, 46]);
  assert.equal(differenceOf(pinned, { ...result(30, 4, 8, 2), bias: null }).rmse, null);
  assert.equal(differenceOf(pinned, result(30, 4, 8, 2, "head")), undefined);
  assert.equal(differenceOf(pinned, { ...pinned, units: ["kg"] }), undefined);
  assert.deepEqual(changesBetween({ a: [{ at: [0, 1] }], b: 1 }, { a: [{ at: [0, 2] }], b: 1, c: "x" }), [
    ["a[0].at", [0, 1], [0, 2]],
    ["c", undefined, "x"],
  ]);
});

test("removing a well renumbers the others' users, and one that is in use stays", () => {
  const wells = [0, 1, 2].map((k) => ({ at: [k, k], rate: -1 }));
  const outputs = {
    quantities: [
      { kind: "travel-time", from: [5, 5] },
      { kind: "concentration", well: 0 },
    ],
    capture_map: { well: 2 },
  };
  const scenario = { flow: { wells }, quantity: { kind: "capture-chance", from: [5, 5], well: 2 }, outputs };
  const [first, second, , start, ...others] = sitesOf(scenario);
  const left = withoutSite(scenario, second);
  assert.deepEqual(
    [left.flow.wells, left.quantity.well, left.outputs.capture_map.well, left.outputs.quantities[1].well],
    [[wells[0], wells[2]], 1, 1, 0],
  );
  assert.deepEqual([withoutSite(scenario, first), withoutSite(scenario, start), others], [undefined, undefined, []]);
  const moved = withSiteAt(scenario, start, [6, 7]);
  assert.deepEqual(
    [moved.quantity.from, moved.outputs.quantities[0].from],
    [
      [6, 7],
      [6, 7],
    ],
  );
});

test("a boundary's edges join into straight runs in any order, and an inlet is cut from them", () => {
  const edges = [
    [0.5, 1, 1, 1],
    [1, 1, 1, 0],
    [0, 1, 0.5, 1],
  ].flatMap((edge) => [...edge, NaN, NaN]);
  const [runs] = runsOf({ outline: Float32Array.from(edges), outline_ends: [18] }, [200, 100]);
  assert.deepEqual(
    runs.map(({ length, outward }) => [length, ...outward.map((x) => x + 0)]),
    [
      [100, 1, 0],
      [200, 0, 1],
    ],
  );
  assert.deepEqual(
    within(runs, [
      [50, 80],
      [-Infinity, Infinity],
    ]).map(({ length }) => Math.round(length)),
    [30],
  );
});

test("a finely cut circle is not joined into a chord", () => {
  const corner = (k) => [Math.cos, Math.sin].map((wave) => 0.5 + 0.5 * wave((-2 * Math.PI * (k % 9000)) / 9000));
  const edges = Array.from({ length: 9000 }, (_, k) => [...corner(k), ...corner(k + 1), NaN, NaN]).flat();
  const [runs] = runsOf({ outline: Float32Array.from(edges), outline_ends: [edges.length] }, [100, 100]);
  assert.equal(Math.round(runs.reduce((sum, { length }) => sum + length, 0)), 314);
});

test("a curve's band stops at zero even if a bin's mean is below it, unless a source is negative", () => {
  const curve = { times: [1, 2], mean: [-1e-9, 1], standard_error: [1, 1], bias: [0, 0] };
  const lows = (value) =>
    bandOfCurve({ scenario: { flow: {}, transport: { initial: { value }, boundary: {} } } }, curve).map(
      ([, low]) => low,
    );
  assert.deepEqual(lows(1), [0, 0]);
  assert.ok(lows(-1).every((low) => low < 0));
});

test("one gesture is one step, and a new change ends the redoing", () => {
  const history = new History();
  for (const text of ["a", "a1", "a2"]) history.record({ text });
  history.endGesture();
  history.record({ text: "b" });
  assert.deepEqual(history.step("undo", { text: "c" }), { text: "b" });
  assert.deepEqual(history.step("undo", { text: "b" }), { text: "a" });
  assert.ok(!history.can("undo", "a") && history.can("redo", "a"));
  history.record({ text: "a" });
  assert.ok(!history.can("redo", "d"));
});

test("numbers are written and read in each language's way, and a doubtful one is not guessed", () => {
  const [en, de] = [english, german].map(({ language }) => numbersIn(language));
  assert.deepEqual(
    [en, de].map((t) => [t.withError(-1.2346e-5, 2.1e-7), t.count(12345), t.precise(0.00123, 1, true)]),
    [
      ["−1.235×10⁻⁵ ± 2.1×10⁻⁷", "12,345", "1.2×10⁻³"],
      ["−1,235×10⁻⁵ ± 2,1×10⁻⁷", "12\u202f345", "1,2×10⁻³"],
    ],
  );
  assert.deepEqual(de.wordsIn("0,5; 1,5e-3 0.25, 1.000 1,2,3").map(de.numberOrText), [
    0.5,
    0.0015,
    0.25,
    "1.000",
    "1,2,3",
  ]);
  assert.deepEqual(en.wordsIn("0.5,1.000").map(en.numberOrText), [0.5, 1]);
  const typed = ["0,5", "−8", "−2.5×10⁻⁷", "10⁻³", "1,000", "0x10", ""];
  assert.deepEqual(typed.map(en.numberOrText), [0.5, -8, -2.5e-7, 0.001, "1,000", "0x10", ""]);
});

test("a value and its error have the command's digits", () => {
  const t = numbersIn(english.language);
  const plain = (text) => text.replaceAll("×10", "e").normalize("NFKC").replaceAll("−", "-");
  for (const [value, error, text] of JSON.parse(readFileSync("tests/printed-numbers.json", "utf8")))
    assert.equal(plain(t.withError(value, error)), text);
});

test("a sweep's values are round, whatever their size", () => {
  assert.deepEqual(valuesBetween([0.1, 0.5], 5, false), [0.1, 0.2, 0.3, 0.4, 0.5]);
  assert.deepEqual(valuesBetween([2e-12, 4e-12], 3, false), [2e-12, 3e-12, 4e-12]);
  assert.deepEqual(valuesBetween([1e-9, 1e-6], 4, true), [1e-9, 1e-8, 1e-7, 1e-6]);
});

test("a soil is deformed from its first lengths, until its seed or its size changes or the lengths leap", () => {
  const soil = (length, side = 1, seed = 1) => ({
    domain: { kind: "rectangle", size: [side, side] },
    permeability: { covariance: { length: [length, length] } },
    estimator: { seed },
  });
  const next = (after) => lengthsToDeform(soil(0.2), after, [0.1, 0.1]);
  assert.deepEqual(next(soil(0.3)), [0.1, 0.1]);
  for (const after of [soil(0.1), soil(150), soil(0.2, 1000), soil(0.2, 1, 2)]) assert.equal(next(after), undefined);
});
