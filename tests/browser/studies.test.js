// <seepage-study> and the studies' pages.
import assert from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import {
  BROWSERS,
  PATIENCE,
  assertAccessible,
  enter,
  finalResult,
  press,
  saved,
  scratchFolder,
  shown,
  until,
  untimed,
  useBrowser,
} from "./helpers.js";
import { STUDIES, assertRepeats, element } from "./study-cases.js";

const fragment = (name) => `#${new URLSearchParams({ v: 1, ...STUDIES[name][0] })}`;

for (const browserName of BROWSERS) {
  describe(`the studies in ${browserName}`, () => {
    const browser = useBrowser(browserName);
    const open = async (body, prepare) => {
      const html = `<!doctype html><meta charset="utf-8"><script type="module" src="seepage.js"></script>${body}`;
      return browser.open(`${(await browser.serve({ pages: { "/host.html": html } })).url}host.html`, prepare);
    };

    test("each gives the result of the command that it shows", PATIENCE, async () => {
      for (const name of Object.keys(STUDIES)) {
        const page = await open(element(name));
        const result = await finalResult(page);
        assertRepeats(name, result, await shown(page, "code"));
        await shown(page, ".plot path");
        assert.deepEqual(JSON.parse((await saved(page, "Save the result")).text), result);
        await page.close();
      }
    });

    if (browserName !== "chromium") return;

    test("nothing of a study is loaded until one is in view", PATIENCE, async () => {
      const page = await open(
        `<seepage-figure view="estimate" rmse="0.05"></seepage-figure><p style="height:4000px"></p>${element("multigrid")}`,
      );
      const loaded = () => page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
      await finalResult(page);
      const before = await loaded();
      await page.evaluate(() => scrollTo(0, 9000));
      await finalResult(page, "s");
      const added = (await loaded()).filter((name) => !before.includes(name)).join();
      assert.match(added, /seepage-\w+\.js.*seepage-full\.wasm/);
    });

    test("a killed worker or a pause changes nothing", PATIENCE, async () => {
      const study = element("perturbed", { tolerance: 0.08 });
      const stripped = (result) => untimed({ ...result, cost: undefined });
      const expected = stripped(await finalResult(await open(study)));
      const holdAfterFirstOutcome = () => {
        let hasOutcome = false;
        window.holds = ({ method, args }) =>
          (hasOutcome ||= method === "report" && args[1].length > 0) && method === "work";
      };
      const page = await open(study, (page) => page.evaluateOnNewDocument(holdAfterFirstOutcome));
      await shown(page, ".plot");
      await page.evaluate(() =>
        window.workers.forEach((worker) => worker.onerror(new ErrorEvent("error", { message: "killed" }))),
      );
      await press(page, "Pause");
      await shown(page, "[data-phase=paused]");
      assert.equal(await page.evaluate(() => document.getElementById("s").result), undefined);
      await page.evaluate(() => window.release());
      await press(page, "Resume");
      assert.deepEqual(stripped(await finalResult(page)), expected);
    });

    test("controls, attributes and a host's input change the run, and divergence is shown", PATIENCE, async () => {
      const page = await open(`<input data-figure="s" name="contrast">${element("multigrid")}`);
      const next = async (change) => {
        await finalResult(page);
        await page.evaluate(() => window.events.splice(0));
        await change();
        await until(page, () => window.events.some(({ type }) => type === "study-result"));
        return finalResult(page);
      };
      assert.equal((await next(() => press(page, "MGG-M1"))).methods.length, 3);
      const layered = await next(() =>
        page.evaluate(() => document.getElementById("s").setAttribute("medium", "laminate")),
      );
      assert.deepEqual([layered.methods[2].rate, layered.methods[2].diverged], [null, 1]);
      assert.match(await shown(page, ".stage table"), /MGG-M1diverged/);
      assert.equal((await next(() => page.type("input", "2"))).methods[2].diverged, 0);
    });

    test("a refusal or a damaged link gives its reason and a working page", PATIENCE, async () => {
      const { url } = await browser.serve();
      const page = await browser.open(`${url}studies/perturbed.html${fragment("perturbed")}`);
      await finalResult(page);
      await enter(page, "Largest |δ|", 1.1);
      assert.match(await shown(page, "[role=alert]"), /positive coefficient/);
      assert.equal(await page.evaluate(() => window.events.at(-1).detail.field), "perturbation");
      await shown(page, ".outdated");
      await enter(page, "Largest |δ|", 0.3);
      await finalResult(page);
      await page.reload();
      assert.equal((await finalResult(page)).settings.perturbation, 0.3);
      await enter(page, "Confidence", "0,9");
      await until(page, () => window.events.at(-1)?.detail.settings?.confidence === 0.9);

      await page.evaluate(() => (location.hash = "v=1&problem=<img src=x>"));
      assert.match(await shown(page, "[role=alert]"), /there is no "<img src=x>"/);
      await page.evaluate(() => (location.hash = "v=2&tolerance=0.1"));
      assert.match(await shown(page, ".message[role=status]"), /damaged or from a later/);
      assert.match(
        await shown(await open('<seepage-study study="upscale"></seepage-study>'), "[role=alert]"),
        /study: there is no/,
      );
    });

    test("a link of version 1 opens", PATIENCE, async () => {
      const link = readFileSync("tests/formats/study-link-v1.txt", "utf8").trim();
      const { settings } = await finalResult(await browser.open(`${(await browser.serve()).url}${link}`));
      assert.deepEqual([settings.method, settings.medium, settings.contrast], ["GAP-M2,MG-SC", "chessboard", 0.01]);
    });

    test("a study runs from a memory stick", PATIENCE, async () => {
      const folder = scratchFolder();
      copyFileSync("dist/seepage-standalone.js", join(folder, "s.js"));
      writeFileSync(
        join(folder, "notes.html"),
        `<!doctype html><meta charset="utf-8"><script src="s.js"></script>${element("upscaling")}`,
      );
      const page = await browser.open(pathToFileURL(join(folder, "notes.html")).href);
      assert.equal((await finalResult(page)).rules.length, 9);
    });

    for (const [width, scheme] of [
      [1280, "light"],
      [375, "dark"],
    ]) {
      test(
        `the pages have no serious axe-core finding and no overflow at ${width} px, ${scheme}`,
        PATIENCE,
        async () => {
          const { url } = await browser.serve();
          for (const name of Object.keys(STUDIES)) {
            const page = await browser.open(`${url}studies/${name}.html${fragment(name)}`, async (page) => {
              await page.setViewport({ width, height: 800 });
              await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: scheme }]);
            });
            await finalResult(page);
            await assertAccessible(page, name);
            await page.close();
          }
        },
      );
    }
  });
}
