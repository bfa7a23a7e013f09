// The library's public surface, apart from the definition of its elements.
export { check, readScenario, run, solve } from "./runtime/api.ts";
export type { CheckOptions, RunOptions, ScenarioSource, SolveOptions } from "./runtime/api.ts";
export { SeepageError } from "./runtime/errors.ts";
export type { CheckResult, RunResult, Runtime, Solution } from "./runtime/results.ts";
export type { PartialScenario, Scenario } from "./runtime/scenario.ts";
export type { SeepageFigure, SeepageStudy, StudyResult } from "./element/types.ts";
