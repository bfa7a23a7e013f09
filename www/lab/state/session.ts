// All that one figure or laboratory knows. Components read it and call its methods.
import type { Message } from "../../languages/texts.ts";
import type { ScenarioSource } from "../../runtime/api.ts";
import { messageOf } from "../../runtime/errors.ts";
import type { RunResult } from "../../runtime/results.ts";
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import type { Findings } from "../files/result-file.ts";
import { Archive, digestOf, storeInMemory } from "./archive.ts";
import { legibleOf } from "./changes.ts";
import { Clock } from "./clock.ts";
import { canBePaired } from "./comparison.ts";
import type { Core } from "./core.ts";
import { type Drop, FileError, type Preview, sortOut } from "./drop.ts";
import { Estimation } from "./estimation.ts";
import { withMapsForFirst } from "./measurements.ts";
import { Pairing } from "./pairing.ts";
import { finestPictureLevel, withMap } from "./scenario-tools.ts";
import { Sweep, type SweepForm, type SweepRecord, sharesSoils } from "./sweep.ts";
import { RELATIVE_TOLERANCE, outgrowsTarget, withRelativeTarget } from "./target.ts";
import { type Problem, Work, problemFrom } from "./work.ts";

export const VIEWS = ["soil", "levels", "estimate", "answer", "compare"] as const;
export type View = (typeof VIEWS)[number];

/** The switches of the soil's picture. */
export const LAYERS = ["head", "uncertainty", "streamlines", "mesh", "limiter"] as const;
export type Layer = (typeof LAYERS)[number];
export const USUAL_LAYERS: readonly Layer[] = ["streamlines", "limiter"];

/** A run starts this long after the last change, so that a dragged slider does not start many. */
const SETTLE_MILLISECONDS = 250;
/** After a run that took longer, the race waits to be asked for. */
const AUTOMATIC_RACE_SECONDS = 20;

/** Paints k times `factor`, names a stretch of the boundary, draws a river, or places something. `size` is a share of the domain. */
export type Tool =
  | { size: number; factor: number; isWall?: true }
  | { size: number; name: string }
  | { size: number; isRiver: true }
  | { places: "well" | "spill" | "point" | "gauge" };

/** In a scenario with a hidden soil it drills, and reads the head by itself. */
export const GAUGE: Tool = { places: "gauge" };

export const RIVER: Tool = { size: 0.005, isRiver: true };

export interface Listener {
  changed(): void;
  emit(event: "progress" | "result" | "error", detail: unknown): void;
}

type Settable =
  | "view"
  | "sample"
  | "level"
  | "layers"
  | "awake"
  | "touring"
  | "notice"
  | "tool"
  | "revealed"
  | "drop"
  | "language"
  | "pinned"
  | "sweepForm"
  | "storageIsFull";

export class Session {
  /** A message about something that was opened or saved. */
  notice?: Message;
  /** Whether the browser has refused to keep something dear. */
  storageIsFull = false;
  /** The language that the reader or a link has chosen. */
  language?: string;

  /** A finished result to compare with. */
  pinned?: RunResult;
  /** Of the pinned result and the finished present one, if their problems differ. */
  pairing?: Pairing;
  sweep?: Sweep;
  sweepForm: SweepForm = { count: 5, logarithmic: false, paired: true };

  view: View = "soil";
  sample = 0;
  /** The level in the pictures; each view has its own default. */
  level?: number;
  layers = USUAL_LAYERS;
  awake = false;
  touring = false;
  /** What the pointer does on the soil. */
  tool?: Tool;
  /** The seed of the hidden soil that the reader has asked to see. */
  revealed?: number;
  /** Opened files that wait to be put into the scenario. */
  drop?: Drop;
  /** Whether a preset is being loaded. */
  loading = false;
  /** What is wrong with something other than the draft, such as an attribute. */
  fault?: Problem;

  readonly clock = new Clock();
  readonly archive = new Archive(storeInMemory(), () => this.update({ storageIsFull: true }));
  readonly work: Work;
  readonly estimation: Estimation;

  /** The scenario that the estimation has. */
  private estimated = "";
  private loads = 0;
  private drops = 0;
  private settleTimer?: ReturnType<typeof setTimeout>;

  constructor(
    readonly core: Core,
    private readonly listener: Listener,
  ) {
    this.work = new Work(core, { changed: () => this.followWork(), refused: (error) => listener.emit("error", error) });
    this.estimation = new Estimation(core, this.archive, {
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
    });
  }

  /** The last valid scenario. */
  get scenario(): Scenario | undefined {
    return this.work.present?.valid;
  }

  /** Its JSON. */
  get text(): string {
    return this.work.present?.text ?? "";
  }

  /** What the controls show. It runs ahead of `scenario`, and may be invalid. */
  get draft(): Scenario | undefined {
    return this.work.present?.draft;
  }

