// Makes a reload lose nothing. The address holds the scenario and the view, the archive all that
// was computed, and the tab's own note its steps and which pin and sweep it shows.
import { messageOf } from "../../runtime/errors.ts";
import type { RunResult } from "../../runtime/results.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import { type Store, digestOf } from "../state/archive.ts";
import { prefersReducedMotion } from "../state/clock.ts";
import { bytesOf } from "../state/kept-runs.ts";
import { type Session, USUAL_LAYERS, type View } from "../state/session.ts";
import type { SweepForm, SweepRecord } from "../state/sweep.ts";
import { type Changes, type Link, firstVersionOf, linkOf, readLink, withChanges, writeLink } from "./link.ts";
import { type SavedSteps, restoreSteps, saveSteps } from "./saved-steps.ts";

/** WebKit lets the address change 100 times in 30 seconds. */
export const WRITE_MILLISECONDS = 400;
/** A change of the address costs the browser some 15 ms, so the picture's redraw goes first. */
const REDRAW_MILLISECONDS = 150;
/** In the archive: the latest pin of any tab, with which a new tab starts. */
const LATEST_PIN = "pinned";

/** What a browser's tab keeps. */
export interface Tab {
  fragment: string;
  /** It outlasts a reload, and no other tab sees it. */
  note: string | undefined;
  readonly store: Store;
}

interface Note {
  version: 1;
  /** The address at which it was written, and the digest of that one's scenario. */
  fragment: string;
  linked: string;
  steps?: SavedSteps;
  /** The address may lag behind. */
  view: View;
  /** Keys in the archive. */
  pinned?: string;
  sweep?: string;
  sweepForm: SweepForm;
}

export class Memory {
  /** The state that the address stands for. Undefined while a link is being opened. */
  private written?: string;
  private address?: { fragment: string; scenario?: Scenario; stored?: string };
  private pin?: { result: RunResult; key: string };
  private timer?: ReturnType<typeof setTimeout>;
  /** Settles when the address has been written. */
  writing: Promise<void> = Promise.resolve();

  constructor(
    private readonly session: Session,
    private readonly tab: Tab,
  ) {
    session.archive.store = tab.store;
  }

  /** Opens the tab's address, or else the default with a message. */
  async restore(isLaboratory: boolean): Promise<void> {
    const { session } = this;
    const [fragment, isFirst] = [this.isAnchor ? "" : this.tab.fragment, !this.address];
    this.written = undefined;
    let link: Link | undefined;
    // What the user does while the link is being opened is not yet in the address.
    let linked: Scenario | undefined;
    const note = isFirst ? this.noteAt(fragment) : undefined;
    try {
      link = await readLink(fragment);
      const touring = isLaboratory && !this.tab.fragment && !note?.steps?.past.length && !prefersReducedMotion();
      linked = await this.open({ ...link, view: note && !touring ? note.view : link.view }, touring);
    } catch (error) {
      linked = await session.load("rain");
      if (linked) session.update({ notice: (t) => t.linkNotOpened({ why: messageOf(error) }) });
    }
    this.address = { fragment, scenario: linked, stored: link?.stored };
    const isAsLinked =
      session.text === JSON.stringify(linked) &&
      session.language === link?.language &&
      session.view === (link?.view ?? "soil");
    const state = isAsLinked ? this.state() : "";
    if (note) await this.resume(note);
    // A frame in someone's notes is not the place for what was pinned in the laboratory.
    else if (isLaboratory && !link?.findings) await this.showPin(LATEST_PIN);
    this.written = state;
    this.keep();
  }

  /** Call when the address's fragment has changed. */
  follow(): void {
    if (!this.isAnchor) void this.restore(false);
  }

  /** Call after any change. */
  keep(): void {
    if (this.written === undefined) return;
    this.keepPin();
    if (this.session.touring) this.written = this.state();
    if (this.timer !== undefined || this.written === this.state()) return;
    this.written = this.state();
    const redrawn = new Promise((resolve) => setTimeout(resolve, REDRAW_MILLISECONDS));
    this.writing = Promise.all([this.writing, redrawn]).then(() => this.write());
    this.timer = setTimeout(() => {
      this.timer = undefined;
      this.keep();
    }, WRITE_MILLISECONDS);
  }

  /** Call when the page is hidden or left. */
  leave(): void {
    const { work, view, sweep, sweepForm } = this.session;
    if (!this.address?.scenario) return;
    const { fragment, scenario } = this.address;
    const [linked, steps] = [digestOf(JSON.stringify(scenario)), saveSteps(work, scenario)];
    const note: Note = {
      version: 1,
      fragment,
      linked,
      steps,
      view,
      pinned: this.pin?.key,
      sweep: sweep?.name,
      sweepForm,
    };
    this.tab.note = JSON.stringify(note);
  }

