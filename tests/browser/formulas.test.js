// Formulas as they are drawn, whatever fonts the machine has.
import assert from "node:assert/strict";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { BROWSERS, PATIENCE, press, saved, scratchFolder, shown, until, useBrowser } from "./helpers.js";

const pagesWithFormulas = () =>
  readdirSync("dist", { recursive: true }).filter(
    (path) => path.endsWith(".html") && readFileSync(join("dist", path), "utf8").includes("<math"),
  );

/** Of the machine's own fonts, those from which Chromium took a glyph for any formula; and how many glyphs came with the page. */
async function fontsInFormulas(page) {
  await page.evaluate(() => document.fonts.ready.then(() => new Promise(requestAnimationFrame)));
  const client = await page.createCDPSession();
  const { root } = await client.send("DOM.getDocument", { depth: -1, pierce: true });
  await client.send("CSS.enable");
  const tokens = (node) =>
    /^m([ino]|text)$/.test(node.localName)
      ? [node]
      : [...(node.children ?? []), ...(node.shadowRoots ?? [])].flatMap(tokens);
  // Invisible operators and spaces need no glyph.
  const visible = tokens(root).filter(({ children }) => /[^\s\p{Cf}]/u.test(children[0]?.nodeValue ?? ""));
  const borrowed = new Set();
  let shipped = 0;
  for (const { nodeId, children } of visible)
    for (const font of (await client.send("CSS.getPlatformFontsForNode", { nodeId })).fonts)
      if (font.isCustomFont) shipped += font.glyphCount;
      else borrowed.add(`${children[0].nodeValue} from ${font.familyName}`);
  return { borrowed: [...borrowed], shipped };
}

async function assertOwnFont(page, place) {
  const { borrowed, shipped } = await fontsInFormulas(page);
  assert.deepEqual(borrowed, [], place);
  assert.ok(shipped > 0, place);
}

/** The share of a box's rows of pixels that have ink in them, on a screenshot. */
async function inkedRows(page, clip) {
  const count = async (encoded) => {
    const image = await createImageBitmap(await (await fetch(`data:image/png;base64,${encoded}`)).blob());
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    const rows = Array.from({ length: image.height }, (_, y) => context.getImageData(0, y, image.width, 1).data);
    return rows.filter((row) => row.some((byte) => byte < 170)).length / image.height;
  };
  return page.evaluate(count, await page.screenshot({ clip, encoding: "base64" }));
}

for (const name of BROWSERS) {
  describe(`the lecture's formulas in ${name}`, () => {
    const browser = useBrowser(name);

    test("every root has its sign, and a sum is larger on a line of its own", PATIENCE, async () => {
      // Without its figures the page stays still.
      const server = await browser.serve({ pages: { "/seepage.js": "" } });
      const page = await browser.open(`${server.url}lecture.html`);
      await until(page, () => [...document.fonts].some((font) => font.status === "loaded"));
      const signs = await page.$$eval("msqrt", (roots) =>
        roots.map((root) => {
          const [{ x, y, height }, inside] = [root, root.firstElementChild].map((part) => part.getBoundingClientRect());
          return { x: x + scrollX, y: y + scrollY, width: Math.max(1, inside.x - x - 1), height };
        }),
      );
      assert.ok(signs.length >= 4);
      for (const sign of signs) assert.ok(sign.width > 6 && (await inkedRows(page, sign)) > 0.6, JSON.stringify(sign));
      const [inline, display] = await page.evaluate(() =>
        ["p > math", ".display-math math"].map(
          (kind) =>
            [...document.querySelectorAll(`${kind} mo`)]
              .find((sign) => sign.textContent === "∑")
              .getBoundingClientRect().height,
        ),
      );
      assert.ok(display > 1.1 * inline, `${display} against ${inline}`);
    });

    test("no displayed formula is wider than a phone, and no table's row is cut by a bar", PATIENCE, async () => {
      const server = await browser.serve({ pages: { "/seepage.js": "" } });
      const page = await browser.open(`${server.url}blank.html`);
      await page.setViewport({ width: 360, height: 700 });
      for (const path of pagesWithFormulas()) {
        await page.goto(new URL(path, server.url).href);
        const faults = await page.evaluate(async () => {
          await document.fonts.ready;
          const room = document.querySelector("main").getBoundingClientRect();
          const isWide = (part) =>
            part.getBoundingClientRect().left < room.left - 1 || part.getBoundingClientRect().right > room.right + 1;
          const wide = [...document.querySelectorAll(".display-math math > *")].filter(isWide);
          const cut = [...document.querySelectorAll("td")].filter((cell) => cell.textContent.includes("$"));
          return [...wide, ...cut].map((element) => element.textContent);
        });
        assert.deepEqual(faults, [], path);
      }
    });
  });
}

describe("formulas borrow no glyph from the machine", () => {
  const browser = useBrowser("chromium");

  test("in the lessons, the studies and the manual", PATIENCE, async () => {
    const server = await browser.serve({ pages: { "/seepage.js": "" } });
    const paths = pagesWithFormulas();
    assert.ok(paths.length > 5);
    const page = await browser.open(`${server.url}blank.html`);
    for (const path of paths) {
      await page.goto(new URL(path, server.url).href);
      await assertOwnFont(page, path);
    }
  });

  test("in figures under a policy that allows no font, and in the offline file", PATIENCE, async () => {
    const figures = ["soil", "levels", "estimate", "answer", "compare"].map(
      (view) =>
        `<seepage-figure id="${view}" view="${view}" preset="plume" level="2" rmse="9" controls="explanation" style="height:60px;overflow:hidden"></seepage-figure>`,
    );
    const pages = {
      "/host.html": `<!doctype html><script type="module" src="seepage.js"></script>${figures.join("")}`,
    };
    const server = await browser.serve({ pages, headers: { "Content-Security-Policy": "font-src 'none'" } });
    const host = await browser.open(`${server.url}host.html`);
    await until(host, () =>
      [...document.querySelectorAll("seepage-figure")].every((one) => one.shadowRoot.querySelector("math")),
    );
    await assertOwnFont(host, "figures");
    await host.close();

    const laboratory = await browser.openLaboratory("#view=soil&level=2");
    await press(laboratory, "Embed");
    const file = join(scratchFolder(), "offline.html");
    writeFileSync(file, (await saved(laboratory, "Download offline page")).text);
    const offline = await browser.open(pathToFileURL(file).href);
    await shown(offline, "math");
    await assertOwnFont(offline, "offline");
  });
});
