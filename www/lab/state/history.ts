// Undo and redo. All the changes of one drag or one held key are one step.

const MAX_STEPS = 100;
/** Of the scenarios' JSON together, since one may hold a large raster. The latest step is always kept. */
const MAX_CHARACTERS = 30_000_000;

export class History<State extends { text: string }> {
  private past: State[] = [];
  private future: State[] = [];
  private isWithinGesture = false;

  /** The next change starts a new step. */
  endGesture(): void {
    this.isWithinGesture = false;
  }

  /** Call before each change. */
  record(present: State): void {
    this.future = [];
    if (!this.isWithinGesture && present.text !== this.past.at(-1)?.text) {
      this.past.push(present);
      const size = () => this.past.reduce((sum, { text }) => sum + text.length, 0);
      while (this.past.length > MAX_STEPS || (this.past.length > 1 && size() > MAX_CHARACTERS)) this.past.shift();
    }
    this.isWithinGesture = true;
  }

  can(direction: "undo" | "redo", text: string): boolean {
    return (direction === "undo" ? this.past : this.future).some((state) => state.text !== text);
  }

  /** The state to go to, if there is one. Steps that changed nothing are passed over. */
  step(direction: "undo" | "redo", present: State): State | undefined {
    const [from, to] = direction === "undo" ? [this.past, this.future] : [this.future, this.past];
    const at = from.findLastIndex(({ text }) => text !== present.text);
    if (at < 0) return undefined;
    this.endGesture();
    to.push(present);
    return from.splice(at)[0];
  }
}