  /** Drops what the browser keeps for other scenarios, to make room for this one's. */
  async makeRoom(): Promise<void> {
    const { archive, estimation, sweep } = this.session;
    const needed = [estimation.digest, estimation.samples?.id, this.pin?.key, sweep?.name, this.address?.stored];
    this.session.update({ storageIsFull: false });
    await archive.makeRoom((key) => needed.some((name) => name && key.includes(name)));
    this.written &&= "";
    this.keep();
  }

  /** Whether the address only points to a place in the page. */
  private get isAnchor(): boolean {
    return /^#[^=]*$/.test(this.tab.fragment);
  }

  private noteAt(fragment: string): Note | undefined {
    try {
      const note = JSON.parse(this.tab.note ?? "") as Note;
      return (note.version as number) === 1 && note.fragment === fragment ? note : undefined;
    } catch {
      return undefined;
    }
  }

  private async open(link: Link, touring: boolean): Promise<Scenario> {
    const { session } = this;
    const { preset, view = "soil", sample, level, layers = USUAL_LAYERS, time, stored } = link;
    const changes = stored ? await this.storedChanges(stored) : link.changes;
    session.update({
      view,
      sample,
      level,
      layers,
      notice: undefined,
      language: link.language ?? session.language,
      touring,
    });
    if (time !== undefined) session.clock.set(time, false);
    const adapt = (base: Scenario) => withChanges(link.isFirstVersion ? firstVersionOf(preset, base) : base, changes);
    const scenario = await session.load(preset, adapt, link.drawnAt);
    if (!scenario) throw new Error(session.problem?.message);
    const { result, ...others } = link.findings ?? {};
    if (link.findings && session.text === JSON.stringify(scenario))
      session.showFindings({ ...others, result: result && { ...result, scenario } });
    return scenario;
  }

  private async storedChanges(name: string): Promise<Changes> {
    const { archive } = this.session;
    // Releases before 0.5.0 kept only one.
    const only = await archive.get<{ name: string; changes: Changes }>("scenario");
    const changes = only?.name === name ? only.changes : await archive.get<Changes>(`scenario:${name}`);
    if (!changes) throw new Error("its scenario is too large for a link, and is not in this browser");
    return changes;
  }

  private async resume({ linked, steps, pinned, sweep, sweepForm }: Note): Promise<void> {
    const { session } = this;
    // A later release may spell the address's scenario out otherwise.
    if (steps && session.scenario && linked === digestOf(session.text))
      restoreSteps(session.work, steps, session.scenario);
    if (pinned) await this.showPin(pinned);
    const record = sweep && (await session.archive.get<SweepRecord>(sweep));
    if (record) session.showSweep(structuredClone(record));
    session.update({ sweepForm });
  }

  private async showPin(key: string): Promise<void> {
    const { session } = this;
    const result = await session.archive.get<RunResult>(key);
    if (!result || session.pinned) return;
    if (key !== LATEST_PIN) this.pin = { result, key };
    session.update({ pinned: result });
  }

  private keepPin(): void {
    const { archive, pinned: result } = this.session;
    if (result === this.pin?.result) return;
    // Another tab may still show the old one.
    if (this.pin) archive.release(this.pin.key);
    this.pin = result && { result, key: `pinned:${digestOf(JSON.stringify([result.seconds, result.levels]))}` };
    const label = { bytes: bytesOf(result), isDear: true };
    if (this.pin) void archive.put(this.pin.key, result, label);
    void archive.put(LATEST_PIN, result, { ...label, isDear: !!result });
  }

  private state(): string {
    const { preset, view, sample, level, layers, language, drawnAt, clock, text } = this.session;
    return [preset, view, sample, level, layers, language, drawnAt, clock.heldAt, text].join();
  }

  private async write(): Promise<void> {
    const {
      archive,
      scenario,
      text,
      estimation: { digest },
    } = this.session;
    const link = linkOf(this.session);
    let [fragment, stored] = [await writeLink(link), undefined as string | undefined];
    if (!fragment) {
      stored = `${link.preset}-${digest}`;
      const isKept =
        stored === this.address?.stored ||
        (await archive.put(`scenario:${stored}`, link.changes, { bytes: text.length, isDear: true }));
      if (!isKept) return this.session.update({ notice: (t) => t.tooLargeForAddress });
      fragment = await writeLink({ ...link, changes: undefined, stored });
    }
    if (!fragment || this.written === undefined) return;
    this.tab.fragment = fragment;
    // The steps of one large scenario must not pile up. One that the user has left stays.
    if (stored && this.address?.stored && this.address.stored !== stored && !this.session.work.present?.isOpened)
      archive.release(`scenario:${this.address.stored}`);
    this.address = { fragment: this.tab.fragment, scenario, stored };
  }
}
