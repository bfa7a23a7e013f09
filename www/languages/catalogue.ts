// What a language's file must hold. Each file here that is named after a language's code is built in.
import type { PHRASES } from "../generated/phrases.ts";
import type english from "./en.ts";

export type English = typeof english;
/** Each is downloaded only by the pages that need it. */
export type Part = Exclude<keyof English, "language">;

/** The names in a text's braces. */
export type Blanks<Text> = Text extends `${string}{${infer Name}}${infer Rest}` ? Name | Blanks<Rest> : never;

type Checks<Name> = Name extends string ? (text: `${string}{${Name}}${string}`) => void : never;
/** A text that has every one of these blanks. */
type Having<Name> = [Name] extends [never] ? string : [Checks<Name>] extends [(text: infer All) => void] ? All : never;
type Translated<Texts> = { [Key in keyof Texts]: Having<Blanks<Texts[Key]>> };

export type Catalogue = { [Section in keyof English]: Translated<English[Section]> } & {
  /** The warnings, and the names of quantities and features. */
  phrases: Translated<typeof PHRASES>;
};
