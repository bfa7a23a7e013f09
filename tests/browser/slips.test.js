// The slips of a new user, and what the page must keep and show in spite of them.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { describe, test } from "node:test";
import { presetsIn } from "../../www/lab/state/presets.ts";
import {
  DRAWN,
  ENDLESS,
  PATIENCE,
  QUICK,
  boxOf,
  drop,
  enter,
  finalResult,
  kept,
  link,
  native,
  press,
  samplesKept,
  saved,
  scenarioWith,
  showView,
  shown,
  told,
  until,
  useBrowser,
  valueOf,
} from "./helpers.js";

describe("work is kept", () => {
  const browser = useBrowser("chromium");
  const open = (...args) => browser.openLaboratory(...args);
  const holds = (page, label, value) =>
    until(page, (label, value) => window.control(label)?.value === value, label, value);

  test("a typo is marked by the page's name, and outlasts a reload with the edits after it", PATIENCE, async () => {
    const page = await open("#preset=plume&level=3");
    await press(page, "Set up", "Pollutant");
    await enter(page, "Porosity", "25");
    await enter(page, "Variance of ln κ", "2");
    await enter(page, "Retardation", "2");
    await told(page, "Porosity: must be");
    await page.reload();
    await press(page, "Set up");
    assert.deepEqual([await valueOf(page, "Porosity"), await valueOf(page, "Retardation")], ["25", "2"]);
    assert.equal(await page.evaluate(() => window.control("Porosity").ariaInvalid), "true");
    await press(page, "Undo");
    await holds(page, "Retardation", "1.5");
    await enter(page, "Porosity", "0,3");
    await scenarioWith(
      page,
      ({ transport, permeability }) => transport.porosity === 0.3 && permeability.log_variance === 2,
    );
  });

  test("no field ends the view by being left empty or mistyped, and each is marked", { timeout: 300_000 }, async () => {
    const page = await open("#preset=plume&level=2");
    await shown(page, DRAWN);
    await press(page, "Set up", "Domain", "Flow", "Pollutant", "Outputs", "Estimator");
    await until(page, () => window.control("Most core-hours"));
    const count = await page.evaluate(() => window.inFigure(".side").querySelectorAll("[type=text]").length);
    assert.ok(count > 40);
    const type = async (k, text) => {
      const input = window.inFigure(".side").querySelectorAll("[type=text]")[k];
      const isNumeric = !/^(Title|Unit)/.test(input.labels[0].textContent);
      for (const value of isNumeric ? text : []) {
        input.value = value;
        input.dispatchEvent(new Event("change", { bubbles: true }));
        await new Promise(requestAnimationFrame);
      }
      window.typedIn = isNumeric && input;
    };
    for (let k = 0; k < count; k++) {
      await page.evaluate(type, k, ["x"]);
      if (!(await page.evaluate(() => !!window.typedIn))) continue;
      await until(page, (k) => window.typedIn.ariaInvalid === "true" && window.inFigure(".view .field") && k >= 0, k);
      await page.evaluate(type, k, [""]);
      assert.ok(await page.evaluate(() => window.inFigure(".view .field") !== null), `field ${k}`);
      await press(page, "Undo", "Undo");
      await until(page, () => !window.inFigure(".message.error"));
    }
  });

  test("a selector keeps what still applies, and brings back what it had", PATIENCE, async () => {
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
    const covariance = { kind: "matern", length: [0.3, 0.2], smoothness: 2.5 };
    const permeability = { kind: "lognormal", log_mean: 2, log_variance: 0.5, covariance, strokes };
    const page = await open(
      `${link("soil", { permeability, estimator: { relative_rmse: 0.03, max_level: 7 } })}&level=2`,
    );
    await press(page, "Set up", "Estimator");
    await enter(page, "Permeability", "constant");
    const constant = (await scenarioWith(page, ({ permeability }) => permeability.kind === "constant")).permeability;
    assert.deepEqual([constant.value, constant.strokes], [7.389, strokes]);
    await enter(page, "Permeability", "lognormal");
    assert.deepEqual(
      (await scenarioWith(page, ({ permeability }) => permeability.kind === "lognormal")).permeability,
      permeability,
    );
    for (const method of ["mlqmc", "mc", "mlmc"]) {
      await enter(page, "Method", method);
      const { estimator } = await scenarioWith(page, `({ estimator }) => estimator.method === "${method}"`);
      assert.deepEqual([estimator.relative_rmse, estimator.rmse, estimator.max_level], [0.03, undefined, 7]);
    }
  });

  test(
    "a quantity keeps its well, a list takes a decimal comma, and a preset says how to get back",
    PATIENCE,
    async () => {
      const page = await open("#preset=plume&level=2");
      await press(page, "Set up", "Outputs", "Pollutant");
      await enter(page, "Quantity", "head");
      await scenarioWith(page, ({ quantity }) => quantity.kind === "head");
      await enter(page, "Quantity", "peak-concentration");
      assert.equal((await scenarioWith(page, ({ quantity }) => quantity.kind !== "head")).quantity.well, 0);
      await enter(page, "Chance of exceeding [mg/L]", "0,5");
      await scenarioWith(page, ({ outputs }) => outputs.thresholds.join() === "0.5");
      for (const label of ["Porosity", "Retardation", "Variance of ln κ"])
        await enter(page, label, label === "Retardation" ? "3" : "0.4");
      await scenarioWith(page, ({ permeability }) => permeability.log_variance === 0.4);
      await page.evaluate(() => (window.holds = ({ method }) => method === "picture"));
      await enter(page, "Scenario", "rain");
      await told(page, "Undo brings it back");
      await shown(page, ".field.faded");
      await page.evaluate(() => window.release());
      await until(page, () => !window.inFigure(".field.faded"));
    },
  );

  test("a paused run outlasts a second tab's run and a reload", PATIENCE, async () => {
    const page = await open(link("estimate", ENDLESS));
    await until(page, () => window.events.length > 0);
    await press(page, "Pause");
    await samplesKept(page);
    const samples = await page.evaluate(() => window.figure().result.levels[0].samples);
    const second = await page.browserContext().newPage();
    await second.goto(page.url().replace(/#.*/, link("estimate", QUICK)));
    await until(second, () => document.querySelector("seepage-figure").result?.converged);
    await second.close();
    await page.reload();
    await shown(page, "[data-phase=paused]");
    assert.equal(await page.evaluate(() => window.figure().result.levels[0].samples), samples);
    await press(page, "Resume");
    assert.ok((await until(page, () => window.events[0]?.detail.levels[0].samples)) >= samples);
  });

  test("an element shows the deformed soil, the layers and the pin that are on show", PATIENCE, async () => {
    const page = await open(`${link("estimate", QUICK)}&level=3`);
    await finalResult(page);
    await press(page, "Pin");
    await showView(page, "soil");
    await enter(page, "Correlation length", -0.6);
    await press(page, "Mesh", "Embed");
    await scenarioWith(page, ({ permeability }) => permeability.covariance.length[0] > 0.2);
    const snippet = await until(
      page,
      () => /drawn=.*layers=.*findings/.test(window.control("Element")?.value) && window.control("Element").value,
    );
    await shown(page, DRAWN);
    const title = await shown(page, ".scene .panel-title");
    const server = await browser.serve({
      pages: { "/host.html": `<!doctype html>${snippet.replace(/src="[^"]*"/, 'src="seepage.js"')}` },
    });
    const host = await browser.open(`${server.url}host.html`);
    await shown(host, DRAWN);
    assert.equal(await shown(host, ".scene .panel-title"), title);
    assert.ok(await host.evaluate(() => window.control("Mesh").checked));
    await host.evaluate(() => window.figure().setAttribute("view", "compare"));
    assert.match(await shown(host, ".pinned"), /Pinned/);
  });

  test("the first press during the tour counts, and German outlasts the manual", PATIENCE, async () => {
    const page = await open("", (page) =>
      page.emulateMediaFeatures([{ name: "prefers-reduced-motion", value: "no-preference" }]),
    );
    const { x, y, width, height } = await boxOf(page, "[role=tab]:last-child");
    const toolbar = await boxOf(page, ".toolbar .row");
    await page.mouse.move(x + width / 2, y + height / 2);
    await page.mouse.down();
    await until(page, () => !window.inFigure(".touring"));
    assert.deepEqual(await boxOf(page, ".toolbar .row"), toolbar);
    await page.mouse.up();
    await until(page, () => window.inFigure(".compare-view") && !window.inFigure(".end-tour"));
    await page.evaluate(() =>
      Object.assign(window.inFigure(".language"), { value: "de" }).dispatchEvent(new Event("change")),
    );
    await until(page, () => document.documentElement.lang === "de");
    await page.goto(new URL("docs/index.html", page.url()).href);
    await until(page, () => document.getElementById("lecture").href.endsWith("lecture.de.html"));
    await page.goto(new URL("../index.html", page.url()).href);
    await until(page, () => window.inFigure(".seepage")?.lang === "de");
  });

  test("the address changes no more often than WebKit allows", PATIENCE, async () => {
    const page = await open("#view=soil&level=1");
    await shown(page, DRAWN);
    const [writes, seconds] = await page.evaluate(async () => {
      const [start, write] = [performance.now(), history.replaceState.bind(history)];
      let count = 0;
      history.replaceState = (...state) => write(...state, count++);
      while (count < 8) await new Promise((resolve) => setTimeout(resolve, 10, window.control("Another soil").click()));
      return [count, (performance.now() - start) / 1000];
    });
    assert.ok((writes - 2) / seconds < 100 / 30, `${writes} in ${seconds} s`);
  });
});

describe("figures show their point", () => {
  const browser = useBrowser("chromium");
  const open = (...args) => browser.openLaboratory(...args);
  const corners = (page, title, selector, mayLack = false) =>
    until(
      page,
      (title, selector, mayLack) => {
        const panel = [...window.inFigure(".view").querySelectorAll(".panel")].find((one) =>
          one.textContent.startsWith(title),
        );
        const path = panel?.querySelector(`[clip-path] ${selector}`)?.getAttribute("d");
        return path?.match(/-?[\d.]+,-?[\d.]+/g).map((point) => point.split(",").map(Number)) ?? (mayLack && []);
      },
      title,
      selector,
      mayLack,
    );

  for (const preset of Object.keys(presetsIn({})))
    test(`on ${preset} the interval closes, and the race has two curves`, { timeout: 300_000 }, async () => {
      const page = await open(`#preset=${preset}&view=estimate`);
      await finalResult(page);
      const widthsOf = (band) => band.slice(0, band.length / 2).map(([, y], k) => y - band.at(-1 - k)[1]);
      const widths = [
        ...widthsOf(await corners(page, "The interval closes", ".faint-band", true)),
        ...widthsOf(await corners(page, "The interval closes", ".band")),
      ];
      assert.ok(widths.length >= 5 && Math.max(...widths) > 1.5 * widths.at(-1), widths.join());
      await until(page, () => window.control("Run the race")?.click() ?? window.inFigure(".panel .note strong"));
      for (const tone of ["main", "rival"])
        assert.ok((await corners(page, "The race", `.line.${tone} path`)).length >= 4);
      assert.doesNotMatch(await shown(page, ".narrow"), /[αβγ] = [−\d.]+(?![\d.]|, 95%)/);
    });

  test("a diluted plume is in sight at the end, and a saved field has print size", PATIENCE, async () => {
    const page = await open("#preset=plume&level=4&time=1");
    await shown(page, DRAWN);
    const opaque = await page.evaluate(() => {
      const canvas = window.inFigure("canvas[role=img]");
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      return data.filter((byte, k) => k % 4 === 3 && byte > 200).length / (data.length / 4);
    });
    assert.ok(opaque > 0.02, `${opaque}`);
    const button = await until(page, () => window.inFigure(".scene .exports button").ariaLabel);
    assert.ok((await saved(page, button)).width >= 1800);
  });

  test("an observed point says when it is read, and offers its peak", PATIENCE, async () => {
    const outputs = { quantities: [{ kind: "concentration", at: [0.5, 0.5] }] };
    const page = await open(`${link("soil", { ...QUICK, outputs, estimator: { rmse: 0.1, max_level: 5 } })}&level=2`);
    const { x, y, width, height } = await boxOf(page, ".site-handle");
    await page.mouse.click(x + width / 2, y + height / 2);
    await press(page, "Also estimate its peak");
    await scenarioWith(page, ({ outputs }) => outputs.quantities.length === 2);
    await showView(page, "answer");
    assert.match(
      await shown(page, ".answer-view table"),
      /Mean concentration at \(0.5, 0.5\) at time 1.*Mean peak concentration/,
    );
  });

  test("a map has no data outside the outline, and its table has coordinates", PATIENCE, async () => {
    const domain = { size: [2, 2], origin: [10, 20], cells: [2, 2], active: ["11", "10"] };
    const initial = { kind: "gaussian", center: [10.5, 21.5], width: 0.2 };
    const result = native({
      domain,
      transport: { initial },
      outputs: { map: [2, 2] },
      estimator: { rmse: 0.2, max_level: 4 },
    });
    const page = await open("#view=soil&level=1");
    await drop(page, "result.json", JSON.stringify(result));
    await told(page, "Opened");
    await kept(page, ["opened"]);
    await page.reload();
    await showView(page, "answer");
    const rows = (await saved(page, "Save “Mean at the end” as CSV")).text.trim().split("\r\n");
    assert.deepEqual(
      [rows[1].split(",").slice(0, 3).map(Number), rows[4]],
      [[10.5, 21.5, result.map.mean[0]], "11.5,20.5,,"],
    );
  });

  test("a pinned travel time does not change with the retardation, and the page says so", PATIENCE, async () => {
    const page = await open(
      link("compare", { quantity: { kind: "travel-time", from: [0.5, 0.9] }, outputs: {}, estimator: { rmse: 0.1 } }),
    );
    await finalResult(page);
    await press(page, "Pin", "Set up", "Pollutant");
    await enter(page, "Retardation", "2");
    await until(page, () => window.inFigure(".difference")?.textContent.includes("Present − pinned: 0."));
  });

  test("formulas stay beside an open panel, and a hall sees the conclusion of two levels", PATIENCE, async () => {
    const page = await open("#preset=plume&level=3");
    await press(page, "Set up");
    for (const view of ["soil", "levels", "estimate", "answer", "compare"]) {
      await showView(page, view);
      const margin = await boxOf(page, `.${view}-view .margin`);
      const ends = await page.evaluate(() =>
        [...window.inFigure(".margin").querySelectorAll("math, p")].map((part) => part.getBoundingClientRect().right),
      );
      assert.ok(Math.max(...ends) <= margin.right + 1, view);
    }
    for (const preset of ["rain", "plume"]) {
      const hall = await open(`#preset=${preset}&view=levels&level=3`, (page) =>
        page.setViewport({ width: 1920, height: 1080 }),
      );
      await press(hall, "Full screen");
      await until(hall, () => window.inFigure(".projected .takeaway")?.getBoundingClientRect().bottom < innerHeight);
    }
  });

  test("the soil fits a frame that is 0.6 times as high as wide, as Jupyter Book 2 makes it", PATIENCE, async () => {
    const page = await open("embed.html#v=2&preset=rain&view=soil&level=3", (page) =>
      page.setViewport({ width: 700, height: 420 }),
    );
    await shown(page, DRAWN);
    assert.ok((await boxOf(page, ".field")).bottom < 420);
  });

  test(
    "a sweep of a pumping rate takes equal ratios, keeps its form, and exports names and units",
    PATIENCE,
    async () => {
      const page = await open(
        `${link("compare", { estimator: { coarsest_level: 2, samples: [16, 4] } })}&preset=plume`,
      );
      await finalResult(page);
      await enter(page, "Parameter", "flow.wells.0.rate");
      for (const [label, value] of [
        ["Values", 3],
        ["From", -1],
        ["To", -4],
      ]) {
        await enter(page, label, value);
        await page.evaluate(() => new Promise(requestAnimationFrame));
      }
      await press(page, "In equal ratios");
      await showView(page, "soil");
      await showView(page, "compare");
      await press(page, "Run the sweep");
      await shown(page, "[data-sweep=ended]");
      const title = await shown(page, ".sweep .panel .panel-title");
      const [header, ...rows] = (await saved(page, `Save “${title}” as CSV`)).text.trim().split("\r\n");
      assert.match(header, /Well 1.*\[m²\/d\].*peak concentration.*\[mg\/L\]/);
      assert.deepEqual(rows.map(parseFloat), [-1, -2, -4]);
    },
  );

  test("on a phone no sheet covers a file's preview", PATIENCE, async () => {
    const page = await open("#view=soil&level=1", (page) => page.setViewport({ width: 375, height: 667 }));
    await press(page, "Your data");
    await drop(page, "holes.csv", "x,y,k\n0.2,0.3,1\n0.7,0.6,2\n");
    await press(page, "Boreholes");
    await shown(page, ".preview .field");
    assert.equal(await page.evaluate(() => !!window.inFigure(".side")?.checkVisibility()), false);
  });

  test("the styles need no newer Firefox than the manual promises", () => {
    assert.doesNotMatch(readFileSync("dist/seepage-standalone.js", "utf8"), /:has\(|\.with\(/);
  });
});
