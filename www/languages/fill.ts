// A catalogue's texts with their blanks ready to be filled.
import type { Phrase } from "../generated/formats.ts";
import type { Blanks, Catalogue, English } from "./catalogue.ts";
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

/** One part of a catalogue, as the build writes it. A phrase's blank has the precision of its English one. */
export interface Download {
  texts: Record<string, string>;
  phrases?: Record<string, string>;
}

export function textsFrom(language: string, style: Catalogue["language"], parts: Download[]): Texts {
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
