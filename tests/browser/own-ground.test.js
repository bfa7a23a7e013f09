// Users' own files on the page, and what other tools make of Seepage's.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { unzipSync } from "fflate";
import { pythonWith } from "../../scripts/lib/python.ts";
import {
  BROWSERS,
  DRAWN,
  PATIENCE,
  assertClose,
  boxOf,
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

const MESH = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 2 0 0\n3 2 1 0\n4 0 1 0\n$EndNodes\n$Elements\n1\n1 3 0 1 2 3 4\n$EndElements\n`;

function drop(page, name, text) {
  const dispatch = (name, text) => {
    const event = Object.assign(new Event("drop", { bubbles: true, cancelable: true }), {
      dataTransfer: { files: [new File([text], name)] },
    });
    window.inFigure(".laboratory").dispatchEvent(event);
  };
  return page.evaluate(dispatch, name, text);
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
      const page = await browser.open(`${(await browser.serve()).url}#view=soil&level=3`);
      await shown(page, DRAWN);
      return page;
    };

    test("a dropped mesh, trend and boreholes, a stroke and a picked boundary run through MLMC", PATIENCE, async () => {
      const page = await open();
      await drop(page, "plot.msh", MESH);
      await told(page, "Opened plot.msh");
      await drop(page, "soil.csv", "Trend\r\n1,5;2\r\n0,5;1\r\n");
      await press(page, "A trend under random soil");
      await told(page, "Opened soil.csv");
      await drop(page, "holes.csv", "X,Y,K\n0.5,0.5,4\n");
      await press(page, "Boreholes");
      await told(page, "Opened holes.csv");

      await press(page, "Uncertainty");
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
