// The page's arithmetic, which needs no browser.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import german from "../../www/languages/de.ts";
import english from "../../www/languages/en.ts";
import { numbersIn } from "../../www/languages/numbers.ts";
import { runsOf, within } from "../../www/lab/scene/outline.ts";
import { errorFor, optimalCounts, optimalWholeCounts, wasteOf, workFor } from "../../www/lab/state/allocation.ts";
import { changesBetween } from "../../www/lab/state/changes.ts";
import { differenceOf, differenceOfChances } from "../../www/lab/state/comparison.ts";
import { outlineOf, pixelsInside } from "../../www/lab/state/domain-outline.ts";
import { inPageWords } from "../../www/lab/state/field-names.ts";
import { valuesBetween } from "../../www/lab/state/parameters.ts";
import { risingCurves } from "../../www/lab/state/peaks.ts";
import { lengthsToDeform } from "../../www/lab/state/scenario-tools.ts";
import { sitesOf, withSiteAt, withoutSite } from "../../www/lab/state/sites.ts";
import { withoutTrend } from "../../www/lab/state/trend.ts";
import { bandOfCurve } from "../../www/lab/views/bands.ts";
import { textsIn } from "../support/texts.js";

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
    [
      ["a", 0, "at"],
      [0, 1],
      [0, 2],
    ],
    [["c"], undefined, "x"],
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

test("the optimal whole counts waste nothing, however few the finest level gets", () => {
  for (let work = 900; work < 40_000; work *= 1.07) {
    const terms = [1, 0.1, 0.004, 1e-5].map((variance, level) => ({ variance, cost: 5 ** level }));
    const best = optimalWholeCounts(terms, work);
    assert.ok(
      best.every((count) => Number.isInteger(count) && count >= 2) && work - workFor(terms, best) < 1,
      `${best}`,
    );
    assert.ok(wasteOf(terms, best) < 1.005 && wasteOf(terms, [20, 20, 20, 20]) > 2, `${best}`);
  }
});

test("times that may never come are compared by their chances, and equal samples differ by 0", () => {
  const result = (estimate, probability, seed) => ({
    ...{ estimate, seed, standard_error: 1, bias: 0, confidence_interval: [estimate - 2, estimate + 2] },
    quantities: [{ never: { probability, standard_error: 0.03, bias: 0 } }],
    levels: [{ samples: 9, mean: estimate }],
    scenario: { quantity: { kind: "arrival-time" } },
  });
  const { chances, difference } = differenceOfChances(result(500, 0.5, 1), result(400, 0.875, 2));
  assert.deepEqual(
    [chances, difference.estimate, difference.standardError],
    [[0.5, 0.125], -0.375, Math.hypot(0.03, 0.03)],
  );
  assert.equal(differenceOfChances(result(500, 0, 1), result(400, 0, 2)), undefined);
  assert.deepEqual(differenceOf(result(500, 0, 1), result(500, 0, 1)).interval, [0, 0]);
});

test("messages have the page's names for fields", () => {
  const message =
    "flow.wells[0].at: must lie in the domain\npermeability.strokes[1].radius: must be above 0\nflow.boundary.left.head: raise estimator.max_level.\nother.thing: stays";
  assert.deepEqual(inPageWords(message, textsIn("en")).split("\n"), [
    "Well 1 (At x, y): must lie in the domain",
    "Wall 2 (Radius): must be above 0",
    "Side “left” (Head): raise “Level cap”.",
    "other.thing: stays",
  ]);
  const slips = [
    "domain.size: must be a list of 2, not a list of 1",
    'transport.porosity: must be a positive number from 1e-9 to 1, not ""',
    'transport.degree: must be a whole number from 0 to 3, not "x"',
    "permeability.anisotropy[0]: must be a list of 2, not a list of 1",
    "permeability.anisotropy: must be symmetric",
    'transport.end_time: must be a positive number from 1e-30 to 1e30, not "3,650"',
    "flow.wells[0].concentration hat keine Wirkung: Check log_mean.",
  ];
  assert.deepEqual(inPageWords(slips.join("\n"), textsIn("en")).split("\n"), [
    "Width, height: needs 2 numbers, not 1",
    "Porosity: needs a number",
    'Polynomial degree: must be a whole number, not "x"',
    "Tensor xx, xy, yx, yy: must be symmetric",
    'End time: "3,650" could mean two things; leave out the thousands separator, or use the other decimal mark',
    "“Well 1 (Concentration)” hat keine Wirkung: Check “Mean of ln κ”.",
  ]);
});

test("a peak that the end time cuts off is pointed out, and one that has passed or levelled off is not", () => {
  const rising = (course, kind = "peak-concentration") =>
    risingCurves({
      scenario: { quantity: { kind }, outputs: { quantities: [] } },
      labels: ["peak concentration at (1, 2) up to time 1"],
      observations: [{ site: "at (1, 2)", mean: Array.from({ length: 32 }, (_, k) => course((k + 0.5) / 32)) }],
    });
  assert.deepEqual(
    rising((time) => time * time),
    [0],
  );
  assert.deepEqual(
    rising((time) => time * time, "concentration"),
    [],
  );
  for (const course of [(time) => time * (1.5 - time), (time) => 1 - Math.exp(-5 * time), () => 0])
    assert.deepEqual(rising(course), []);
});

test("a soil keeps its size when its trend is removed", () => {
  const permeability = {
    kind: "lognormal",
    log_mean: -0.5,
    trend: {
      values: [
        [2, 0],
        [8, 4],
      ],
    },
  };
  assert.deepEqual(withoutTrend({ permeability }).scenario, { permeability: { kind: "lognormal", log_mean: 0.886 } });
});

test("the outline of pixels or of triangles leaves out its holes", () => {
  const marks = (domain, shape) => pixelsInside(outlineOf({ domain }), shape).map(Number).join("");
  assert.equal(marks({ kind: "rectangle", active: ["1110", "1011", "1111"] }, [4, 3]), "111010111111");
  const vertices = [
    [0, 0],
    [2, 0],
    [2, 1],
    [1, 1],
    [1, 2],
    [0, 2],
  ];
  assert.equal(
    marks(
      {
        kind: "mesh",
        vertices,
        triangles: [
          [0, 1, 2],
          [0, 3, 2],
          [0, 3, 4],
          [5, 4, 0],
        ],
      },
      [2, 2],
    ),
    "1011",
  );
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
  assert.deepEqual(en.wordsIn("0,05 0,5, 452789,5; 1,2,3").map(en.numberOrText), [0.05, 0.5, 452789.5, 1, 2, 3]);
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
