// Random sites, here beside another checkout: the time to the answer, and whether the answers agree.
import type { RunResult } from "../www/runtime/results.ts";
import type { PartialScenario } from "../www/runtime/scenario.ts";
import { type Runner, baselineFor, inChromium, natively } from "./checkouts.ts";
import { KINDS, type Site, disagreement, randomSites } from "./random-sites.ts";
import { median, printTable } from "./report.ts";

const SITES = 48;
/** No constant was chosen by these sites. To try an idea, take others with SITES_SEED. */
const SEED = Number(process.env.SITES_SEED ?? 20_261_231);

interface Timed {
  result: RunResult;
  seconds: number;
}

interface Outcome {
  site: Site;
  before: Timed;
  now: Timed;
}

/** On one thread, and with the set-up, so that the time is the processor's. */
async function timed(run: Runner, checkout: string, scenario: PartialScenario): Promise<Timed> {
  const start = performance.now();
  const result = await run(checkout, scenario, 1);
  return { result, seconds: (performance.now() - start) / 1000 };
}

async function inTurns(run: Runner, other: string): Promise<Outcome[]> {
  const outcomes = [];
  for (const [k, site] of randomSites(SEED, SITES).entries()) {
    const [before, now] = [await timed(run, other, site.scenario), await timed(run, ".", site.scenario)];
    console.log(`Site ${k}, ${site.kind}: ${before.seconds.toFixed(2)} s, and now ${now.seconds.toFixed(2)} s`);
    outcomes.push({ site, before, now });
  }
  return outcomes;
}

function printTimes(title: string, outcomes: Outcome[]): void {
  const row = (name: string, some: Outcome[]) => {
    const times = [some.map(({ before }) => before.seconds), some.map(({ now }) => now.seconds)];
    const [before, now] = times.map((seconds) => seconds.reduce((sum, time) => sum + time));
    return [name, before, now, now / before, ...times.map(median), ...times.map((seconds) => Math.max(...seconds))];
  };
  const ofKind = (kind: string) => outcomes.filter(({ site }) => site.kind === kind);
  printTable(
    `Seconds for ${SITES} sites on one thread, ${title}`,
    ["quantity", "baseline", "now", "ratio", "median site, baseline", "now", "slowest site, baseline", "now"],
    [...KINDS.map((kind) => row(kind, ofKind(kind))), row("all", outcomes)],
  );
}

function printAgreement(outcomes: Outcome[], others: Record<string, RunResult[]>): void {
  const ours = outcomes.map(({ now }) => now.result);
  const row = ([name, results]: [string, RunResult[]]) => {
    const misses = results.map((result, k) => disagreement(result, ours[k])).filter((miss) => !Number.isNaN(miss));
    const converged = results.filter((result) => result.converged).length;
    const [rootMeanSquare, largest] = [Math.hypot(...misses) / Math.sqrt(misses.length), Math.max(...misses)];
    return [name, converged, misses.length, rootMeanSquare, misses.filter((miss) => miss > 2).length, largest];
  };
  printTable(
    `Differences in combined RMSEs. Here ${ours.filter(({ converged }) => converged).length} sites have converged.`,
    ["from", "converged", "pairs with errors", "root mean square", "over 2", "largest"],
    Object.entries(others).map(row),
  );
}

export async function sites(): Promise<void> {
  const other = baselineFor("sites");
  if (!other) return;
  const [outcomes, mirrored] = [await inTurns(natively, other), [] as RunResult[]];
  printTimes("natively", outcomes);
  for (const { site } of outcomes) mirrored.push(await natively(".", site.mirrored, 1));
  printAgreement(outcomes, { "the mirror image": mirrored, baseline: outcomes.map(({ before }) => before.result) });
}

export async function sitesInChromium(): Promise<void> {
  const other = baselineFor("sites-chromium");
  if (!other) return;
  const outcomes = await inChromium(other, (run) => inTurns(run, other));
  printTimes("in Chromium", outcomes);
  printAgreement(outcomes, { baseline: outcomes.map(({ before }) => before.result) });
}
