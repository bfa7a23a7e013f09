// The picture of one soil: what it shows of the problem, and working on it by pointer, finger and key.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import {
  BROWSERS,
  DRAWN,
  PATIENCE,
  assertAccessible,
  boxOf,
  enter,
  link,
  press,
  saved,
  scenarioOf,
  scenarioWith,
  shown,
  until,
  useBrowser,
} from "./helpers.js";

const SMALL = "#view=soil&level=3";
const labels = (page) =>
  until(
    page,
    () =>
      window.inFigure(".annotations") &&
      [...window.inFigure(".annotations").querySelectorAll("text")].map((text) => text.textContent),
  );

/** The window's point at shares of the soil, from its top left. */
async function pointIn(page, across, down) {
  await shown(page, DRAWN);
  await page.evaluate(() => window.inFigure(".field").scrollIntoView({ block: "center", behavior: "instant" }));
  const { x, y, width, height } = await boxOf(page, ".field");
  return [x + across * width, y + down * height];
}

async function drag(page, from, to) {
  const [start, end] = [await pointIn(page, ...from), await pointIn(page, ...to)];
  await page.mouse.move(...start);
  await page.mouse.down();
  await page.mouse.move(...end, { steps: 4 });
  await page.mouse.up();
}

async function type(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

const focused = (page, selector) =>
  until(page, (selector) => window.figure().shadowRoot.activeElement?.matches(selector), selector);
const assertNear = (point, expected) =>
  assert.ok(
    point.every((x, k) => Math.abs(x - expected[k]) < 0.01),
    `${point} is not ${expected}`,
  );

for (const name of BROWSERS) {
  describe(`working on the picture in ${name}`, () => {
    const browser = useBrowser(name);

    test(
      "a well is placed and dragged, a wall drawn and a side opened, and each is one step to undo",
      PATIENCE,
      async () => {
        const page = await browser.openLaboratory(SMALL);
        await shown(page, DRAWN);
        const original = await scenarioOf(page);
        await press(page, "Well");
        await page.mouse.click(...(await pointIn(page, 0.25, 0.6)));
        assertNear((await scenarioWith(page, ({ flow }) => flow.wells)).flow.wells[0].at, [0.25, 0.4]);
        await drag(page, [0.25, 0.6], [0.7, 0.8]);
        assertNear((await scenarioWith(page, ({ flow }) => flow.wells[0].at[0] > 0.68)).flow.wells[0].at, [0.7, 0.2]);
        await press(page, "Wall");
        await drag(page, [0.02, 0.4], [0.6, 0.405]);
        const [{ points, factor }] = (await scenarioWith(page, ({ permeability }) => permeability.strokes)).permeability
          .strokes;
        assert.deepEqual([points.length, points[0][0], points[0][1] - points[1][1], factor], [2, 0, 0, 0.001]);
        await page.mouse.click(...(await pointIn(page, -0.02, 0.2)));
        await enter(page, "Side “left”", "head");
        await scenarioWith(page, ({ flow }) => flow.boundary.left?.head === 0);
        await press(page, "Done", "Undo");
        await scenarioWith(page, ({ flow, permeability }) => !flow.boundary.left && permeability.strokes);
        await press(page, "Undo", "Undo");
        assertNear((await scenarioWith(page, ({ flow }) => flow.wells[0].at[0] < 0.68)).flow.wells[0].at, [0.25, 0.4]);
        await press(page, "Undo");
        assert.deepEqual(await scenarioWith(page, ({ flow }) => !flow.wells), original);
        await press(page, "Redo");
        await scenarioWith(page, ({ flow }) => flow.wells);
      },
    );

    test(
      "a wall is dragged, shortened, edited and deleted, and the keys undo that with the focus lost",
      PATIENCE,
      async () => {
        const strokes = [
          {
            points: [
              [0, 0.5],
              [0.6, 0.5],
            ],
            radius: 0.01,
            factor: 0.001,
          },
        ];
        const page = await browser.openLaboratory(
          `${link("soil", { permeability: { kind: "constant", value: 1, strokes } })}&level=3`,
        );
        const wall = async (test) =>
          (await scenarioWith(page, `({ permeability: { strokes } }) => strokes && (${test})(strokes[0])`)).permeability
            .strokes[0];
        await drag(page, [0.15, 0.5], [0.155, 0.7]);
        const { points } = await wall(({ points }) => points[0][1] < 0.31);
        assertNear(points.flat(), [0, 0.3, 0.6, 0.3]);
        assert.equal(points[0][0], 0);
        await drag(page, [0.6, 0.7], [0.4, 0.705]);
        assertNear((await wall(({ points }) => points[1][0] < 0.41)).points[1], [0.4, 0.3]);
        await page.mouse.click(...(await pointIn(page, 0.2, 0.7)));
        await enter(page, "Wall 1 multiplies κ by", "0,01");
        await wall(({ factor }) => factor === 0.01);
        await press(page, "Remove");
        await scenarioWith(page, ({ permeability }) => !permeability.strokes);
        await page.keyboard.down("Control");
        await type(page, "z");
        await wall(({ factor }) => factor === 0.01);
        await type(page, "z", "z");
        await wall(({ factor, points }) => factor === 0.001 && points[1][0] > 0.59);
        await type(page, "y");
        await wall(({ points }) => points[1][0] < 0.41);
      },
    );
  });
}

describe("the picture", () => {
  const browser = useBrowser("chromium");
  const open = (fragment, viewport = { width: 1366, height: 768 }) =>
    browser.openLaboratory(fragment, (page) => page.setViewport(viewport));

  test("it names the conditions, sources and scale in the scenario's units, and saves them", PATIENCE, async () => {
    const page = await open("#preset=leak&level=3");
    assert.deepEqual((await labels(page)).sort(), [
      "0.2",
      "closed",
      "closed",
      "rain 1 · leak 1",
      "water table, head 0",
    ]);
    const [field, inlet] = [await boxOf(page, ".field"), await boxOf(page, ".inflow .inlet")];
    assertNear([(inlet.left - field.left) / field.width, inlet.width / field.width], [0.375, 0.25]);
    assert.ok(field.height > 520 && field.bottom + 30 <= 768, JSON.stringify(field));
    await shown(page, DRAWN);
    const { width } = await saved(page, `Save “${await shown(page, ".panel-title")}” as PNG`);
    assertNear([width / 1800], [(field.width + 64) / field.width]);
    await enter(page, "Scenario", "protection-zone");
    await until(page, () => window.inFigure(".field[aria-busy=false] .site"));
    assert.deepEqual((await labels(page)).sort(), [
      "100 m",
      "Start 1",
      "Well 1: −10 m²/d",
      "closed",
      "closed",
      "head 2 m",
      "leaky, head 0 m",
    ]);
    const [wide, bar] = [await boxOf(page, ".field"), await boxOf(page, ".scale-bar .halo")];
    assertNear([bar.width / wide.width], [100 / 800]);
  });

  test("all of it works by keyboard", PATIENCE, async () => {
    const page = await open(SMALL);
    const focus = (text) => until(page, (text) => (window.control(text)?.focus(), window.control(text)), text);
    await shown(page, DRAWN);
    await focus("Observe");
    await type(page, "Enter");
    await focused(page, ".tool");
    await type(page, "ArrowRight", "ArrowRight", "Enter");
    assertNear(
      (await scenarioWith(page, ({ outputs }) => outputs.quantities[0])).outputs.quantities[0].at,
      [0.5625, 0.5],
    );
    await focused(page, ".palette button");
    await focus("Wall");
    await type(page, "Enter");
    await focused(page, ".tool");
    await type(page, "Enter", "ArrowDown", "ArrowDown", "ArrowDown", "ArrowDown", "Enter");
    assert.deepEqual(
      (await scenarioWith(page, ({ permeability }) => permeability.strokes)).permeability.strokes[0].points,
      [
        [0.5, 0.5],
        [0.5, 0.375],
      ],
    );
    await page.evaluate(() => window.inFigure(".site-handle").focus());
    await type(page, "ArrowUp");
    await scenarioWith(page, ({ outputs }) => outputs.quantities[0].at[1] > 0.52);
    await type(page, "Delete");
    await scenarioWith(page, ({ outputs }) => outputs.quantities.length === 0);
    await page.evaluate(() => window.inFigure(".boundary.inflow").focus());
    await type(page, "Enter");
    await focused(page, ".inspector");
    await assertAccessible(page, "a side's inputs");
    await type(page, "Escape");
    await focused(page, ".boundary.inflow");
    await page.keyboard.down("Control");
    await type(page, "z");
    await page.keyboard.up("Control");
    await scenarioWith(page, ({ outputs }) => outputs.quantities.length === 1);
  });

  test("and by touch, where nothing can be put outside the domain", PATIENCE, async () => {
    const page = await open("#preset=l-shape&level=2", { width: 375, height: 800, hasTouch: true, isMobile: true });
    await press(page, "Well");
    await page.touchscreen.tap(...(await pointIn(page, 0.8, 0.2)));
    await page.touchscreen.tap(...(await pointIn(page, 0.3, 0.7)));
    const { wells } = (await scenarioWith(page, ({ flow }) => flow.wells)).flow;
    assertNear(
      wells.flatMap(({ at }) => at),
      [0.3, 0.3],
    );
    await page.touchscreen.tap(...(await pointIn(page, 0.3, 0.7)));
    await enter(page, "Well 1 adds", "0.1");
    await scenarioWith(page, ({ flow }) => flow.wells[0].rate === 0.1);
    await assertAccessible(page, "a well's inputs");
    await press(page, "Remove");
    await scenarioWith(page, ({ flow }) => !flow.wells);
    await press(page, "Undo");
    await shown(page, ".site-handle");
    // Last, since Chromium takes the tap after so quick a drag for one that stops a fling.
    const [from, to] = [await pointIn(page, 0.3, 0.7), await pointIn(page, 0.7, 0.8)];
    await page.touchscreen.touchStart(...from);
    await page.touchscreen.touchMove(...to);
    await page.touchscreen.touchEnd();
    await scenarioWith(page, ({ flow }) => flow.wells[0].at[0] > 0.68);
  });

  test("a rate that is no number is refused in place, and the picture stays", PATIENCE, async () => {
    const page = await open("#preset=plume&level=2");
    await shown(page, DRAWN);
    await press(page, "Set up", "Flow");
    await enter(page, "Well 1 adds [m²/d]", "much");
    await shown(page, ".entry .error");
    assert.ok(await page.evaluate(() => !!window.inFigure(".annotations")));
  });

  test("an open panel leaves the sliders in view", PATIENCE, async () => {
    for (const width of [1366, 1024]) {
      const page = await open(SMALL, { width, height: 768 });
      await press(page, "Set up");
      await shown(page, ".side");
      const sliders = await page.evaluate(() =>
        [...window.inFigure(".controls").querySelectorAll("[type=range]")].map(
          (slider) => slider.getBoundingClientRect().bottom + scrollY,
        ),
      );
      assert.ok(sliders.length === 3 && sliders.every((bottom) => bottom < 768), `${sliders}`);
    }
  });

  test(
    "on a full screen its type is larger, it stays sharp, and a click lands where it is aimed",
    PATIENCE,
    async () => {
      const page = await open(SMALL, { width: 1920, height: 1080 });
      const typeSize = async () => (await boxOf(page, ".slider label")).height;
      const before = await typeSize();
      await page.evaluate(() => Object.defineProperty(document, "fullscreenEnabled", { value: false }));
      await press(page, "Full screen");
      await shown(page, ".projected");
      assert.ok((await typeSize()) > 1.8 * before);
      await until(
        page,
        () => Math.abs(window.inFigure("canvas").width - window.inFigure("canvas").getBoundingClientRect().width) < 2,
      );
      assert.ok((await boxOf(page, ".annotations")).bottom <= 1080);
      await press(page, "Spill");
      await page.mouse.click(...(await pointIn(page, 0.5, 0.5)));
      assertNear(
        (await scenarioWith(page, ({ transport }) => transport.initial.y[0] < 0.8)).transport.initial.y,
        [0.469, 0.531],
      );
      await assertAccessible(page, "full screen");
      await type(page, "Escape");
      await until(page, () => !window.inFigure(".projected"));
    },
  );

  test(
    "a click takes the whole screen where the browser allows it, and the figure follows when that is left",
    PATIENCE,
    async () => {
      const page = await open(SMALL);
      await shown(page, DRAWN);
      const { x, y } = await boxOf(page, "[aria-label='Full screen']");
      await page.mouse.click(x + 10, y + 10);
      await until(page, () => document.fullscreenElement === window.figure() && window.inFigure(".projected"));
      await page.evaluate(() => document.exitFullscreen());
      await until(page, () => !window.inFigure(".projected"));
    },
  );

  test("the correlation length deforms one soil, and a link keeps it", PATIENCE, async () => {
    const soil = async (page) => {
      await shown(page, DRAWN);
      return page.evaluate(() => {
        const small = new OffscreenCanvas(12, 12).getContext("2d");
        small.imageSmoothingQuality = "high";
        small.drawImage(window.inFigure("canvas"), 0, 0, 12, 12);
        return [...small.getImageData(0, 0, 12, 12).data.filter((_, at) => at % 4 === 1)];
      });
    };
    const distance = (a, b) => Math.hypot(...a.map((value, k) => value - b[k])) / 12;
    const withLength = (length) => link("soil", { permeability: { covariance: { length: [length, length] } } });
    const page = await open(withLength(0.22));
    const before = await soil(page);
    await press(page, "Set up");
    await enter(page, "Lengths in x, y", "0.24, 0.24");
    await press(page, "Close");
    await until(page, () => location.hash.includes("drawn=0.22_0.22"));
    const [deformed, reopened, own] = [
      await soil(page),
      await soil(await open(new URL(page.url()).hash)),
      await soil(await open(withLength(0.24))),
    ];
    assert.ok(
      distance(before, own) > 20 && distance(before, deformed) < 8 && distance(deformed, reopened) < 3,
      `${[own, deformed, reopened].map((one) => distance(before, one))}`,
    );
  });

  test("where two levels agree, their difference has the colour of a dark page", PATIENCE, async () => {
    const page = await open("#view=levels&level=4");
    await shown(page, DRAWN);
    const opacity = await page.evaluate(
      () => window.inFigure(".panel:nth-child(3) canvas[role=img]").getContext("2d").getImageData(3, 3, 1, 1).data[3],
    );
    assert.ok(opacity > 0 && opacity < 40, `${opacity}`);
  });
});
