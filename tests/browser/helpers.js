import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { after, afterEach, before } from "node:test";
import { launch } from "../../scripts/lib/browsers.ts";
import { serve } from "../../scripts/lib/server.ts";
import { programAt } from "../../scripts/lib/shell.ts";

export { BROWSERS } from "../../scripts/lib/browsers.ts";
export { ISOLATION } from "../../scripts/lib/server.ts";
export { scratchFolder } from "../support/scratch.js";

export const COMMAND = resolve(process.env.SEEPAGE ?? programAt("target", "debug", "seepage"));
export const QUICK = { estimator: { rmse: 0.02 } };
export const PATIENCE = { timeout: 120_000 };
export const DRAWN = ".field[aria-busy=false]";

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

export function assertClose(actual, expected, relative = 1e-7) {
  assert.ok(Math.abs(actual - expected) <= relative * Math.abs(expected), `${actual} is not ${expected}`);
}

export function untimed(result) {
  return JSON.parse(
    JSON.stringify(result, (key, value) => (key === "seconds" || key === "runtime" ? undefined : value)),
  );
}

/** Runs in the page: keeps track of workers, events and downloads. */
function instrument() {
  window.workers = [];
  window.Worker = class extends Worker {
    constructor(url, options) {
      super(url, options);
      window.workers.push(Object.assign(this, { role: options?.name, alive: true, messages: 0 }));
      this.addEventListener("message", ({ data }) => {
        this.messages++;
        window.sharedMemory = data.value?.memory ?? window.sharedMemory;
      });
    }
    terminate() {
      this.alive = false;
      super.terminate();
    }
  };
  window.events = [];
  for (const type of ["result", "study-result", "progress", "error"]) {
    addEventListener(`seepage-${type}`, ({ detail, target }) => window.events.push({ type, detail, id: target.id }));
  }
  addEventListener("securitypolicyviolation", (event) =>
    window.events.push({ type: "violation", detail: event.violatedDirective }),
  );
  window.downloads = [];
  const [blobs, createObjectURL] = [new Map(), URL.createObjectURL];
  URL.createObjectURL = (blob) => [...blobs.set(createObjectURL(blob), blob).keys()].at(-1);
  HTMLAnchorElement.prototype.click = function () {
    window.downloads.push({ name: this.download, blob: blobs.get(this.href) });
  };
  window.figure = (id) => (id ? document.getElementById(id) : document.querySelector("seepage-figure, seepage-study"));
  window.inFigure = (selector, id) => window.figure(id).shadowRoot?.querySelector(selector);
}

/** A browser for a suite. Each test's pages and servers are closed after it, and page errors fail it. */
export function useBrowser(name) {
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
      page.on("pageerror", (error) => errors.push(error.message));
      await page.setViewport({ width: 1280, height: 900 });
      await page.evaluateOnNewDocument(instrument);
      await prepare?.(page);
      await page.goto(url);
      return page;
    },
  };
}

export function until(page, condition, ...args) {
  return page.waitForFunction(condition, { polling: 50 }, ...args);
}

export async function shown(page, selector, id) {
  return (await until(page, (...args) => window.inFigure(...args), selector, id)).evaluate(
    (element) => element.textContent,
  );
}

export async function finalResult(page, id) {
  await shown(page, "[data-phase=done]", id);
  return page.evaluate((id) => window.figure(id).result, id);
}

/** The button, or the input with a label, that has exactly this text. */
export function control(page, text) {
  const find = (text) => {
    const candidates = [...(window.inFigure(".seepage")?.querySelectorAll("button, summary, label, input") ?? [])];
    const found = candidates.find((element) => element.textContent.trim() === text || element.ariaLabel === text);
    return found?.control ?? found;
  };
  return until(page, find, text);
}

export async function press(page, ...texts) {
  for (const text of texts) await (await control(page, text)).click();
}

export async function enter(page, label, value) {
  await (
    await control(page, label)
  ).evaluate((input, value) => {
    input.value = value;
    for (const type of ["input", "change"]) input.dispatchEvent(new Event(type, { bubbles: true }));
  }, value);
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
