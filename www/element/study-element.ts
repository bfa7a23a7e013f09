// <seepage-study>: a companion study in any page. All but this shell is loaded when one is in view.
import type { Mounted } from "../studies/mount.tsx";
import { watchVisibility } from "./host.ts";
import type { SeepageStudy } from "./types.ts";

export function defineStudyElement(): void {
  if (typeof customElements === "undefined" || customElements.get("seepage-study")) return;

  class StudyElement extends HTMLElement implements SeepageStudy {
    readonly #root = this.attachShadow({ mode: "open" });
    #connection?: AbortController;
    #loading?: Promise<void>;
    #mounted?: Mounted;
    #awake = false;

    get result() {
      return this.#mounted?.result;
    }

    connectedCallback(): void {
      if (!this.#loading) this.#root.textContent = "This Seepage study starts when it is scrolled into view.";
      this.#connection = new AbortController();
      watchVisibility(this, (awake) => this.#setAwake(awake), this.#connection.signal);
    }

    disconnectedCallback(): void {
      this.#connection?.abort();
      this.#setAwake(false);
    }

    #setAwake(awake: boolean): void {
      this.#awake = awake;
      if (awake) this.#loading ??= this.#load();
      this.#mounted?.setAwake(awake);
    }

    async #load(): Promise<void> {
      try {
        this.#mounted = new (await import("../studies/mount.tsx")).Mounted(this, this.#root);
        this.#mounted.setAwake(this.#awake);
      } catch (error) {
        this.#root.textContent = `This Seepage study could not be loaded: ${String(error)}`;
      }
    }
  }

  customElements.define("seepage-study", StudyElement);
}
