// The main job and the studies in WebKitGTK, through plain WebDriver.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { WEBKIT } from "../../scripts/lib/browsers.ts";
import { serve } from "../../scripts/lib/server.ts";
import { ISOLATION, PATIENCE, QUICK, assertClose, native, scratchFolder } from "./helpers.js";
import { STUDIES, assertRepeats, element } from "./study-cases.js";

const skip = !WEBKIT.isPresent() && "WebKitWebDriver or xvfb-run is not installed";
const FIGURE = '<seepage-figure view="estimate" rmse="0.02"></seepage-figure>';

describe("figures in WebKit", { skip }, () => {
  let driver, address;
  const servers = [];
  const send = async (path, body, method = "POST") => {
    const { value } = await (await fetch(address + path, { method, body: JSON.stringify(body) })).json();
    assert.equal(value?.error, undefined, value?.message);
    return value;
  };
  const site = async (options) => servers[servers.push(await serve({ root: "dist", ...options })) - 1].url;

  before(async () => {
    // A server that is closed at once finds a free port.
    address = (await site()).slice(0, -1);
    servers.pop().close();
    driver = spawn("xvfb-run", ["--auto-servernum", "WebKitWebDriver", `--port=${new URL(address).port}`], {
      detached: true,
      stdio: "ignore",
    });
    while (!(await fetch(`${address}/status`).catch(() => false))) await sleep(100);
    address += `/session/${(await send("/session", { capabilities: { alwaysMatch: { timeouts: { script: PATIENCE.timeout } } } })).sessionId}`;
  }, PATIENCE);
  after(async () => {
    await send("", undefined, "DELETE").catch(() => {});
    process.kill(-driver.pid);
    for (const server of servers) server.close();
  });

  const assertRuns = async (url, framed) => {
    await send("/url", { url });
    if (framed) await send("/frame", { id: 0 });
    const script = `setInterval(() => {
      const figure = document.querySelector("seepage-figure"), problem = figure?.shadowRoot?.querySelector("[role=alert]")?.textContent;
      if (problem || figure?.result?.converged) arguments[0]({ problem, cores: navigator.hardwareConcurrency, ...figure.result });
    }, 50);`;
    const { problem, estimate, runtime, cores } = await send("/execute/async", { script, args: [] });
    assert.equal(problem ?? undefined, undefined);
    assertClose(estimate, native(QUICK).estimate);
    assert.equal(runtime.threads, cores);
  };

  test("with the script from another origin, and in a cross-origin iframe", PATIENCE, async () => {
    const module = (base) => `<script type="module" src="${base}seepage.js"></script>${FIGURE}`;
    const library = (
      await site({ headers: { "Access-Control-Allow-Origin": "*" }, pages: { "/figure.html": module("./") } })
    ).replace("127.0.0.1", "localhost");
    const course = await site({
      pages: { "/script.html": module(library), "/frame.html": `<iframe src="${library}figure.html"></iframe>` },
    });
    await assertRuns(`${course}script.html`);
    await assertRuns(`${course}frame.html`, true);
  });

  test("in a cross-origin isolated page", PATIENCE, async () => {
    await assertRuns(
      `${await site({ headers: ISOLATION, pages: { "/page.html": `<script type="module" src="seepage.js"></script>${FIGURE}` } })}page.html`,
    );
  });

  test("each study gives the result of the command that it shows", PATIENCE, async () => {
    const script = `setInterval(() => {
      const study = document.querySelector("seepage-study"), text = (selector) => study.shadowRoot?.querySelector(selector)?.textContent;
      const [problem, line] = [text("[role=alert]"), text("code")];
      if (problem || (study.result && line)) arguments[0]({ problem, line, json: JSON.stringify(study.result) });
    }, 50);`;
    for (const name of Object.keys(STUDIES)) {
      const page = `<!doctype html><meta charset="utf-8"><script type="module" src="seepage.js"></script>${element(name)}`;
      await send("/url", { url: `${await site({ pages: { "/page.html": page } })}page.html` });
      const { problem, line, json } = await send("/execute/async", { script, args: [] });
      assert.equal(problem ?? undefined, undefined);
      assertRepeats(name, JSON.parse(json), line);
    }
  });

  test("from a file", PATIENCE, async () => {
    const folder = scratchFolder();
    copyFileSync("dist/seepage-standalone.js", join(folder, "seepage.js"));
    writeFileSync(join(folder, "notes.html"), `<!doctype html><script src="seepage.js"></script>${FIGURE}`);
    await assertRuns(pathToFileURL(join(folder, "notes.html")).href);
  });
});
