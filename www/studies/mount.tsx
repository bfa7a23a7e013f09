// One <seepage-study> once it has loaded: its settings, its run and its drawing.
import { render } from "preact";
import { pageIsDark, watchTheme } from "../element/host.ts";
import type { StudyResult } from "../element/types.ts";
import { setFragment } from "../element/tab.ts";
import { Wording } from "../element/wording.ts";
import { Language, Shown } from "../lab/context.ts";
import { keepOwnKeys } from "../lab/keys.ts";
import labStyles from "../lab/styles/index.css";
import { SeepageError, messageOf } from "../runtime/errors.ts";
import { readFragment, settingsIn, writeFragment } from "./settings.ts";
import { type Outcomes, type Settings, runStudy, spellOut } from "./runner.ts";
import styles from "./studies.css";
import { type StudyState, StudyFigure, VIEWS } from "./StudyFigure.tsx";

/** A run starts this long after the last change, so that a dragged slider does not start many. */
/** WebKit lets the address change 100 times in 30 seconds. */
const SETTLE_MILLISECONDS = 320;

const sheet = new CSSStyleSheet();
sheet.replaceSync(labStyles + styles);

export class Mounted {
  private state: StudyState = { name: "", given: {}, phase: "running", share: 0, outdated: false, awake: false };
  /** What the reader has changed, over the attributes. */
  private changes: Settings = {};
  private outcomes: Outcomes = { done: [], round: [] };
  private run = new AbortController();
  private watching = new AbortController();
  private timer?: ReturnType<typeof setTimeout>;
  private dark = false;
  private readonly wording: Wording;

  constructor(
    private readonly element: HTMLElement,
    private readonly root: ShadowRoot,
  ) {
    this.wording = new Wording(
      element,
      () => this.update({}),
      (error) => this.wording.texts ?? render(`This Seepage study could not be loaded: ${String(error)}`, root),
    );
    root.replaceChildren();
    root.adoptedStyleSheets = [sheet];
    this.readLink();
    new MutationObserver((records) => {
      const names = records.map(({ attributeName }) => attributeName?.replaceAll("-", "_") ?? "");
      if (names.includes("study")) this.changes = {};
      for (const name of names) delete this.changes[name];
      this.followPage();
      if (names.some((name) => name === "study" || !this.state.settings || name in this.state.settings)) this.restart();
    }).observe(element, { attributes: true });
  }

  get result(): StudyResult | undefined {
    return this.state.phase === "done" ? this.state.report : undefined;
  }

  /** Work stops while the figure is out of view, and goes on from there. */
  setAwake(awake: boolean): void {
    if (awake === this.state.awake) return;
    for (const controller of [this.run, this.watching]) controller.abort();
    this.update({ awake });
    if (!awake) return;
    const { signal } = (this.watching = new AbortController());
    this.followPage();
    watchTheme(() => this.followPage(), signal);
    addEventListener("hashchange", () => this.readLink() && this.restart(), { signal });
    if (this.state.phase === "running") void this.proceed();
  }

  private readLink(): boolean {
    if (!this.element.hasAttribute("remember")) return false;
    const { changes, notice } = readFragment(location.hash);
    this.changes = changes ?? this.changes;
    this.update({ notice });
    return !!changes;
  }

  private followPage(): void {
    this.wording.update(["figure", "studies"]);
    const theme = this.element.getAttribute("theme");
    this.dark = theme === "dark" || (theme !== "light" && pageIsDark(this.element));
    this.update({});
  }

  private change(changes: Settings, keep: boolean): void {
    this.changes = { ...(keep ? this.changes : {}), ...changes };
    this.update({ settings: this.state.settings && { ...this.state.settings, ...changes }, notice: undefined });
    this.restart();
  }

  private restart(): void {
    this.run.abort();
    this.outcomes = { done: [], round: [] };
    this.update({ phase: "running", share: 0, outdated: true, error: undefined });
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      if (this.element.hasAttribute("remember")) setFragment(writeFragment(this.changes));
      if (this.state.phase === "running") void this.proceed();
    }, SETTLE_MILLISECONDS);
  }

  private async proceed(): Promise<void> {
    this.run.abort();
    if (!this.state.awake) return;
    const controller = (this.run = new AbortController());
    const [{ signal }, name] = [controller, this.element.getAttribute("study") ?? ""];
    try {
      if (name !== this.state.name) this.update({ name, report: undefined, settings: undefined });
      const known = Object.keys(await spellOut(name, {}, signal));
      const given = { ...VIEWS[name].defaults, ...settingsIn(this.element, known), ...this.changes };
      const settings = await spellOut(name, given, signal);
      signal.throwIfAborted();
      this.update({ settings, given, phase: "running" });
      const report = await runStudy(name, given, this.outcomes, signal, (report, share) => {
        if (!signal.aborted) this.update({ report, share, outdated: false });
      });
      signal.throwIfAborted();
      this.update({ report, phase: "done", outdated: false });
      this.emit("study-result", report);
    } catch (error) {
      if (signal.aborted) return;
      controller.abort();
      this.update({ phase: "failed", error: messageOf(error) });
      const { kind = "failure", field } = error instanceof SeepageError ? error : {};
      this.emit("error", new SeepageError(kind, messageOf(error), field));
    }
  }

  private emit(event: string, detail: unknown): void {
    this.element.dispatchEvent(new CustomEvent(`seepage-${event}`, { detail, bubbles: true, composed: true }));
  }

  private update(fields: Partial<StudyState>): void {
    this.state = { ...this.state, ...fields };
    const { texts } = this.wording;
    if (!texts) return;
    const hasControls = this.element.getAttribute("controls") !== "none";
    const pause = () => {
      this.run.abort();
      this.update({ phase: "paused" });
    };
    const actions = {
      set: (changes: Settings) => this.change(changes, true),
      reset: (changes: Settings) => this.change(changes, false),
      pause,
      resume: () => void this.proceed(),
    };
    render(
      <div class={this.dark ? "seepage dark" : "seepage"} lang={texts.language} dir="ltr" onKeyDown={keepOwnKeys}>
        <Language.Provider value={texts}>
          <Shown.Provider value={() => hasControls}>
            <StudyFigure {...this.state} {...actions} />
          </Shown.Provider>
        </Language.Provider>
      </div>,
      this.root,
    );
  }
}
