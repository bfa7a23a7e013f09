// <seepage-figure>: one view of the laboratory, or all of it, in any page.
import { render } from "preact";
import { type Control, Language, Shown } from "../lab/context.ts";
import { Figure, Messages } from "../lab/Figure.tsx";
import { Memory } from "../lab/files/memory.ts";
import { resultIn } from "../lab/files/result-file.ts";
import { WORKERS } from "../lab/files/workers.ts";
import { Laboratory } from "../lab/Laboratory.tsx";
import { Screen, ScreenButtons } from "../lab/Screen.tsx";
import { Session } from "../lab/state/session.ts";
import { withAutomaticSteps } from "../lab/state/time-steps.ts";
import styles from "../lab/styles/index.css";
import laboratoryStyles from "../lab/styles/laboratory.css";
import { readScenario } from "../runtime/api.ts";
import type { RunResult } from "../runtime/results.ts";
import type { PartialScenario, Scenario } from "../runtime/scenario.ts";
import {
  OBSERVED,
  SCENARIO_ATTRIBUTES,
  controlsIn,
  dataOf,
  drawnIn,
  findingsOf,
  layersIn,
  numberIn,
  viewIn,
  wholeNumberIn,
  withAttributes,
} from "./attributes.ts";
import { connectHostInputs, pageIsDark, watchFreezing, watchTheme, watchVisibility } from "./host.ts";
import { browserTab } from "./tab.ts";
import type { SeepageFigure } from "./types.ts";
import { Wording } from "./wording.ts";

