// The time shown in the pictures. It has listeners of its own, so that a frame redraws only canvases.

const SWEEP_SECONDS = 5;
/** The last frame, which is the answer, is held for this share of a sweep. */
const HOLD = 0.25;

export function prefersReducedMotion(): boolean {
  return typeof matchMedia !== "undefined" && matchMedia("(prefers-reduced-motion: reduce)").matches;
}

export class Clock {
  playing = !prefersReducedMotion();
  private position = this.playing ? 0 : 0.5;
  private wasSet = false;
  private holds = 0;
  private readonly listeners = new Set<() => void>();

  /** The time as a share of the end time. */
  get share(): number {
    return Math.min(1, this.position);
  }

  /** The share at which the reader has stopped it, if at any. */
  get heldAt(): number | undefined {
    return this.wasSet && !this.playing ? this.share : undefined;
  }

  set(position: number, playing: boolean): void {
    this.wasSet = true;
    [this.position, this.playing] = [position, playing];
    for (const listener of this.listeners) listener();
  }

  listen(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Rests until the work is done. Without a graphics card, the animation would take a core from it. */
  holdFor<T>(work: Promise<T>): Promise<T> {
    this.holds++;
    return work.finally(() => this.holds--);
  }

  /** Animates until the function that it returns is called. */
  animate(): () => void {
    let last: number | undefined;
    const tick = (now: number) => {
      const seconds = Math.min(0.1, (now - (last ?? now)) / 1000);
      last = now;
      frame = requestAnimationFrame(tick);
      if (this.holds === 0) this.set((this.position + seconds / SWEEP_SECONDS) % (1 + HOLD), true);
    };
    let frame = requestAnimationFrame(tick);
    return () => cancelAnimationFrame(frame);
  }
}
