// How a scenario's samples and result lie in the archive. Scenarios that differ only in when they
// stop may share one set of samples.
import { FREE_FIELDS } from "../../generated/facts.ts";
import type { Moment, RunResult } from "../../runtime/results.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import type { Archive } from "./archive.ts";
import { withValue } from "./scenario-tools.ts";

/** A run that took longer is never dropped without asking. */
export const DEAR_SECONDS = 10;

export interface Samples {
  id: string;
  checkpoint?: Uint8Array;
  history: Moment[];
  seconds: number;
  /** The digest of the one scenario for which all were drawn. Running that gives the same result. */
  drawnFor?: string;
}

/** A run that was held is shown as it was. Any other goes on from its samples. */
interface Run {
  id: string;
  held?: { phase: "paused" | "stopped"; result: Omit<RunResult, "scenario"> };
}

export interface Kept {
  samples?: Samples;
  phase?: "paused" | "stopped" | "done";
  result?: RunResult;
}

/** Scenarios with the same key have the same samples, so one can go on from the other. */
export function samplesKey(scenario: Scenario): string {
  return JSON.stringify(FREE_FIELDS.reduce((rest, path) => withValue(rest, path.split("."), undefined), scenario));
}

/** Roughly, with its maps. */
export function bytesOf({ map, exceedance_map, capture_map, soil_map, head_map }: Partial<RunResult> = {}): number {
  return [map, exceedance_map, capture_map, soil_map, head_map].reduce(
    (sum, one) => sum + 50 * (one?.mean.length ?? 0),
    20_000,
  );
}

export function keepSamples(archive: Archive, samples: Samples): void {
  const [bytes, isDear] = [samples.checkpoint?.length ?? 0, samples.seconds >= DEAR_SECONDS];
  void archive.put(`samples:${samples.id}`, { ...samples }, { bytes, isDear, rank: samples.seconds });
}

/** Ties the samples to the scenario with this `digest`, unless another tab has come further with it. */
export function keepRun(archive: Archive, digest: string, { id, seconds }: Samples, held?: Run["held"]): void {
  const run: Run = { id, held: held && { ...held, result: withValue(held.result, ["scenario"], undefined) } };
  void archive.put(`run:${digest}`, run, {
    bytes: bytesOf(held?.result),
    isDear: seconds >= DEAR_SECONDS,
    rank: seconds,
  });
}

/** A result that was made elsewhere. It stands for its scenario until that is run here. */
export function keepOpened(archive: Archive, digest: string, result: RunResult): void {
  void archive.put(`opened:${digest}`, withValue(result, ["scenario"], undefined), {
    bytes: bytesOf(result),
    isDear: true,
  });
}

export async function findRun(archive: Archive, scenario: Scenario, digest: string): Promise<Kept> {
  const opened = await archive.get<RunResult>(`opened:${digest}`);
  if (opened) return { phase: opened.progress ? "stopped" : "done", result: { ...opened, scenario } };
  const run = await archive.get<Run>(`run:${digest}`);
  const samples = run && (await archive.get<Samples>(`samples:${run.id}`));
  if (samples)
    return { samples: { ...samples }, phase: run.held?.phase, result: run.held && { ...run.held.result, scenario } };
  // Releases before 0.5.0 kept one run, under a key that may have some of the free fields in it.
  const only = await archive.get<{ key: string; bytes: Uint8Array }>("checkpoint");
  const fits = only && samplesKey(JSON.parse(only.key) as Scenario) === samplesKey(scenario);
  return fits ? { samples: { id: digest, checkpoint: only.bytes, history: [], seconds: 0 } } : {};
}
