// German: a figure follows its page, and the laboratory has a switch.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { describe, test } from "node:test";
import { LANGUAGES, catalogueOf, rustPhrases } from "../../scripts/lib/languages.ts";
import {
  DRAWN,
  PATIENCE,
  assertAccessible,
  enter,
  finalResult,
  native,
  press,
  scenarioOf,
  scenarioWith,
  shown,
  until,
  useBrowser,
  valueOf,
} from "./helpers.js";

const blanksOf = (text) => [...new Set(text.match(/(?<=\{)\w+/g))].sort();
const blanksIn = (texts) => Object.fromEntries(Object.entries(texts).map(([key, text]) => [key, blanksOf(text)]));

test("every language has the blanks of each English text and no others, and no key is in two parts", async () => {
  const english = { ...(await catalogueOf("en")), phrases: rustPhrases() };
  assert.ok(LANGUAGES.includes("de") && Object.keys(english.phrases).length > 100);
  for (const code of LANGUAGES.filter((code) => code !== "en"))
    for (const [part, texts] of Object.entries(await catalogueOf(code)))
      assert.deepEqual(blanksIn(texts), blanksIn(english[part]), `${code}: ${part}`);
  const keys = ["figure", "laboratory", "studies", "site"].flatMap((part) => Object.keys(english[part]));
  assert.equal(new Set(keys).size, keys.length);
});

describe("German", () => {
  const browser = useBrowser("chromium");
  const host = async (body, pages) => {
    const server = await browser.serve({
      pages: {
        "/host.html": `<!doctype html><html lang="de-AT"><script type="module" src="seepage.js"></script>${body}`,
        ...pages,
      },
    });
    return browser.open(`${server.url}host.html`);
  };
  const warningsOn = (page) =>
    until(
      page,
      () =>
        window.inFigure(".warning") &&
        [...window.inFigure(".seepage").querySelectorAll(".warning")].map((one) => one.textContent),
    );

  test(
    "a figure follows its page's language, with its numbers and warnings, and leaves its result in English",
    PATIENCE,
    async () => {
      const scenario = {
        flow: { boundary: { bottom: { head: 0 } }, wells: [{ at: [0.5, 0.5], rate: -1, concentration: 1 }] },
        quantity: { kind: "head", at: [0.5, 0.5] },
        estimator: { method: "mlmc", coarsest_level: 2, samples: [1200, 3] },
      };
      const page = await host(
        `<seepage-figure view="estimate"><script type="application/json">${JSON.stringify(scenario)}</script></seepage-figure>`,
      );
      const { warnings } = await finalResult(page);
      assert.deepEqual(warnings, native(scenario).warnings);
      const german = await warningsOn(page);
      assert.equal(german.length, warnings.length);
      for (const expected of [
        "Level 3 hat zu wenige Stichproben (3)",
        "Kein Level kann die Piezometerhöhe im punktförmigen Brunnen 1 auflösen. Der Bias von „Piezometerhöhe bei (0,5; 0,5)“",
        "„Brunnen 1 (Konzentration)“ hat keine Wirkung: Dort wird kein Wasser zugegeben.",
      ])
        assert.ok(
          german.some((warning) => warning.startsWith(expected)),
          `${expected} among ${german}`,
        );
      assert.match(await shown(page, ".figure-value"), /^−\d,\d+ ± unbekannt$/);
      assert.match(await shown(page, ".cell-bar"), /^1\u202f200$/);
      await page.evaluate(() => (document.documentElement.lang = "fr"));
      await shown(page, ".seepage[lang=en]");
      const english = await warningsOn(page);
      assert.deepEqual(english[0], warnings[0]);
      assert.equal(english[2], "“Well 1 (Concentration)” has no effect: no water is added there.");
    },
  );

  test("a result without phrases, or with one from a later release, keeps its English warnings", PATIENCE, async () => {
    const { phrases, ...older } = native({ estimator: { method: "mc", level: 3, samples: 50 } });
    const later = {
      ...older,
      phrases: { ...phrases, warnings: phrases.warnings.map(() => ({ key: "new", values: {} })) },
    };
    for (const result of [older, later]) {
      const page = await host('<seepage-figure view="answer" src="result.json"></seepage-figure>', {
        "/result.json": JSON.stringify(result),
      });
      const withControl = (warning) => warning.replace("estimator.max_level", "„Höchstes Level“");
      assert.deepEqual(await warningsOn(page), older.warnings.map(withControl));
    }
  });

  test(
    "the switch changes the laboratory, its header and its link, and numbers are typed with a comma",
    PATIENCE,
    async () => {
      const page = await browser.openLaboratory("#view=soil&level=3");
      await until(page, () => {
        const choice = window.inFigure("select.language");
        return choice && Object.assign(choice, { value: "de" }).dispatchEvent(new Event("change"));
      });
      await until(
        page,
        () => location.hash.includes("lang=de") && document.querySelector("#lecture").href.endsWith("lecture.de.html"),
      );
      await page.reload();
      await press(page, "Einstellen");
      assert.match(await shown(page, ".colophon"), /Sprachmodell/);
      assert.equal(await valueOf(page, "Längen in x; y"), "0,15; 0,15");
      await enter(page, "Längen in x; y", "0,2; 0,125");
      assert.deepEqual(
        (await scenarioWith(page, ({ permeability }) => permeability.covariance.length[0] === 0.2)).permeability
          .covariance.length,
        [0.2, 0.125],
      );
      await press(page, "Gebiet", "Strömung", "Schadstoff", "Ergebnisse", "Schätzer");
      await enter(page, "Endzeit", "1.000");
      await shown(page, ".entry .error");
      assert.equal((await scenarioOf(page)).transport.end_time, 1);
      await page.setViewport({ width: 360, height: 800 });
      await press(page, "Dorthin zurück");
      await assertAccessible(page, "German, on a phone");
    },
  );

  test(
    "the lesson has the formulas and figures of the English one, and a study follows its page too",
    PATIENCE,
    async () => {
      const parts = (file) =>
        readFileSync(`www/site/${file}.md`, "utf8")
          .replaceAll("{,}", ".")
          .replaceAll("Kosten}", "cost}")
          .match(/(\$\$?)[^$]+\1|<seepage-figure.*/g)
          .sort();
      assert.deepEqual(parts("lecture.de"), parts("lecture"));
      const lesson = await browser.open(`${(await browser.serve()).url}lecture.de.html`);
      await lesson.evaluate(() => window.figure().scrollIntoView());
      await shown(lesson, DRAWN);
      assert.match(await shown(lesson, ".panel-title"), /^Massenanteil in diesem Boden: 0,\d+$/);
      await lesson.close();
      const study = await host('<seepage-study study="upscaling" level="4" samples="1" length="0.01"></seepage-study>');
      assert.match((await warningsOn(study))[0], /^Die Korrelationslänge ist kürzer/);
    },
  );
});
