// All that one figure or laboratory knows. Components read it and call its methods.
import type { Message } from "../../languages/texts.ts";
import { type ScenarioSource, readScenario } from "../../runtime/api.ts";
import { SeepageError, messageOf } from "../../runtime/errors.ts";
import type { RunResult } from "../../runtime/results.ts";
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { Clock } from "./clock.ts";
import { type Checkpoint, Estimation } from "./estimation.ts";
import { History } from "./history.ts";
import { finestPictureLevel, lengthsToDeform, withMap } from "./scenario-tools.ts";
import type { Sweep } from "./sweep.ts";
import { TimeSteps } from "./time-steps.ts";

export const VIEWS = ["soil", "levels", "estimate", "answer", "compare"] as const;
export type View = (typeof VIEWS)[number];

/** A run starts this long after the last change, so that a dragged slider does not start many. */
const SETTLE_MILLISECONDS = 250;
/** After a run that took longer, the race waits to be asked for. */
const AUTOMATIC_RACE_SECONDS = 20;

/** Paints k times `factor`, names a stretch of the boundary, or places something. `size` is a share of the domain. */
export type Tool =
  | { size: number; factor: number; isWall?: true }
  | { size: number; name: string }
  | { places: "well" | "spill" | "point" };

export interface Listener {
  changed(): void;
  emit(event: "progress" | "result" | "error", detail: unknown): void;
  saved(checkpoint: Checkpoint): void;
}

type Settable =
  | "view"
  | "sample"
  | "drawnAt"
  | "level"
  | "awake"
  | "touring"
  | "notice"
  | "tool"
  | "files"
  | "language"
  | "pinned"
  | "sweep";

interface Accepted {
  scenario: Scenario;
  preset?: string;
  base?: Scenario;
  drawnAt?: Pair;
}

export class Session {
  preset = "rain";
  /** The preset as the page shows it, which links are measured against. */
  base?: Scenario;
  /** The last valid scenario, and its JSON. */
  scenario?: Scenario;
  text = "";
  /** What the controls show. It runs ahead of `scenario`, and may be invalid. */
  draft?: Scenario;
  problem?: { message: string; field?: string };
  /** A message about something that was opened or saved. */
  notice?: Message;
  /** The language that the reader or a link has chosen. */
  language?: string;

  /** A finished result to compare with. */
  pinned?: RunResult;
  sweep?: Sweep;

  view: View = "soil";
  sample = 0;
  /** The correlation lengths at which the pictured soil was drawn, if they have been edited since. */
  drawnAt?: Pair;
  /** The level in the pictures; each view has its own default. */
  level?: number;
  awake = false;
  touring = false;
  /** What the pointer does on the soil, and opened files that wait to be put into the scenario. */
  tool?: Tool;
  files?: File[];
  /** Whether a preset is being loaded. */
  loading = false;
  /** Counts the changes that have begun. */
  edits = 0;
  readonly clock = new Clock();
  readonly history = new History<Accepted & { text: string }>();
  readonly estimation: Estimation;

  private readonly steps = new TimeSteps();
  private loads = 0;
  private settleTimer?: ReturnType<typeof setTimeout>;

  constructor(private readonly listener: Listener) {
    this.estimation = new Estimation({
      changed: () => this.update(),
      progressed: (result) => {
        listener.emit(result.progress ? "progress" : "result", result);
        this.update();
      },
      failed: (error) => {
        listener.emit("error", error);
        this.update();
      },
      noted: (notice) => this.update({ notice }),
      saved: (checkpoint) => listener.saved(checkpoint),
    });
  }

  /** Sets fields, starts or suspends the run as they now demand, and redraws. */
  update(fields: Partial<Pick<Session, Settable>> = {}): void {
    if ("sample" in fields) this.drawnAt = undefined;
    Object.assign(this, fields);
    const { estimation } = this;
    clearTimeout(this.settleTimer);
    this.sweep?.setAwake(this.awake);
    if (!this.awake && (estimation.phase === "running" || estimation.race?.result?.progress)) {
      return estimation.halt(estimation.phase === "running" ? "waiting" : estimation.phase);
    }
    const wanted = this.awake && !this.problem && (this.touring || !["soil", "levels"].includes(this.view));
    if (wanted && estimation.phase === "waiting")
      this.settleTimer = setTimeout(() => estimation.start(), SETTLE_MILLISECONDS);
    const raceIsDue =
      estimation.phase === "done" && estimation.hasWorked && (estimation.result?.seconds ?? 0) < AUTOMATIC_RACE_SECONDS;
    if (wanted && this.view === "estimate" && raceIsDue && this.canRace) estimation.startRace();
    this.listener.changed();
  }

