// The texts that an element shows, kept in step with the language of its page.
import type { Part } from "../languages/catalogue.ts";
import { type Texts, languageFor, loadTexts } from "../languages/texts.ts";
import { languageTagOf } from "./host.ts";

export class Wording {
  /** The earlier ones stay until the next have come. */
  texts?: Texts;
  private wanted = "";

  constructor(
    private readonly element: Element,
    private readonly loaded: () => void,
    private readonly failed: (error: unknown) => void,
  ) {}

  /** Call whenever the language, or the parts that are needed, may have changed. */
  update(parts: Part[]): void {
    const language = languageFor(languageTagOf(this.element));
    const wanted = [language, ...parts].join();
    if (wanted === this.wanted) return;
    this.wanted = wanted;
    const take = (texts: Texts) => {
      if (wanted !== this.wanted) return;
      this.texts = texts;
      this.loaded();
    };
    loadTexts(language, parts).then(take, this.failed);
  }
}
