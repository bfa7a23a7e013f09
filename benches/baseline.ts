// One sample here beside the same in another checkout, such as that of a release.
import { join } from "node:path";
import type { Page } from "puppeteer-core";
import { launch } from "../scripts/lib/browsers.ts";
import { ISOLATION, serve } from "../scripts/lib/server.ts";
import { type Contestant, type Stages, json } from "./contestants.ts";
import { samplesOn, whole } from "./numerics.ts";
import { inRounds, median, printTable } from "./report.ts";

/** Natively a round is short, and the ratio near 1. */
const ROUNDS = { native: 61, browser: 11 };

function natively(checkout: string): Contestant {
  const bench = ["bench", "--quiet", "--manifest-path", join(checkout, "Cargo.toml"), "--bench", "profile", "--"];
  return {
    name: "native",
    stages: (level, count) => Promise.resolve(json<Stages>("cargo", [...bench, String(level), String(count)])),
  };
}

/** It calls the module through its glue alone, which is the same in every release. */
function inChromium(page: Page, module: "plain" | "shared"): Contestant {
  const profile = (level: number, count: number) => `import("./${module}/seepage.js").then(async (glue) => {
    await glue.default({ module_or_path: "${module}/seepage_bg.wasm" });
    return glue.profile(new TextEncoder().encode('{"version": 1}'), ${level}, ${count});
  })`;
  return {
    name: module === "plain" ? "Chromium, workers" : "Chromium, shared memory",
    stages: (level, count) => page.evaluate(profile(level, count)) as Promise<Stages>,
  };
}

export async function baseline(): Promise<void> {
  const other = process.env.BASELINE;
  if (!other) return console.log("\nFor `baseline`, set BASELINE to another checkout after `npm run build` there.");
  const browser = await launch("chromium");
  const contestantsOf = async (checkout: string) => {
    const pages = { "/blank.html": "<!doctype html>" };
    const server = await serve({ root: join(checkout, "www/generated"), headers: ISOLATION, pages });
    browser.on("disconnected", () => server.close());
    const page = await browser.newPage();
    await page.goto(`${server.url}blank.html`);
    return [natively(checkout), inChromium(page, "plain"), inChromium(page, "shared")];
  };
  try {
    const [theirs, ours] = [await contestantsOf(other), await contestantsOf(".")];
    const rows = [];
    for (const level of [4, 6]) {
      for (const [index, { name }] of ours.entries()) {
        const pair = [theirs[index], ours[index]].map((side) => () => side.stages(level, samplesOn(level)).then(whole));
        const [before, now] = await inRounds(index === 0 ? ROUNDS.native : ROUNDS.browser, pair);
        const ratios = now.map((seconds, round) => seconds / before[round]);
        rows.push([name, level, 1000 * median(before), 1000 * median(now), median(ratios)]);
      }
    }
    printTable("One sample, in ms", ["", "level", "baseline", "this checkout", "median ratio"], rows);
  } finally {
    await browser.close();
  }
}
