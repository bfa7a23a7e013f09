// A real aquifer on the page: a model's folder in, a river drawn, and layers for a GIS out.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { describe, test } from "node:test";
import { fromSimulation } from "../../www/lab/state/model-files.ts";
import {
  BROWSERS,
  COMMAND,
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
  saved,
  scenarioOf,
  scenarioWith,
  showView,
  shown,
  told,
  until,
  useBrowser,
} from "./helpers.js";

const VALLEY = "#v=2&preset=valley&view=soil&level=1";
const [MODEL, HEADS] = ["brook.zip", "heads.csv"].map((name) => `www/site/tutorial/${name}`);

const imported = (...args) => JSON.parse(execFileSync(COMMAND, ["import", "valley", ...args], { stdio: "pipe" }));
const figureText = (page, words) =>
  until(page, (words) => window.inFigure(".seepage").textContent.includes(words), words);

test("a folder's files are named from its simulation, and MODFLOW's large outputs are not read", () => {
  const named = (...paths) => fromSimulation(paths.map((path) => new File(["data"], path)));
  const files = named("site/run/MFSIM.NAM", "site/run/in/k.txt", "site/top.txt", "site/run/m.cbc", "heads.csv");
  assert.deepEqual(
    files.map(({ name, size }) => `${name} ${size}`),
    ["MFSIM.NAM 4", "in/k.txt 4", "../top.txt 4", "m.cbc 0", "heads.csv 4"],
  );
  assert.throws(() => named("old/model.nam"), /no mfsim.nam/);
  assert.throws(() => named("a/mfsim.nam", "b/mfsim.nam"), /several simulations: a\/mfsim.nam, b\/mfsim.nam/);
});

for (const name of BROWSERS)
  describe(`a model in ${name}`, () => {
    const browser = useBrowser(name);

    test("a zipped model and a table of heads give a zone that saves as a layer", PATIENCE, async () => {
      const page = await browser.openLaboratory(VALLEY);
      await shown(page, DRAWN);
      await drop(page, "brook.zip", readFileSync(MODEL), "heads.csv", readFileSync(HEADS));
      await press(page, "Measured heads");
      await figureText(page, "12 gauges");
      await figureText(page, "our heads differ from those in brook.hds by 0.026 m");
      await press(page, "Use it");
      const { flow, units } = await scenarioWith(page, ({ measurements }) => measurements?.length === 12);
      assert.deepEqual([flow, units.epsg], [imported(MODEL, "--as", "trend").flow, 25832]);

      await press(page, "Set up", "Outputs");
      await enter(page, "Maps cover x from, to [m]", "513000, 514200");
      await scenarioWith(page, ({ outputs }) => outputs.window && outputs.capture_map.pixels[0] === 29);
      await press(page, "Estimator");
      await enter(page, "Target error", "0.05");
      await scenarioWith(page, ({ estimator }) => estimator.rmse === 0.05);
      await showView(page, "answer");
      const { budget, capture_map: map } = await finalResult(page);
      assert.deepEqual(map.bounds.flat(), [513000, 5603000, 514200, 5605000]);
      assertClose(budget.find(({ kind }) => kind === "wells").outflow, 950);
      await figureText(page, "Out of it [m³/d]");

      const { crs, features } = JSON.parse((await saved(page, "GeoJSON")).text);
      assert.match(crs.properties.name, /25832$/);
      const [ring] = features.find(({ properties }) => properties.chance === 0.95).geometry.coordinates[0];
      const surrounds = (at, axis) => ring.some((point) => point[axis] < at) && ring.some((point) => point[axis] > at);
      assert.ok(flow.wells[0].at.every(surrounds));
      assert.equal(features[0].properties.well_name, "waterworks");
      const { name: file, text } = await saved(page, "GeoTIFF");
      assert.deepEqual([file, text.slice(0, 3)], ["seepage-capture-map.tif", "II*"]);
    });
  });

describe("aquifers", () => {
  const browser = useBrowser("chromium");

  test("a model's folder is dropped whole, and a folder without one is refused", PATIENCE, async () => {
    const page = await browser.openLaboratory(VALLEY);
    await shown(page, DRAWN);
    const devtools = await page.createCDPSession();
    const dropFolder = async (folder) => {
      const data = { items: [], files: [resolve(folder)], dragOperationsMask: 1 };
      for (const type of ["dragEnter", "dragOver", "drop"])
        await devtools.send("Input.dispatchDragEvent", { type, x: 600, y: 20, data });
    };
    await dropFolder("www/site/studies");
    await told(page, "the folder has no mfsim.nam");
    await dropFolder("tests/inputs/valley");
    await press(page, "Known exactly");
    await figureText(page, "The soil is no longer random");
    await assertAccessible(page, "a model's preview");
    await press(page, "Use it");
    const { flow, permeability } = await scenarioWith(page, ({ permeability }) => permeability.kind === "raster");
    const expected = imported("tests/inputs/valley");
    assert.deepEqual([flow, permeability], [expected.flow, expected.permeability]);
  });

  test(
    "a river is drawn like a wall, drains the ground, and keeps its discharge when it is renamed",
    PATIENCE,
    async () => {
      const page = await browser.openLaboratory(`${link("soil", {})}&level=3`);
      await shown(page, DRAWN);
      assert.equal(await page.evaluate(() => !!window.control("River")), false);
      await press(page, "Set up", "Flow", "Draw a river");
      await until(page, () => window.inFigure(".tool"));
      const { x, y, width, height } = await boxOf(page, ".tool");
      await page.mouse.move(x + 0.2 * width, y + 0.5 * height);
      await page.mouse.down();
      await page.mouse.move(x + 0.8 * width, y + 0.3 * height, { steps: 4 });
      await page.mouse.up();
      await shown(page, ".inspector");
      const drawn = await scenarioWith(page, ({ flow }) => flow.exchanges);
      assert.ok(native(drawn, "solve", "--level", "3").discharge.river > 0.1);
      await assertAccessible(page, "a river's inputs");

      await enter(page, "“river” has the water level", "0.3, 0.2");
      await press(page, "Outputs");
      await enter(page, "Quantity", "discharge");
      await enter(page, "Through", "river");
      await enter(page, "Exchange 1 is called", "brook");
      const { flow } = await scenarioWith(page, ({ quantity }) => quantity.boundary === "brook");
      assert.deepEqual([flow.exchanges[0].name, flow.exchanges[0].head], ["brook", [0.3, 0.2]]);
      await figureText(page, "so it cannot be removed");
      await enter(page, "“brook” has its floor at", "0.4");
      await figureText(page, "must not be above the head");
      await enter(page, "“brook” has the water level", "high");
      await figureText(page, "Exchange 1 (Water level)");
      assert.deepEqual((await scenarioOf(page)).flow, flow);
    },
  );
});
