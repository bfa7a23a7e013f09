// One language's texts and numbers, ready for use.
import catalogues from "inline:catalogues";
import type { Phrase } from "../generated/formats.ts";
import type { Blanks, Catalogue, English, Part } from "./catalogue.ts";
import { type Numbers, numbersIn } from "./numbers.ts";

type Values<Name extends string = string> = Record<Name, string | number>;
type Ready<Section> = {
  [Key in keyof Section]: [Blanks<Section[Key]>] extends [never]
    ? string
    : (values: Values<Blanks<Section[Key]>>) => string;
};

export type Texts = Ready<English["figure"] & English["laboratory"] & English["studies"] & English["site"]> &
  Numbers & {
    /** Its code, such as "de". */
    language: string;
    /** A text of a result. It stays `english` without a phrase that this language knows, as in an older result. */
    say(english: string, phrase: Phrase | undefined): string;
  };

/** A message that is worded when it is shown, so that it follows a change of language. */
export type Message = (t: Texts) => string;

/** One part of a catalogue, as the build writes it. A phrase's blank has the precision of its English one. */
export interface Download {
  texts: Record<string, string>;
  phrases?: Record<string, string>;
}

/** By the language's code. */
export type Catalogues = Record<
  string,
  Catalogue["language"] & { downloads: Record<Part, () => Promise<{ default: Download }>> }
>;

/** Each language's name, by its code. */
export const LANGUAGES = Object.fromEntries(Object.entries(catalogues).map(([code, { name }]) => [code, name]));

/** The language for a tag such as "de-CH". */
export function languageFor(tag: string): string {
  const code = tag.toLowerCase().split(/[-_]/)[0];
  return Object.hasOwn(catalogues, code) ? code : "en";
}

function textsFrom(language: string, style: Catalogue["language"], parts: Download[]): Texts {
  const numbers = numbersIn(style);
  const fill = (text: string, values: Record<string, unknown>, phrases: Download["phrases"] = {}): string =>
    text.replace(/\{(\w+)(?::\.(\d)(e?))?\}/g, (_, name: string, digits?: string, exponent?: string) => {
      const value = values[name];
      if (typeof value === "string") return value;
      if (typeof value !== "number") return fill(phrases[(value as Phrase).key], (value as Phrase).values, phrases);
      return digits ? numbers.precise(value, Number(digits), !!exponent) : numbers.exact(value);
    });
  const say = (english: string, phrase: Phrase | undefined) => {
    try {
      return fill("{phrase}", { phrase }, parts.find((part) => part.phrases)?.phrases);
    } catch {
      return english;
    }
  };
  const ready = parts
    .flatMap(({ texts }) => Object.entries(texts))
    .map(([key, text]) => [key, text.includes("{") ? (values: Values) => fill(text, values) : text]);
  return { ...Object.fromEntries(ready), ...numbers, language, say } as Texts;
}

export async function loadTexts(language: string, parts: Part[]): Promise<Texts> {
  const { downloads, ...style } = catalogues[language];
  return textsFrom(language, style, await Promise.all(parts.map(async (part) => (await downloads[part]()).default)));
}
