// Undo and redo. All the changes of one drag or one held key are one step.

const MAX_STEPS = 100;
/** Of the scenarios' JSON together, since one may hold a large raster. The latest step is always kept. */
const MAX_CHARACTERS = 30_000_000;

export interface Entry<Step> {
  text: string;
  problem?: unknown;
  /** The steps that could be redone before this one was made. Undoing it brings them back. */
  displaced?: Step[];
}

export class History<Step extends Entry<Step>> {
  /** The nearest step is the last of each. */
  past: Step[] = [];
  future: Step[] = [];
  private isWithinGesture = false;

  /** The next change starts a new step. */
  endGesture(): void {
    this.isWithinGesture = false;
  }

  /** Returns whether `next` takes the place of `present`, as a part of the same gesture. */
  record(present: Step, next: Step): boolean {
    const replaces = this.isWithinGesture;
    next.displaced = replaces ? present.displaced : this.future;
    [this.future, this.isWithinGesture] = [[], true];
    if (replaces) return true;
    this.past.push(present);
    const size = () => this.past.reduce((sum, { text }) => sum + text.length, 0);
    while (this.past.length > MAX_STEPS || (this.past.length > 1 && size() > MAX_CHARACTERS)) this.past.shift();
    return false;
  }

  can(direction: "undo" | "redo"): boolean {
    return (direction === "undo" ? this.past : this.future).length > 0;
  }

  /** The step to go to, if there is one. */
  step(direction: "undo" | "redo", present: Step): Step | undefined {
    this.endGesture();
    if (!this.can(direction)) return undefined;
    if (direction === "redo") {
      this.past.push(present);
      return this.future.pop();
    }
    const [undone, displaced] = [[...this.future, present], present.displaced ?? []];
    present.displaced = undefined;
    // A slip that is taken back must not stand in the way of what it displaced.
    this.future = (present.problem ? [...undone, ...displaced] : [...displaced, ...undone]).slice(-MAX_STEPS);
    return this.past.pop();
  }
}
