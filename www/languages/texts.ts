// One language's texts and numbers, ready for use.
import catalogues from "inline:catalogues";
import type { Catalogue, Part } from "./catalogue.ts";
import { type Download, type Texts, textsFrom } from "./fill.ts";

export type { Texts };

/** A message that is worded when it is shown, so that it follows a change of language. */
export type Message = (t: Texts) => string;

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

export async function loadTexts(language: string, parts: Part[]): Promise<Texts> {
  const { downloads, ...style } = catalogues[language];
  return textsFrom(language, style, await Promise.all(parts.map(async (part) => (await downloads[part]()).default)));
}