  /** The draft as far as it can be computed with; see `change`. */
  get legible(): Scenario | undefined {
    const { present } = this.work;
    return present && legibleOf(present.draft, present.valid).legible;
  }

  get problem(): Problem | undefined {
    return this.fault ?? this.work.present?.problem;
  }

  get preset(): string {
    return this.work.present?.preset ?? "rain";
  }

  get base(): Scenario | undefined {
    return this.work.present?.base;
  }

  get drawnAt(): Pair | undefined {
    return this.work.present?.drawnAt;
  }

  get canRace(): boolean {
    const { result } = this.estimation;
    return !!result && result.levels.length > 1 && !!result.standard_error && result.bias !== null;
  }

  /** What is on show, and does not follow from the scenario. */
  get findings(): Findings {
    const { result, isRepeatable, phase } = this.estimation;
    const isSettled = !["waiting", "running"].includes(phase);
    return { result: isSettled && !isRepeatable ? result : undefined, pinned: this.pinned, sweep: this.sweep?.record };
  }

  /** Sets fields, starts or suspends the run as they now demand, and redraws. */
  update(fields: Partial<Pick<Session, Settable>> = {}): void {
    if ("sample" in fields && this.work.present) this.work.present.drawnAt = undefined;
    Object.assign(this, fields);
    const { estimation } = this;
    clearTimeout(this.settleTimer);
    this.sweep?.setAwake(this.awake);
    this.followPinned();
    const isRunning = estimation.phase === "running";
    if (isRunning ? !this.awake || this.problem : !this.awake && estimation.race?.result?.progress)
      return estimation.halt(estimation.phase === "running" ? "waiting" : estimation.phase);
    const wanted = this.awake && !this.problem && (this.touring || !["soil", "levels"].includes(this.view));
    if (wanted && estimation.phase === "waiting")
      this.settleTimer = setTimeout(() => estimation.start(), SETTLE_MILLISECONDS);
    const raceIsDue =
      estimation.phase === "done" && estimation.hasWorked && (estimation.result?.seconds ?? 0) < AUTOMATIC_RACE_SECONDS;
    if (wanted && this.view === "estimate" && raceIsDue && this.canRace) estimation.startRace();
    this.listener.changed();
  }

  levelOr(fallback: number): number {
    return Math.min(this.level ?? fallback, this.scenario ? finestPictureLevel(this.scenario) : 0);
  }

  /**
   * Loads a preset, and returns it unless that failed. `adapt` may change it, or put another scenario
   * in its place. A change made meanwhile wins.
   */
  async load(
    preset: string,
    adapt: (base: Scenario) => ScenarioSource | Promise<ScenarioSource> = (base) => base,
    drawnAt?: Pair,
  ): Promise<Scenario | undefined> {
    const [load, { moves }, { core }] = [++this.loads, this.work, this];
    const isLatest = () => load === this.loads && moves === this.work.moves;
    const read = async () => {
      const base = await core.readScenario(withMap(await core.readScenario(preset)));
      return { valid: await core.readScenario(await adapt(base)), preset, base, drawnAt };
    };
    this.loading = true;
    try {
      const opened = await this.clock.holdFor(read());
      if (isLatest()) this.mending(() => this.work.open(opened));
      return opened.valid;
    } catch (error) {
      if (isLatest()) this.fail(error);
      return undefined;
    } finally {
      this.loading &&= load !== this.loads;
    }
  }

  /** Takes a change of the draft. */
  edit(draft: Scenario): void {
    const isOutgrown = this.draft && outgrowsTarget(this.base, this.draft, draft);
    if (isOutgrown) this.notice = (t) => t.targetNowRelative({ percent: 100 * RELATIVE_TOLERANCE });
    this.mending(() => this.work.edit(isOutgrown ? withRelativeTarget(draft) : draft));
    void this.clock.holdFor(this.work.reading);
  }

  /** For a control that computes with the draft's numbers. What was mistyped elsewhere stays as it is. */
  change(changed: (legible: Scenario) => Scenario): void {
    const { present } = this.work;
    if (!present) return;
    const { legible, retyped } = legibleOf(present.draft, present.valid);
    this.edit(retyped(changed(legible)));
  }

  /** Takes a whole scenario. If it is invalid, the present one stays. */
  async open(source: ScenarioSource): Promise<void> {
    const take = (valid: Scenario) => this.mending(() => this.work.open({ valid }));
    await this.core.readScenario(source).then(take, (error: unknown) => this.fail(error));
  }

  /** Shows a saved result at once, without any computing. */
  show(result: RunResult, drawnAt?: Pair): void {
    this.estimated = JSON.stringify(result.scenario);
    this.estimation.adopt(result, digestOf(this.estimated));
    this.mending(() => this.work.open({ valid: result.scenario, drawnAt }));
  }

