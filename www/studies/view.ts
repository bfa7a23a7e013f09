// What every study's view is given, and what it provides.
import type { FunctionComponent } from "preact";
import type { StudyResult } from "../element/types.ts";
import type { Provenance } from "../lab/files/tables.ts";
import type { Settings } from "./runner.ts";

export interface ControlProps {
  /** Every setting, with the reader's latest changes. */
  settings: StudyResult["settings"];
  set: (changes: Settings) => void;
  /** Drops the reader's other changes. */
  reset: (changes: Settings) => void;
}

export interface ResultProps<Report> {
  report: StudyResult & Report;
  provenance: Provenance;
  awake: boolean;
}

export interface StudyView<Report> {
  /** Where a page starts from, if the command's defaults take too long to play with. */
  defaults: Settings;
  Controls: FunctionComponent<ControlProps>;
  Results: FunctionComponent<ResultProps<Report>>;
}
