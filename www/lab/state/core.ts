// What the page's state asks of the workers. A test gives it the module itself, without a browser.
import type { RunOptions, ScenarioSource } from "../../runtime/api.ts";
import type { ImportOptions, Imported, Purpose } from "../../runtime/imports.ts";
import type { CourseOptions } from "../../runtime/job.ts";
import type { RunResult } from "../../runtime/results.ts";
import type { Scenario } from "../../runtime/scenario.ts";

export interface Core {
  readScenario(source: ScenarioSource): Promise<Scenario>;
  /** For what is being edited, which gets no leeway for being of an earlier release. */
  readDraft(source: ScenarioSource): Promise<Scenario>;
  hasAutomaticSteps(scenario: Scenario): Promise<boolean>;
  run(scenario: ScenarioSource, options: RunOptions & CourseOptions): Promise<RunResult>;
  isMesh(file: Uint8Array): Promise<boolean>;
  /** Whether it is a MODFLOW 6 simulation, or a zip file with one. */
  isModel(file: Uint8Array): Promise<boolean>;
  /** `others` are the files that this one may name. */
  importFile(
    scenario: string,
    file: Uint8Array,
    others: [name: string, bytes: Uint8Array][],
    purpose: Purpose,
    options: ImportOptions,
    signal?: AbortSignal,
  ): Promise<Imported>;
}
