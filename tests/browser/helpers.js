import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { deflateSync } from "node:zlib";
import { after, afterEach, before } from "node:test";
import { launch } from "../../scripts/lib/browsers.ts";
import { ISOLATION, serve } from "../../scripts/lib/server.ts";
import { programAt } from "../../scripts/lib/shell.ts";
import { instrument } from "./instrument.js";

export { BROWSERS } from "../../scripts/lib/browsers.ts";
export { ISOLATION };
export { scratchFolder } from "../support/scratch.js";

export const COMMAND = resolve(process.env.SEEPAGE ?? programAt("target", "debug", "seepage"));
/** The default method, spelt out so that it is the same in a link. */
export const QUICK = { estimator: { method: "mlqmc", directions: 6, rmse: 0.02 } };
/** An hour's work on fixed levels, for tests that act on a run that is under way. */
export const ENDLESS = { estimator: { coarsest_level: 3, samples: [4e7, 1e7] } };
export const PATIENCE = { timeout: 120_000 };
export const DRAWN = ".field[aria-busy=false]";

/** The fragment of a share link. */
export const link = (view, changes) =>
  `#v=2&view=${view}&changes=${deflateSync(JSON.stringify(changes)).toString("base64url")}`;

export const scenarioOf = (page) => page.evaluate(() => document.querySelector("seepage-figure").scenario);

/** The native command's result for a scenario. */
export function native(scenario, ...args) {
  return JSON.parse(
    execFileSync(COMMAND, [args[0] ?? "run", "-", "--json", ...args.slice(1)], {
      input: JSON.stringify(scenario),
      stdio: "pipe",
    }),
  );
}

/** Waits until the figure's scenario passes a test, which runs in the page. */
export async function scenarioWith(page, test) {
  return JSON.parse(
    await until(page, `((scenario) => scenario && (${test})(scenario) && JSON.stringify(scenario))(figure().scenario)`),
  );
}

export function assertClose(actual, expected, relative = 1e-7) {
  assert.ok(Math.abs(actual - expected) <= relative * Math.abs(expected), `${actual} is not ${expected}`);
}

export function untimed(result) {
  return JSON.parse(
    JSON.stringify(result, (key, value) => (key === "seconds" || key === "runtime" ? undefined : value)),
  );
}

/** A browser for a suite. Each test's pages and servers are closed after it, and page errors fail it. */
export function useBrowser(name, foreignErrors = /(?!)/) {
  let browser;
  const [cleanups, errors] = [[], []];
  before(async () => (browser = await launch(name)));
  after(() => browser.close());
  afterEach(async () => {
    for (const cleanup of cleanups.splice(0)) await cleanup();
    assert.deepEqual(errors.splice(0), []);
  });
  return {
    async serve(options = {}) {
      const server = await serve({
        root: "dist",
        ...options,
        pages: { "/blank.html": "<!doctype html><title>Blank</title>", ...options.pages },
      });
      cleanups.unshift(() => server.close());
      return server;
    },
    async open(url, prepare) {
      const context = await browser.createBrowserContext();
      cleanups.unshift(() => context.close());
      const page = await context.newPage();
      page.setDefaultTimeout(PATIENCE.timeout);
      page.on("pageerror", (error) => foreignErrors.test(error.message) || errors.push(error.message));
      await page.setViewport({ width: 1280, height: 900 });
      // Without a graphics card a playing plume takes most of a core. Firefox and the tour still play it.
      if (name === "chromium") await page.emulateMediaFeatures([{ name: "prefers-reduced-motion", value: "reduce" }]);
      await page.evaluateOnNewDocument(instrument);
      await prepare?.(page);
      await page.goto(url);
      return page;
    },
    /** The laboratory, with shared memory. */
    async openLaboratory(fragment, prepare) {
      return this.open((await this.serve({ headers: ISOLATION })).url + fragment, prepare);
    },
  };
}

/**
 * Polls in the page, and returns the first value that is not falsy. The page may be redrawn between
 * any two steps of a test, so a step finds its element and uses it within one such condition.
 */
export async function until(page, condition, ...args) {
  // Before the test's own limit, which would not say what it was waiting for.
  const options = { polling: 50, timeout: 0.75 * PATIENCE.timeout };
  const handle = await page.waitForFunction(condition, options, ...args).catch((cause) => {
    throw new Error(`Waited in vain for ${condition} with ${args.join(", ").slice(0, 200)}`, { cause });
  });
  return handle.asElement() ? undefined : handle.jsonValue();
}

