// The scenario as the user has typed it, valid or not, and every step that led to it.
import { SeepageError, messageOf } from "../../runtime/errors.ts";
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { changesBetween } from "./changes.ts";
import type { Core } from "./core.ts";
import { type Entry, History } from "./history.ts";
import { type Path, lengthsToDeform, valueAt } from "./scenario-tools.ts";
import { changesEstimatorAlone, withAutomaticSteps } from "./time-steps.ts";

export interface Problem {
  message: string;
  field?: string;
}

/** A scenario that has been read, and where it comes from. */
export interface Opened {
  valid: Scenario;
  preset: string;
  /** The preset as the page shows it, which links are measured against. */
  base?: Scenario;
  /** The correlation lengths at which the pictured soil was drawn, if they have been edited since. */
  drawnAt?: Pair;
}

/** With a problem, or until it has been read, `valid` and its `text` are those of the step before. */
export interface Step extends Opened, Entry<Step> {
  /** What the controls show. It may hold text in place of numbers. */
  draft: Scenario;
  /** What the JSON editor shows, if the step was made there. It then counts in place of the draft. */
  typed?: string;
  problem?: Problem;
  isRead: boolean;
  /** Whether it came whole, from a preset or a file. */
  isOpened?: boolean;
  /** Not known for a scenario that was opened, until the first edit. */
  hasAutomaticSteps?: boolean;
}

export function problemFrom(error: unknown): Problem {
  return { message: messageOf(error), field: error instanceof SeepageError ? error.field : undefined };
}

export interface WorkEvents {
  changed(): void;
  refused(error: unknown): void;
}

export class Work {
  present?: Step;
  readonly history = new History<Step>();
  /** Counts the moves from one step to another. */
  moves = 0;
  /** Settles when every step has been read. */
  reading: Promise<void> = Promise.resolve();
  /** Each is read after the one that it was made from. */
  private readonly unread: { step: Step; parent: Step }[] = [];

  constructor(
    private readonly core: Pick<Core, "readDraft" | "hasAutomaticSteps">,
    private readonly events: WorkEvents,
  ) {}

  /** Takes a whole scenario, as a step of its own. */
  open(opened: Pick<Opened, "valid"> & Partial<Opened>, isOpened = true): void {
    const { preset = "rain", base, text, problem } = this.present ?? {};
    const step: Step = {
      preset,
      base,
      ...opened,
      draft: opened.valid,
      text: JSON.stringify(opened.valid),
      isRead: true,
      isOpened,
    };
    if (this.present?.isRead && !problem && step.text === text) {
      Object.assign(this.present, { preset: step.preset, base: step.base, drawnAt: step.drawnAt });
      return this.moveTo(this.present);
    }
    this.history.endGesture();
    if (this.present) this.history.record(this.present, step);
    this.history.endGesture();
    this.moveTo(step);
  }

  /** Takes a change from any control. Clearing the time steps hands them back to the core. */
  edit(draft: Scenario): void {
    const { present } = this;
    if (!present || changesBetween(present.draft, draft).length === 0) return;
    const steps = draft.transport.steps as number | undefined;
    const hasAutomaticSteps = steps === present.draft.transport.steps ? present.hasAutomaticSteps : steps === undefined;
    this.begin(present, { draft, hasAutomaticSteps });
  }

  /** Takes the JSON editor's text. */
  type(typed: string): void {
    if (this.present && typed !== this.present.typed) this.begin(this.present, { typed });
  }

  /** Goes back to the last valid scenario. That too can be undone. */
  revert(): void {
    if (this.present?.problem) this.open({ valid: this.present.valid, drawnAt: this.present.drawnAt }, false);
  }

  step(direction: "undo" | "redo"): void {
    const step = this.present && this.history.step(direction, this.present);
    if (step) this.moveTo(step);
  }

  /** The latest value at `path` that passes the test, since the scenario was opened. */
  recall(path: Path, isWanted: (value: unknown) => boolean): unknown {
    const steps = [...this.history.past, this.present];
    const own = steps.slice(
      Math.max(
        0,
        steps.findLastIndex((step) => step?.isOpened),
      ),
    );
    return own.map((step) => valueAt(step?.draft, path)).findLast((value) => value !== undefined && isWanted(value));
  }

  /** Takes the steps from before a reload. */
  restore(past: Step[], present: Step, future: Step[]): void {
    Object.assign(this.history, { past, future });
    this.history.endGesture();
    for (const step of [...past, present, ...future]) if (!step.isRead) this.enqueue(step, { ...step });
    this.moveTo(present);
  }

  private moveTo(step: Step): void {
    this.present = step;
    this.moves++;
    this.events.changed();
  }

  private begin(present: Step, change: Partial<Step>): void {
    const step: Step = {
      ...present,
      typed: undefined,
      hasAutomaticSteps: undefined,
      isOpened: false,
      ...change,
      isRead: false,
    };
    // Of a drag, the positions that the reader has not yet come to need no reading.
    const isPassed =
      this.history.record(present, step) && this.unread.length > 1 && this.unread.at(-1)?.step === present;
    if (isPassed) this.unread[this.unread.length - 1].step = step;
    else this.enqueue(step, present);
    this.moveTo(step);
  }

  private enqueue(step: Step, parent: Step): void {
    this.unread.push({ step, parent });
    this.reading = this.reading.then(async () => {
      const [{ step, parent }] = this.unread;
      const error = await this.read(step, parent).then(
        () => undefined,
        (error: unknown) => error,
      );
      [step.problem, step.isRead] = [error === undefined ? undefined : problemFrom(error), true];
      this.unread.shift();
      for (const {
        step,
        parent: { valid, text, drawnAt },
      } of this.unread)
        Object.assign(step, { valid, text, drawnAt });
      if (step.problem && step === this.present) this.events.refused(error);
      this.events.changed();
    });
  }

  private async read(step: Step, parent: Step): Promise<void> {
    const isFitted = step.typed === undefined && !changesEstimatorAlone(parent.valid, step.draft);
    if (step.typed === undefined) step.hasAutomaticSteps ??= parent.hasAutomaticSteps;
    if (isFitted) step.hasAutomaticSteps ??= await this.core.hasAutomaticSteps(parent.valid);
    const source = step.typed ?? (isFitted && step.hasAutomaticSteps ? withAutomaticSteps(step.draft) : step.draft);
    const valid = await this.core.readDraft(source);
    const drawnAt = lengthsToDeform(parent.valid, valid, parent.drawnAt);
    Object.assign(step, { valid, draft: valid, text: JSON.stringify(valid), drawnAt });
  }
}
