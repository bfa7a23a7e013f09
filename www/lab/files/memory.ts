// Makes a reload lose nothing: the URL holds the scenario and view, and the browser the samples
// and the pinned result.
import { createStore, get, set } from "idb-keyval";
import { messageOf } from "../../runtime/errors.ts";
import type { RunResult } from "../../runtime/results.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import { prefersReducedMotion } from "../state/clock.ts";
import type { Checkpoint } from "../state/estimation.ts";
import type { Session } from "../state/session.ts";
import { type Link, changesOf, firstVersionOf, readLink, writeLink } from "./link.ts";

/** Browsers limit how often the URL may change. */
const WRITE_MILLISECONDS = 200;

// Private windows and sandboxed frames may have no storage, and the page works without it.
async function recall<T>(key: string): Promise<T | undefined> {
  try {
    return await get<T>(key, createStore("seepage", "laboratory"));
  } catch {
    return undefined;
  }
}

async function store(key: string, value: unknown): Promise<boolean> {
  try {
    await set(key, value, createStore("seepage", "laboratory"));
    return true;
  } catch {
    return false;
  }
}

/** Whether the URL only points to a place in the page. */
function isAnchor(): boolean {
  return /^#[^=]*$/.test(location.hash);
}

/** With the language on show, if that was chosen or is not English. */
export function linkOf(session: Session, shown = "en"): Link {
  const { preset, view, sample, level, drawnAt } = session;
  const language = shown === "en" ? session.language : shown;
  return { preset, view, sample, level, language, drawnAt, changes: changesOf(session) };
}

export class Memory {
  /** The state that the URL stands for. Undefined while a link is being opened. */
  private written?: string;
  private pinned?: RunResult;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly session: Session) {}

  /** Opens the page's URL, or else the default with a message. */
  async restore(isLaboratory: boolean): Promise<void> {
    const { session } = this;
    this.written = undefined;
    let linked: string | undefined;
    const checkpoint = recall<Checkpoint>("checkpoint");
    // A frame in someone's notes is not the place for what was pinned in the laboratory.
    if (isLaboratory)
      void recall<RunResult>("pinned").then(
        (pinned) => pinned && !session.pinned && session.update({ pinned: (this.pinned = pinned) }),
      );
    try {
      const link = await readLink(isAnchor() ? "" : location.hash);
      const { preset, view = "soil", sample, level, changes, stored } = link;
      linked = link.language;
      const kept = stored ? await recall<{ name: string; changes: Partial<Scenario> }>("scenario") : undefined;
      if (kept?.name !== stored) throw new Error("its scenario is too large for a link, and is not in this browser");
      session.update({
        view,
        sample,
        level,
        notice: undefined,
        language: link.language ?? session.language,
        touring: isLaboratory && !location.hash && !prefersReducedMotion(),
      });
      const adapt = (base: Scenario) => ({
        ...(link.isFirstVersion ? firstVersionOf(preset, base) : base),
        ...(kept?.changes ?? changes),
      });
      if (!(await session.load(preset, adapt, link.drawnAt))) throw new Error(session.problem?.message);
      void checkpoint.then((saved) => session.estimation.offer(saved));
    } catch (error) {
      if (await session.load("rain"))
        session.update({
          notice: (t) => t.linkNotOpened({ why: messageOf(error) }),
        });
    }
    // The language may have been chosen meanwhile.
    this.written = session.language === linked ? this.state() : "";
    this.keep();
  }

  /** Call when the URL's fragment has changed. */
  follow(): void {
    if (!isAnchor()) void this.restore(false);
  }

  /** Call after any change. */
  keep(): void {
    if (this.pinned !== this.session.pinned) void store("pinned", (this.pinned = this.session.pinned));
    if (this.session.touring && this.written !== undefined) this.written = this.state();
    if (this.written === undefined || this.timer !== undefined || this.written === this.state()) return;
    this.written = this.state();
    void this.write();
    this.timer = setTimeout(() => {
      this.timer = undefined;
      this.keep();
    }, WRITE_MILLISECONDS);
  }

  keepCheckpoint(checkpoint: Checkpoint): void {
    void store("checkpoint", checkpoint);
  }

  private state(): string {
    const { preset, view, sample, level, language, drawnAt, text } = this.session;
    return [preset, view, sample, level, language, drawnAt, text].join();
  }

  private async write(): Promise<void> {
    const [link, state] = [linkOf(this.session), this.written];
    let fragment = await writeLink(link);
    if (!fragment) {
      const name = Date.now().toString(36);
      if (await store("scenario", { name, changes: link.changes }))
        fragment = await writeLink({ ...link, changes: undefined, stored: name });
      else
        this.session.update({
          notice: (t) => t.tooLargeForAddress,
        });
    }
    if (fragment && state === this.written) history.replaceState(null, "", fragment);
  }
}
