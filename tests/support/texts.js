// A language's texts, without the bundler.
import german from "../../www/languages/de.ts";
import english from "../../www/languages/en.ts";
import { textsFrom } from "../../www/languages/fill.ts";

export function textsIn(code) {
  const { language, figure, laboratory, phrases } = { en: english, de: german }[code];
  return textsFrom(code, language, [{ texts: figure, phrases }, { texts: laboratory }]);
}