  /** Shows what a link or an element brings beside its scenario. */
  showFindings({ result, pinned, sweep }: Findings): void {
    if (result) this.show(result, this.drawnAt);
    if (sweep) this.showSweep(sweep);
    this.update(pinned && { pinned });
  }

  /** Goes back to the last valid scenario. */
  revert(): void {
    this.mending(() => this.work.revert());
  }

  step(direction: "undo" | "redo"): void {
    this.mending(() => this.work.step(direction));
  }

  /**
   * A scenario or a result opens at once. With other files, all wait to be given a purpose and looked
   * at. Messages call them by the `label`.
   */
  async openFiles(
    files: File[] | Promise<File[]>,
    label = Array.isArray(files) ? files[0].name.split("/")[0] : "",
  ): Promise<void> {
    const [turn, { moves }] = [++this.drops, this.work];
    this.update({ notice: (t) => t.reading({ name: label }), touring: false, drop: undefined });
    try {
      const drop = await sortOut(this.core, await files);
      if (turn !== this.drops) return;
      if (drop.data.length > 0) return this.update({ notice: undefined, drop });
      if (moves !== this.work.moves)
        throw new Error("it would undo the change that you made meanwhile. Open it again.");
      this.take(drop);
    } catch (error) {
      const name = error instanceof FileError ? error.file : label;
      this.update({ notice: (t) => t.notOpened({ name, why: messageOf(error) }) });
    }
  }

  /** Makes a drop one step. Without a `preview`, none of its data is used. */
  take({ opened }: Drop, preview?: Preview): void {
    const valid = preview ? withMapsForFirst(opened?.scenario ?? this.scenario, preview.scenario) : opened?.scenario;
    const accounts = preview?.accounts ?? [];
    const result = preview ? undefined : opened?.result;
    if (result) this.show(result);
    else if (valid) this.mending(() => this.work.open({ valid }));
    const name = [...(opened?.names ?? []), ...accounts.map(([name]) => name)].join(", ");
    const notice: Message = (t) => [t.opened({ name }), ...accounts.flatMap(([, { doubts }]) => doubts)].join("\n");
    this.update({
      notice,
      drop: undefined,
      ...(result && { view: "estimate" }),
      ...(preview && { view: "soil", level: undefined }),
    });
  }

  /** Shows a sweep, and goes on with it unless it has ended. */
  showSweep(record: SweepRecord): void {
    const keep = (sweep: Sweep) => {
      if (record.points.length > 0)
        void this.archive.put(sweep.name, structuredClone(record), { bytes: 0, isDear: true });
      this.update();
    };
    const sweep = new Sweep(record, digestOf(JSON.stringify(record.scenario)), this.core, keep);
    const { key, values, logarithmic } = record;
    const paired = record.paired ?? (this.sweepForm.paired && !sharesSoils(record.scenario, key));
    this.sweep?.setAwake(false);
    [this.sweep, this.sweepForm] = [
      sweep,
      { key, range: [values[0], values[values.length - 1]], count: values.length, logarithmic, paired },
    ];
    keep(sweep);
  }

  /** Shows the scenario's latest sweep, of the parameter with this `key` if one is given. */
  async recallSweep(key = ""): Promise<void> {
    const { digest } = this.estimation;
    const record = await this.archive.newest<SweepRecord>(`sweep:${digest}:${key}`);
    const isShown = this.sweep?.digest === digest && (!key || this.sweep.record.key === key);
    if (record && digest === this.estimation.digest && !isShown && !this.sweep?.isRunning)
      this.showSweep(structuredClone(record));
  }

  /** The page was frozen for so long. */
  thawed(seconds: number): void {
    if (this.estimation.phase === "running") this.update({ notice: (t) => t.wasFrozen({ time: t.duration(seconds) }) });
  }

  fail(error: unknown): void {
    this.fault = problemFrom(error);
    this.listener.emit("error", error);
    this.update();
  }

  /** Whatever the user does next puts an end to a fault that is not the draft's. */
  private mending(action: () => void): void {
    this.fault = undefined;
    action();
    this.update();
  }

  private followPinned(): void {
    const { pinned, pairing, estimation } = this;
    // A result that was only opened is shown without any computing.
    const present = estimation.phase === "done" && estimation.hasWorked ? estimation.result : undefined;
    if (pairing?.pinned !== pinned || pairing?.present !== present) {
      pairing?.setAwake(false);
      const isDue = pinned && present && canBePaired(pinned, present);
      this.pairing = isDue ? new Pairing(pinned, present, this.core, () => this.update()) : undefined;
    }
    this.pairing?.setAwake(this.awake && !["soil", "levels"].includes(this.view));
  }

  private followWork(): void {
    const { scenario, text } = this;
    if (!scenario || text === this.estimated) return this.update();
    this.estimated = text;
    this.estimation.setScenario(scenario, digestOf(text));
    void this.recallSweep();
  }
}
