// STIX Two Math, cut down to what some formulas need. Without a font that has a MATH table, a browser
// draws no root sign, and sums and scripts at the wrong size.
import { readFileSync } from "node:fs";
import subsetFont from "subset-font";

const FONT = "node_modules/@fontsource/stix-two-math/files/stix-two-math-latin-400-normal.woff2";

const span = (first: number, last: number) =>
  Array.from({ length: last - first + 1 }, (_, k) => String.fromCodePoint(first + k));
/** A browser draws a lone letter in these. The italic h lies apart from the rest. */
const ITALICS = [...span(0x1d434, 0x1d467), "ℎ", ...span(0x1d6e2, 0x1d71b)];

/** As WOFF2, for all the MathML in some HTML. */
export function mathFontFor(html: string): Promise<Buffer> {
  const markup = html.match(/<math.*?<\/math>/gs)?.join("") ?? "";
  const text = markup
    .replace(/<[^>]*>/g, "")
    .replaceAll("&lt;", "<")
    .replaceAll("&gt;", ">");
  const plain = text.normalize("NFKD");
  const italics = ITALICS.filter((italic) => plain.includes(italic.normalize("NFKD")));
  const root = /<m(sqrt|root)/.test(markup) ? "√" : "";
  // The features that mathematical layout asks for: script sizes, dotless letters and flat accents.
  return subsetFont(readFileSync(FONT), text + italics.join("") + root, {
    targetFormat: "woff2",
    noHinting: true,
    keepFeatures: ["ssty", "dtls", "flac"],
  });
}