export function defineFigureElement(): void {
  if (typeof customElements === "undefined" || customElements.get("seepage-figure")) return;
  if (!("adoptedStyleSheets" in document)) {
    const advice = "This figure needs a newer browser: Chrome 110, Firefox 114, Safari 16.4 or later.";
    return customElements.define(
      "seepage-figure",
      class extends HTMLElement {
        readonly message = this.attachShadow({ mode: "open" }).append(advice);
      },
    );
  }
  // An adopted sheet needs no leave from a content security policy.
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(styles + laboratoryStyles);

  class FigureElement extends HTMLElement implements SeepageFigure {
    static readonly observedAttributes = OBSERVED;

    readonly #root = this.attachShadow({ mode: "open" });
    readonly #session = new Session(WORKERS, {
      changed: () => this.#redraw(),
      emit: (event, detail) =>
        this.dispatchEvent(new CustomEvent(`seepage-${event}`, { detail, bubbles: true, composed: true })),
    });
    readonly #wording = new Wording(
      this,
      () => this.#redraw(),
      (error) => this.#wording.texts ?? render(`Seepage could not be loaded: ${String(error)}`, this.#root),
    );
    #memory?: Memory;
    #connection?: AbortController;
    #whole = false;
    #controls: readonly Control[] = [];
    #dark = false;
    /** The language that the reader or a link has chosen, over the page's. */
    #chosen?: string;
    #drawing = false;
    /** Set through the `scenario` property, in place of `src` or the JSON child. */
    #assigned?: string;
    /** Loading waits until the figure is in view. */
    #loadWhenAwake?: () => Promise<unknown>;
    #reads = 0;
    #fetching = false;

    get scenario(): Scenario | undefined {
      return structuredClone(this.#session.scenario);
    }

    set scenario(scenario: PartialScenario | RunResult | undefined) {
      this.#assigned = JSON.stringify(scenario);
      if (this.#connection) this.#guard(() => this.#read());
    }

    get result(): RunResult | undefined {
      return this.#session.estimation.result;
    }

    connectedCallback(): void {
      // A classic script may define the element before the parser has reached its children.
      if (document.readyState === "loading")
        return addEventListener("DOMContentLoaded", () => this.isConnected && this.connectedCallback(), { once: true });
      if (this.#connection) return;
      const isFirst = this.#root.adoptedStyleSheets.length === 0;
      if (isFirst) this.#root.adoptedStyleSheets = [sheet];
      const { signal } = (this.#connection = new AbortController());
      if (isFirst) this.#start();
      addEventListener("hashchange", () => this.#memory?.follow(), { signal });
      // A phone may end a hidden tab without a further event.
      for (const event of ["pagehide", "visibilitychange"])
        addEventListener(event, () => this.#memory?.leave(), { signal });
      this.#followPage();
      watchTheme(() => this.#followPage(), signal);
      watchFreezing((seconds) => this.#session.thawed(seconds), signal);
      watchVisibility(this, (awake) => this.#setAwake(awake), signal);
    }

    disconnectedCallback(): void {
      this.#connection?.abort();
      this.#connection = undefined;
      this.#setAwake(false);
    }

    attributeChangedCallback(attribute: string): void {
      if (this.#root.adoptedStyleSheets.length === 0) return;
      const { draft, loading } = this.#session;
      if (attribute === "preset" || attribute === "src") this.#assigned = undefined;
      this.#guard(async () => {
        const setsNumber = SCENARIO_ATTRIBUTES.includes(attribute);
        if (setsNumber && draft && this.hasAttribute(attribute) && !this.#loadWhenAwake && !loading && !this.#fetching)
          this.#session.edit(withAttributes(this, draft, [attribute]));
        else if (setsNumber || ["preset", "src", "drawn"].includes(attribute)) await this.#read();
        else this.#applyDisplay([attribute]);
      });
    }

    #start(): void {
      // A value assigned before the element was defined hides the property.
      if (Object.hasOwn(this, "scenario")) {
        this.#assigned = JSON.stringify(this.scenario);
        Reflect.deleteProperty(this, "scenario");
      }
      this.#guard(async () => {
        this.#applyDisplay(OBSERVED);
        if (!this.hasAttribute("remember")) {
          this.#session.showFindings(findingsOf(this));
          return this.#read();
        }
        this.#memory = new Memory(this.#session, browserTab());
        await this.#memory.restore(this.#whole);
      });
    }

    #guard(action: () => Promise<unknown>): void {
      action().catch((error: unknown) => this.#session.fail(error));
    }

    #applyDisplay(changed: string[]): void {
      const session = this.#session;
      const { whole, view } = viewIn(this);
      [this.#whole, this.#controls] = [whole, controlsIn(this, whole)];
      const time = changed.includes("time") ? numberIn(this, "time") : undefined;
      if (time !== undefined) session.clock.set(Math.max(0, time), false);
      if (changed.includes("view")) session.view = view;
      if (changed.includes("level")) session.level = wholeNumberIn(this, "level");
      if (changed.includes("layers")) session.layers = layersIn(this);
      if (changed.includes("sample")) session.update({ sample: wholeNumberIn(this, "sample") ?? 0 });
      if (["theme", "lang", "view"].some((name) => changed.includes(name))) this.#followPage();
      if (session.scenario && OBSERVED.includes(session.fault?.field ?? "")) session.fault = undefined;
      session.update();
    }

    #followPage(): void {
      this.#wording.update(["figure", "laboratory"]);
      const theme = this.getAttribute("theme");
      this.#dark = theme === "dark" || (theme !== "light" && pageIsDark(this));
      this.#redraw();
    }

    /** Shows a saved result at once, and leaves anything else until the figure is in view. */
    async #read(): Promise<void> {
      const [read, session] = [++this.#reads, this.#session];
      this.#fetching = true;
      const fetched = this.#assigned ?? dataOf(this);
      await Promise.allSettled([fetched]);
      if (read !== this.#reads) return;
      this.#fetching = false;
      const data = await fetched;
      const result = data === undefined ? undefined : resultIn(data);
      const drawnAt = drawnIn(this);
      this.#loadWhenAwake = undefined;
      if (result && JSON.stringify(withAttributes(this, result.scenario)) === JSON.stringify(result.scenario))
        return session.show(result, drawnAt);
      const adapt = async (base: Scenario) => {
        if (data !== undefined) return withAttributes(this, await readScenario(result?.scenario ?? data));
        const changed = withAttributes(this, base);
        return changed === base ? base : withAutomaticSteps(changed);
      };
      const preset = this.getAttribute("preset") ?? "rain";
      this.#loadWhenAwake = () => session.load(preset, adapt, drawnAt);
      this.#setAwake(session.awake);
    }

    #setAwake(awake: boolean): void {
      if (awake) {
        void this.#loadWhenAwake?.();
        this.#loadWhenAwake = undefined;
      }
      this.#session.update({ awake });
    }

    #redraw(): void {
      this.#memory?.keep();
      const { language } = this.#session;
      if (language && language !== this.#chosen) this.lang = this.#chosen = language;
      if (this.#drawing) return;
      this.#drawing = true;
      queueMicrotask(() => {
        this.#drawing = false;
        const [session, { texts }] = [this.#session, this.#wording];
        // It takes its room at once, or the figures below would be in view and start.
        if (!texts) return render(<div class="placeholder" />, this.#root);
        const single = (
          <>
            <div class="figure-head">
              {session.scenario?.title && <p class="figure-title">{session.scenario.title}</p>}
              {session.scenario && <ScreenButtons session={session} />}
            </div>
            <Messages session={session} />
            <Figure session={session} />
          </>
        );
        render(
          <Language.Provider value={texts}>
            <Shown.Provider value={(control) => this.#controls.includes(control)}>
              <Screen session={session} host={this} dark={this.#dark}>
                {this.#whole ? <Laboratory session={session} memory={this.#memory} /> : single}
              </Screen>
            </Shown.Provider>
          </Language.Provider>,
          this.#root,
        );
      });
    }
  }

  customElements.define("seepage-figure", FigureElement);
  connectHostInputs(OBSERVED);
}
