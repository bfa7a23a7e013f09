// Users' own files on the page, and what other tools make of Seepage's.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, test } from "node:test";
import { unzipSync } from "fflate";
import { pythonWith } from "../../scripts/lib/python.ts";
import {
  BROWSERS,
  DRAWN,
  PATIENCE,
  assertClose,
  boxOf,
  drop,
  enter,
  finalResult,
  native,
  press,
  scenarioOf,
  scratchFolder,
  showView,
  shown,
  told,
  until,
  useBrowser,
} from "./helpers.js";

const [SAVED, TUTORIAL] = ["tests/inputs/saved", "www/site/tutorial"];
const FREYBERG = join(process.env.SEEPAGE_DATA ?? "../shared/data", "freyberg/freyberg.npf");
const MESH = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 2 0 0\n3 2 1 0\n4 0 1 0\n$EndNodes\n$Elements\n1\n1 3 0 1 2 3 4\n$EndElements\n`;

const fromDisk = (path) => [basename(path), readFileSync(path)];

function previewed(page, words) {
  return until(page, (words) => window.inFigure(".preview:not(.outdated)")?.textContent.includes(words), words);
}

/** Says what one of several files is. */
function answer(page, name, purpose) {
  const choose = (name, purpose) => {
    const buttons = window.inFigure(`[aria-label="What is ${name}?"]`)?.querySelectorAll("button") ?? [];
    return window.tryClick([...buttons].find((button) => button.textContent === purpose));
  };
  return until(page, choose, name, purpose);
}

/** Answers what the file is for, waits for these words in its account, and uses it. */
async function use(page, purpose, words) {
  if (purpose) await press(page, purpose);
  await previewed(page, words);
  await press(page, "Use it");
  await told(page, "Opened");
}

async function drag(page, from, to) {
  const { x, y, width, height } = await boxOf(page, ".tool");
  await page.mouse.move(x + from[0] * width, y + from[1] * height);
  await page.mouse.down();
  await page.mouse.move(x + to[0] * width, y + to[1] * height, { steps: 4 });
  await page.mouse.up();
}

for (const name of BROWSERS) {
  describe(`own ground in ${name}`, () => {
    const browser = useBrowser(name);
    const open = async () => {
      const { url, requests } = await browser.serve();
      const page = await browser.open(`${url}#view=soil&level=3`);
      await shown(page, DRAWN);
      return Object.assign(page, { requests });
    };

    test("a dropped mesh, trend and boreholes, a stroke and a picked boundary run through MLMC", PATIENCE, async () => {
      const page = await open();
      await drop(page, "plot.msh", MESH);
      await use(page, undefined, "2 triangles");
      await drop(page, "soil.csv", "Trend\r\n1,5;2\r\n0,5;1\r\n");
      await use(page, "A trend under random soil", "line 1 (above the data)");
      await drop(page, "holes.csv", "X,Y,K\n0.5,0.5,4\n");
      await use(page, "Boreholes", "too few");

      await press(page, "Your data", "Uncertainty");
      await shown(page, DRAWN);
      const deviationAt = async (across) => {
        const box = await boxOf(page, ".field");
        await page.mouse.move(box.x + across * box.width, box.y + box.height / 2);
        await until(
          page,
          (x) => Math.abs(parseFloat(window.inFigure(".readout").value.slice(1)) - x) < 0.02,
          2 * across,
        );
        return Number(/deviation ([\d.]+)/.exec(await shown(page, ".readout"))[1]);
      };
      assert.ok((await deviationAt(0.25)) < 0.25 && (await deviationAt(0.9)) > 0.99);

      await enter(page, "Tool", "barrier");
      await drag(page, [0.6, 0.5], [0.8, 0.5]);
      await until(page, () => document.querySelector("seepage-figure").scenario.permeability.strokes);
      await enter(page, "Tool", "pick");
      await shown(page, '.tool[aria-label*="pick"]');
      await drag(page, [0.005, 0.2], [0.005, 0.8]);
      await until(page, () => document.querySelector("seepage-figure").scenario.domain.picks);

      await page.evaluate(() => document.querySelector("seepage-figure").setAttribute("rmse", 0.15));
      await showView(page, "estimate");
      const { estimate, scenario, converged } = await finalResult(page);
      const { trend, boreholes, strokes } = scenario.permeability;
      assert.deepEqual(
        [converged, trend.values, boreholes, strokes[0].factor],
        [
          true,
          [
            [1.5, 2],
            [0.5, 1],
          ],
          [[0.5, 0.5, 4]],
          0.001,
        ],
      );
      assert.ok(
        Math.abs(strokes[0].points[0][0] - 1.2) < 0.02 &&
          "inlet" in native(scenario, "solve", "--level", "1").discharge,
      );
      assertClose(estimate, native(scenario).estimate);
    });

    test("the scenario waits for the preview, and keeps an edit made while a file loads", PATIENCE, async () => {
      const page = await open();
      const before = await scenarioOf(page);
      await press(page, "Set up");
      await page.evaluate(() => {
        const [read, gate] = [File.prototype.arrayBuffer, new Promise((open) => (window.openGate = open))];
        File.prototype.arrayBuffer = function () {
          window.isLoading = true;
          return gate.then(() => read.call(this));
        };
      });
      await drop(page, ...fromDisk(`${TUTORIAL}/valley.asc`));
      await press(page, "A trend under random soil");
      await until(page, () => window.isLoading);
      await enter(page, "Variance of ln κ", "0.3");
      await until(page, () => window.figure().scenario.permeability.log_variance === 0.3);
      await page.evaluate(() => window.openGate());
      await previewed(page, "1060 pixels with data");
      assert.deepEqual((await scenarioOf(page)).domain, before.domain);
      await use(page, undefined, "1 hole");
      const { domain, permeability } = await scenarioOf(page);
      assert.deepEqual([domain.cells, permeability.log_variance], [[24, 16], 0.3]);
    });

    test("a deck finds the file dropped with it, and one module reads every kind of file", PATIENCE, async () => {
      const page = await open();
      const loaded = () => page.requests.filter((path) => path.endsWith("full.wasm"));
      await drop(page, ...fromDisk(`${SAVED}/include/permx.inc`), ...fromDisk(`${SAVED}/edits.grdecl`));
      await press(page, "The permeability");
      await told(page, "the file has 2 layers");
      await enter(page, "Layer", "2");
      await use(page, undefined, "MULTIPLY");
      assert.deepEqual((await scenarioOf(page)).permeability.values[0], [0, 14, 7.5, 11.5]);
      assert.deepEqual(loaded(), ["/seepage-full.wasm"]);

      await drop(page, ...fromDisk(`${SAVED}/book.xlsx`), ...fromDisk(`${SAVED}/lzw.tif`));
      await answer(page, "book.xlsx", "Leave it out");
      await answer(page, "lzw.tif", "The permeability");
      await use(page, undefined, "x from 500010");
      assert.deepEqual((await scenarioOf(page)).domain.active, ["1111", "1110"]);
      assert.deepEqual(loaded(), ["/seepage-full.wasm"]);
    });

    test("the tutorial's files give the command's scenario, with a variogram on the way", PATIENCE, async () => {
      const page = await open();
      const [before, files] = [
        await scenarioOf(page),
        ["holes.csv", "start.json", "valley.asc"].flatMap((name) => fromDisk(`${TUTORIAL}/${name}`)),
      ];
      await drop(page, ...files);
      await press(page, "Cancel");
      assert.deepEqual(await scenarioOf(page), before);
      await drop(page, ...files);
      await answer(page, "holes.csv", "Boreholes");
      await answer(page, "valley.asc", "A trend under random soil");
      await previewed(page, "1060 pixels with data");
      await shown(page, ".preview .plot circle");
      await use(page, undefined, "The scenario now has these statistics");
      const { permeability } = await scenarioOf(page);
      const start = JSON.parse(readFileSync(`${TUTORIAL}/start.json`));
      const valley = native(start, "import", `${TUTORIAL}/valley.asc`, "--as", "trend");
      const site = native(valley, "import", `${TUTORIAL}/holes.csv`, "--as", "boreholes", "--fit");
      assert.deepEqual(permeability, site.permeability);
      await press(page, "Undo");
      assert.deepEqual(await scenarioOf(page), before);
    });

    test(
      "a failed download of the importer can be tried again, and a side file is read unasked",
      PATIENCE,
      async () => {
        const page = await open();
        await page.evaluate(() => {
          const { fetch } = window;
          window.fetch = (...request) => (window.isBack ? fetch(...request) : Promise.reject(new Error("offline")));
        });
        await drop(
          page,
          ...["tif", "tif.aux.xml"].flatMap((ending) => fromDisk(`tests/inputs/faults/scale-beside.${ending}`)),
        );
        await press(page, "The permeability");
        await told(page, "offline");
        await page.evaluate(() => (window.isBack = true));
        await press(page, "Try again");
        await use(page, undefined, "values from 0.11 to 0.23");
      },
    );

    const aquifers = {
      "a made-up valley": [`${TUTORIAL}/valley.asc`, [0.005, 0.2], [0.005, 0.6], [0.99, 0.6], [0.99, 0.9]],
      "Freyberg's aquifer": [FREYBERG, [0.1, 0.005], [0.5, 0.005], [0.3, 0.98], [0.5, 0.98]],
    };
    for (const [aquifer, [file, ...points]] of Object.entries(aquifers))
      test(`MLMC converges between picked heads on ${aquifer}`, { ...PATIENCE, skip: !existsSync(file) }, async () => {
        const page = await open();
        await drop(page, ...fromDisk(file));
        await press(page, "A trend under random soil");
        if (file === FREYBERG) {
          await enter(page, "Shape: pixels in x, y", "20, 40");
          await enter(page, "Pixel width, height", "250, 250");
        }
        await use(page, undefined, file === FREYBERG ? "5000 × 10000" : "1 hole");
        await page.setViewport({ width: 1280, height: 1200 });
        await press(page, "Your data");
        await enter(page, "Tool", "pick");
        for (const [k, boundary] of ["in", "out"].entries()) {
          await enter(page, "Its name", boundary);
          await until(page, (name) => window.inFigure(".tool")?.ariaLabel.includes(`“${name}”`), boundary);
          await drag(page, points[2 * k], points[2 * k + 1]);
          await until(page, (count) => window.figure().scenario.domain.picks?.length === count, k + 1);
        }
        const picked = {
          ...(await scenarioOf(page)),
          flow: { boundary: { in: { head: 1 }, out: { head: 0 } } },
          quantity: { kind: "discharge", boundary: "out" },
          outputs: {},
          estimator: { relative_rmse: 0.03 },
        };
        await drop(page, "picked.json", JSON.stringify(picked));
        await told(page, "Opened picked.json");
        await showView(page, "estimate");
        const { estimate, scenario, converged } = await finalResult(page);
        assert.deepEqual([converged, scenario.quantity], [true, picked.quantity]);
        assertClose(estimate, native(scenario).estimate);
      });

    test("a bad file is reported with its place, and the scenario stays", PATIENCE, async () => {
      const page = await open();
      const before = await scenarioOf(page);
      await drop(page, "soil.csv", "1,2\n3,-4\n");
      await press(page, "The permeability");
      await told(page, "line 2, column 2: -4 is not positive");
      await drop(page, "cut.msh", MESH.slice(0, 60));
      await told(page, "the file ends too early");
      assert.deepEqual(await scenarioOf(page), before);
    });

    test("meshio and NumPy read the fields that the page saves", { timeout: 600_000 }, async () => {
      const [page, folder] = [await open(), scratchFolder()];
      await press(page, "Your data");
      const save = async (button) => {
        await press(page, button);
        await until(page, () => window.downloads.length > 0);
        return Uint8Array.from(
          await page.evaluate(async () => [...new Uint8Array(await window.downloads.pop().blob.arrayBuffer())]),
        );
      };
      for (const [file, bytes] of Object.entries({
        ...unzipSync(await save("VTU series")),
        "soil.npy": await save("NPY"),
      }))
        writeFileSync(join(folder, file), bytes);
      const script = [
        "import json, meshio, numpy, xml.etree.ElementTree as xml",
        "steps = [(float(s.get('timestep')), meshio.read(s.get('file')).cell_data) for s in xml.parse('soil.pvd').iter('DataSet')]",
        "table = numpy.load('soil.npy')",
        "masses = [[time, data['concentration'][0].mean()] for time, data in steps]",
        "print(json.dumps([masses, steps[0][1]['flux'][0][:, 1].mean(), table['area'] @ table['concentration']]))",
      ];
      const [masses, flux, mass] = JSON.parse(
        execFileSync(await pythonWith("meshio"), ["-c", script.join("\n")], { cwd: folder }),
      );
      assert.deepEqual([masses.length, masses[16][0]], [17, 1]);
      assertClose(masses[0][1], 0.375 * 0.0625);
      assertClose(flux, -1);
      for (const final of [masses[16][1], mass]) assertClose(final, native({}, "solve", "--level", "3").mass);
    });
  });
}
