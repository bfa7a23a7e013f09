// The things that are measured: the native build, the browsers and NGSolve.
import { writeFile } from "node:fs/promises";
import { resolve } from "node:path";
import type { Page } from "puppeteer-core";
import { type BrowserName, launch } from "../scripts/lib/browsers.ts";
import { bundleText, libraryOptions } from "../scripts/lib/bundle.ts";
import { pythonWith } from "../scripts/lib/python.ts";
import { ISOLATION, serve } from "../scripts/lib/server.ts";
import { announce, execute, output, programAt } from "../scripts/lib/shell.ts";
import type { Backend, RunResult } from "../www/runtime/results.ts";
import type { PartialScenario } from "../www/runtime/scenario.ts";
import type { Harness } from "./harness.ts";

declare const harness: Harness;

/** Mean seconds a sample. */
export interface Stages {
  field: number;
  flow: number;
  transport: number;
  iterations?: number;
}

export interface Contestant {
  name: string;
  stages(level: number, count: number): Promise<Stages>;
}

export interface Estimator extends Contestant {
  run(scenario: PartialScenario, threads: number): Promise<RunResult>;
}

export const NATIVE_COMMAND = resolve(programAt("target/release/seepage"));

export function json<T>(command: string, args: string[], env = {}): T {
  const text = output(command, args, env);
  if (text === undefined) throw new Error(`Failed: ${command} ${args.join(" ")}`);
  return JSON.parse(text) as T;
}

export const nativeProfile = <T>(...args: (string | number)[]) =>
  json<T>("cargo", ["bench", "--quiet", "--bench", "profile", "--", ...args.map(String)]);
export const nativeCommand = <T>(...args: (string | number)[]) =>
  json<T>(NATIVE_COMMAND, [...args.map(String), "--json"]);

export async function native(): Promise<Estimator> {
  announce("Building the native release");
  await execute("cargo", ["build", "--release", "--locked"]);
  await execute("cargo", ["bench", "--no-run", "--bench", "profile"]);
  return {
    name: "native",
    stages: (level, count) => Promise.resolve(nativeProfile<Stages>(level, count)),
    async run(scenario, threads) {
      await writeFile("target/benchmark.json", JSON.stringify(scenario));
      return nativeCommand<RunResult>("run", "target/benchmark.json", "--threads", threads);
    },
  };
}

export async function ngsolve(): Promise<Contestant> {
  const python = await pythonWith("ngsolve");
  // Its BLAS should pick its own best kernels.
  delete process.env.OPENBLAS_CORETYPE;
  delete process.env.OPENBLAS_L2_SIZE;
  const stages = (level: number) =>
    json<Stages>(python, ["-B", "benches/peer.py", String(level), level < 6 ? "15" : "3"], {
      OPENBLAS_NUM_THREADS: "1",
    });
  return { name: "NGSolve", stages: (level) => Promise.resolve(stages(level)) };
}

/** Opens a page of the built site, and closes its browser afterwards. */
export async function inBrowser<T>(name: BrowserName, use: (page: Page, url: string) => Promise<T>): Promise<T> {
  const pages = {
    "/harness.html": '<script type="module" src="harness.js"></script>',
    "/harness.js": await bundleText("benches/harness.ts", libraryOptions([])),
  };
  const [server, browser] = [await serve({ root: "dist", headers: ISOLATION, pages }), await launch(name)];
  try {
    const page = await browser.newPage();
    await page.goto(`${server.url}harness.html`);
    return await use(page, server.url);
  } finally {
    await browser.close();
    server.close();
  }
}

export function browserEstimators(name: BrowserName, page: Page): Estimator[] {
  return (["workers", "shared-memory"] as Backend[]).map((backend) => ({
    name: `${name === "firefox" ? "Firefox" : "Chromium"}, ${backend}`,
    stages: (level, count) =>
      page.evaluate((...args) => harness.profile(...args) as Promise<Stages>, backend, level, count),
    run: (scenario, threads) =>
      page.evaluate((source, options) => harness.run(source, options), scenario, { threads, backend }),
  }));
}