/** The text of an element, once it is there. */
export async function shown(page, selector, id) {
  const read = (selector, id) => window.inFigure(selector, id) && { text: window.inFigure(selector, id).textContent };
  return (await until(page, read, selector, id)).text;
}

/** Waits for a message with these words. */
export function told(page, words) {
  return until(page, (words) => window.inFigure(".message")?.textContent.includes(words), words);
}

export function boxOf(page, selector) {
  return until(page, (selector) => window.inFigure(selector)?.getBoundingClientRect().toJSON(), selector);
}

export async function finalResult(page, id) {
  const read = (id) => window.inFigure("[data-phase=done]", id) && JSON.stringify(window.figure(id).result);
  return JSON.parse(await until(page, read, id));
}

export async function press(page, ...texts) {
  for (const text of texts) await until(page, (text) => window.tryClick(window.control(text)), text);
}

export function showView(page, view) {
  const position = ["soil", "levels", "estimate", "answer", "compare"].indexOf(view) + 1;
  return until(page, (selector) => window.tryClick(window.inFigure(selector)), `[role=tab]:nth-child(${position})`);
}

/** The value of the input with this label, once it has one. */
export function valueOf(page, label) {
  return until(page, (label) => window.control(label)?.value, label);
}

export function enter(page, label, value) {
  const type = (label, value) => {
    const input = window.control(label);
    if (!input) return false;
    input.value = value;
    for (const type of ["input", "change"]) input.dispatchEvent(new Event(type, { bubbles: true }));
    return true;
  };
  return until(page, type, label, value);
}

/** Chooses a file with these contents in the open panel. */
export function upload(page, name, contents) {
  const choose = (name, encoded) => {
    const [input, transfer] = [window.inFigure("input[type=file]"), new DataTransfer()];
    if (input?.value !== "") return false;
    transfer.items.add(new File([Uint8Array.from(atob(encoded), (letter) => letter.charCodeAt(0))], name));
    input.files = transfer.files;
    for (const type of ["input", "change"]) input.dispatchEvent(new Event(type, { bubbles: true }));
    return true;
  };
  return until(page, choose, name, Buffer.from(contents).toString("base64"));
}

/** Presses a button, and returns the file that it saves. */
export async function saved(page, button) {
  await press(page, button);
  await until(page, () => window.downloads.length > 0);
  return page.evaluate(async () => {
    const { name, blob } = window.downloads.pop();
    const image = name.endsWith(".png") && (await createImageBitmap(blob));
    return { name, text: image ? undefined : await blob.text(), width: image.width };
  });
}

/** Waits until the browser holds an item of each kind, with at least so many seconds of work in it. */
export function kept(page, kinds, seconds = 0) {
  const isKept = async (kinds, seconds) => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const index = await done(
      (await done(indexedDB.open("seepage"))).transaction("laboratory").objectStore("laboratory").get("index-1"),
    );
    return kinds.every((kind) => index?.some(({ key, rank = 0 }) => key.startsWith(`${kind}:`) && rank >= seconds));
  };
  return until(page, isKept, kinds, seconds);
}

export const samplesKept = (page, seconds) => kept(page, ["samples", "run"], seconds);

/** Drops files on the page's header. It takes their names and contents by turns. */
export function drop(page, ...files) {
  const dispatch = (files) => {
    const bytes = (encoded) => Uint8Array.from(atob(encoded), (letter) => letter.charCodeAt(0));
    const event = Object.assign(new Event("drop", { bubbles: true, cancelable: true }), {
      dataTransfer: { items: [], files: files.map(([name, encoded]) => new File([bytes(encoded)], name)) },
    });
    document.querySelector("header").dispatchEvent(event);
    return event.defaultPrevented;
  };
  const pairs = files.flatMap((name, k) => (k % 2 ? [] : [[name, Buffer.from(files[k + 1]).toString("base64")]]));
  return until(page, dispatch, pairs);
}

/** No serious axe-core finding, and nothing wider than the window. */
export async function assertAccessible(page, place) {
  await page.evaluate(readFileSync("node_modules/axe-core/axe.min.js", "utf8"));
  const { violations } = await page.evaluate(() => window.axe.run());
  const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
  assert.deepEqual(
    serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    [],
    place,
  );
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), page.viewport().width, place);
}

/** The finished result of the first run that passes the test. */
export const resultWith = async (page, test) => {
  await until(page, `figure().result && (${test})(figure().result)`);
  return finalResult(page);
};
