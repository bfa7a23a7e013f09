// Runs in this checkout and in another, natively and in Chromium.
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { launch } from "../scripts/lib/browsers.ts";
import { ISOLATION, serve } from "../scripts/lib/server.ts";
import { programAt } from "../scripts/lib/shell.ts";
import type { RunResult } from "../www/runtime/results.ts";
import type { PartialScenario } from "../www/runtime/scenario.ts";
import { json } from "./contestants.ts";

export type Runner = (checkout: string, scenario: PartialScenario, threads: number) => Promise<RunResult>;

/** The other checkout, or a word on how to name it. */
export function baselineFor(part: string): string | undefined {
  if (process.env.BASELINE) return process.env.BASELINE;
  console.log(`\nFor \`${part}\`, set BASELINE to another checkout, with its site and its command built.`);
}

export function commandOf(checkout: string, args: (string | number)[]): RunResult {
  return json(programAt(checkout, "target/release/seepage"), [...args.map(String), "--json"]);
}

export const natively: Runner = async (checkout, scenario, threads) => {
  const file = `target/benchmark-${process.pid}.json`;
  await writeFile(file, JSON.stringify(scenario));
  return commandOf(checkout, ["run", file, "--threads", threads]);
};

/** Opens both built sites, which run on ordinary workers. */
export async function inChromium<T>(other: string, use: (run: Runner) => Promise<T>): Promise<T> {
  const browser = await launch("chromium");
  const open = async (checkout: string) => {
    const pages = { "/blank.html": "<!doctype html>" };
    const server = await serve({ root: join(checkout, "dist"), headers: ISOLATION, pages });
    browser.on("disconnected", () => server.close());
    const page = await browser.newPage();
    await page.goto(`${server.url}blank.html`);
    return page;
  };
  try {
    const pages = { [other]: await open(other), ".": await open(".") };
    return await use(async (checkout, scenario, threads) => {
      const [page, call] = [pages[checkout], JSON.stringify([scenario, { threads, backend: "workers" }])];
      await page.bringToFront();
      // A run may outlast the time that the browser allows for one call.
      await page.evaluate(`window.ended = false;
        window.running = import("./seepage.js").then(({ run }) => run(...${call})).finally(() => (window.ended = true)); 0`);
      while (
        !(await page.evaluate("Promise.race([running, new Promise((on) => setTimeout(on, 1e4))]).then(() => ended)"))
      );
      return page.evaluate("running") as Promise<RunResult>;
    });
  } finally {
    await browser.close();
  }
}
