// The elements as TypeScript users see it.
import type { SeepageError } from "../runtime/errors.ts";
import type { RunResult } from "../runtime/results.ts";
import type { PartialScenario, Scenario } from "../runtime/scenario.ts";

export interface SeepageFigure extends HTMLElement {
  /** The scenario on show, once it has loaded. Assign a scenario or a saved result to replace it. */
  get scenario(): Scenario | undefined;
  set scenario(scenario: PartialScenario | RunResult | undefined);
  /** The latest result for that scenario, finished or not. */
  readonly result: RunResult | undefined;
}

/** What `seepage study … --json` prints. The manual has each study's own fields. */
export interface StudyResult {
  version: number;
  seepage: string;
  study: string;
  settings: Record<string, string | number | null>;
  [field: string]: unknown;
}

export interface SeepageStudy extends HTMLElement {
  /** The finished result for the present settings. */
  readonly result: StudyResult | undefined;
}

declare global {
  interface HTMLElementTagNameMap {
    "seepage-figure": SeepageFigure;
    "seepage-study": SeepageStudy;
  }

  interface GlobalEventHandlersEventMap {
    "seepage-progress": CustomEvent<RunResult>;
    "seepage-result": CustomEvent<RunResult>;
    "seepage-study-result": CustomEvent<StudyResult>;
    "seepage-error": CustomEvent<SeepageError>;
  }
}