  get canRace(): boolean {
    const { result } = this.estimation;
    return !!result && result.levels.length > 1 && !!result.standard_error && result.bias !== null;
  }

  levelOr(fallback: number): number {
    return Math.min(this.level ?? fallback, this.scenario ? finestPictureLevel(this.scenario) : 0);
  }

  /** Loads a preset. `adapt` may change it, or put another scenario in its place. */
  async load(
    preset: string,
    adapt: (base: Scenario) => ScenarioSource | Promise<ScenarioSource> = (base) => base,
    drawnAt?: Pair,
  ): Promise<boolean> {
    this.remember();
    const load = ++this.loads;
    this.loading = true;
    this.steps.forget();
    const loaded = this.accept(async () => {
      const base = await readScenario(withMap(await readScenario(preset)));
      const scenario = await readScenario(await adapt(base));
      return { scenario, preset, base, drawnAt };
    });
    return loaded.finally(() => (this.loading &&= load !== this.loads));
  }

  /** Takes a change from the controls. */
  edit(draft: Scenario): void {
    this.remember();
    const [valid = draft, before = draft] = [this.scenario, this.draft];
    this.draft = draft;
    void this.accept(async () => {
      const scenario = await readScenario(await this.steps.fit(valid, before, draft));
      return { scenario, drawnAt: lengthsToDeform(valid, scenario, this.drawnAt) };
    });
    this.listener.changed();
  }

  /** Takes a whole scenario. If it is invalid, the present one stays. */
  open(source: ScenarioSource): Promise<boolean> {
    this.remember();
    this.steps.forget();
    return this.accept(async () => ({ scenario: await readScenario(source) }));
  }

  /** Takes a scenario that has been read already, at once, so that no edit can come between. */
  replace(scenario: Scenario): void {
    this.history.endGesture();
    this.remember();
    this.edits++;
    this.steps.forget();
    this.take({ scenario });
  }

  /** Shows a saved result at once, without any computing. */
  show(result: RunResult): void {
    this.history.endGesture();
    this.remember();
    this.edits++;
    this.steps.forget();
    [this.scenario, this.draft, this.text, this.problem] = [
      result.scenario,
      result.scenario,
      JSON.stringify(result.scenario),
      undefined,
    ];
    this.drawnAt = undefined;
    this.estimation.adopt(result);
  }

  /** Goes back to the last valid scenario. */
  revert(): void {
    this.edits++;
    [this.draft, this.problem] = [this.scenario, undefined];
    this.update();
  }

  /** An invalid draft is undone first. */
  step(direction: "undo" | "redo"): void {
    if (this.problem && direction === "undo") return this.revert();
    const state = this.present && this.history.step(direction, this.present);
    if (!state) return;
    this.edits++;
    this.steps.forget();
    this.take(state);
  }

  /** The page was frozen for so long. */
  thawed(seconds: number): void {
    if (this.estimation.phase === "running") this.update({ notice: (t) => t.wasFrozen({ time: t.duration(seconds) }) });
  }

  fail(error: unknown): void {
    this.problem = { message: messageOf(error), field: error instanceof SeepageError ? error.field : undefined };
    this.listener.emit("error", error);
    if (this.estimation.phase === "running") this.estimation.halt("waiting");
    this.update();
  }

  private get present(): (Accepted & { text: string }) | undefined {
    const { scenario, text, preset, base, drawnAt } = this;
    return scenario && { scenario, text, preset, base, drawnAt };
  }

  private remember(): void {
    if (this.present) this.history.record(this.present);
  }

  private take(accepted: Accepted): void {
    const text = JSON.stringify(accepted.scenario);
    const differs = text !== this.text;
    Object.assign(this, { drawnAt: undefined }, accepted, { text, draft: accepted.scenario, problem: undefined });
    if (differs) this.estimation.setScenario(accepted.scenario);
    else this.update();
  }

  /** Only the latest of several changes under way takes effect. */
  private async accept(read: () => Promise<Accepted>): Promise<boolean> {
    const edit = ++this.edits;
    try {
      const accepted = await this.clock.holdFor(read());
      if (edit === this.edits) this.take(accepted);
      return true;
    } catch (error) {
      if (edit === this.edits) this.fail(error);
      return false;
    }
  }
}
