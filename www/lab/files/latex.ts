// Tables for pdflatex. They need no package, and fit the narrowest standard page.
import { sum } from "d3-array";

/** In points: the text width of the class `article`, and the room around a cell. */
const PAGE = 345;
const PADDING = 12;
/** Each size of type with a generous width of its characters, in points. */
const SIZES = { normalsize: 5.3, small: 4.9, footnotesize: 4.6, scriptsize: 4.3 };
/** A first column that wraps is no narrower, in characters. */
const NARROWEST = 14;

const GREEK =
  "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu µmu νnu ξxi πpi ρrho σsigma τtau υupsilon φphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega";
const SIGNS = "±pm ×times ·cdot →rightarrow ≤le ≥ge ≈approx ∞infty ℓell";

const SPELLINGS = new Map<string, string>([
  ...`${GREEK} ${SIGNS}`.split(" ").map((entry): [string, string] => [entry[0], `$\\${entry.slice(1)}$`]),
  ...[..."&%$#_{}"].map((special): [string, string] => [special, `\\${special}`]),
  ...Object.entries({
    "\\": "\\textbackslash{}",
    "~": "\\textasciitilde{}",
    "^": "\\textasciicircum{}",
    "<": "\\textless{}",
    ">": "\\textgreater{}",
    "|": "\\textbar{}",
    '"': "''",
    // After a row's end these would be read as its options.
    "[": "{[}",
    "*": "{*}",
    "−": "$-$",
    "–": "--",
    "\u202f": "\\,",
    "„": ",,",
  }),
]);
/** What pdflatex sets by itself, in its default font encoding. */
const NATIVE = /[ -~ßæÆøØœŒłŁıçÇ°‰§©£€—‘’“”…]/;
const ACCENTS: Record<string, string> = {
  "\u0300": "`",
  "\u0301": "'",
  "\u0302": "^",
  "\u0303": "~",
  "\u0304": "=",
  "\u0306": "u",
  "\u0307": ".",
  "\u0308": '"',
  "\u030a": "r",
  "\u030b": "H",
  "\u030c": "v",
  "\u0327": "c",
};

/** A character that pdflatex cannot set is given by its number, so that nothing vanishes. */
function spelt(character: string): string {
  const known = SPELLINGS.get(character) ?? (NATIVE.test(character) ? character : undefined);
  if (known) return known;
  const [letter, accent, ...others] = character.normalize("NFD");
  if (/[a-z]/i.test(letter) && accent in ACCENTS && others.length === 0) return `\\${ACCENTS[accent]}{${letter}}`;
  return `(U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")})`;
}

export function latexText(text: string): string {
  const plain = (marks: string) => marks.normalize("NFKC").replace("−", "-");
  return text
    .normalize()
    .replace(/(?:(?!\u202f)[\s\p{Cc}])+/gu, " ")
    .replace(/([⁻⁰¹²³⁴-⁹]+)|([₀-₉]+)|./gu, (character, raised?: string, lowered?: string) =>
      raised ? `$^{${plain(raised)}}$` : lowered ? `$_{${plain(lowered)}}$` : spelt(character),
    )
    .replace(/(?<!\\)\$\$/g, "");
}

/** Breaks a heading at its spaces, into lines of about this many characters. */
function linesOf(heading: string, width: number): string[] {
  return heading.split(" ").reduce((lines: string[], word) => {
    const joined = `${lines.at(-1)} ${word}`;
    return lines.length > 0 && joined.length <= width ? [...lines.slice(0, -1), joined] : [...lines, word];
  }, []);
}

/** The cells are those on the screen. The first column wraps, and the type shrinks if that is not enough. */
export function toLatex(header: string[], rows: string[][], caption: string): string {
  const longest = (texts: string[]) =>
    Math.max(0, ...texts.map((text) => text.length + (text.match(/[±×−%]/g)?.length ?? 0)));
  const widths = header.map((heading, column) => longest([...heading.split(" "), ...rows.map((row) => row[column])]));
  const rest = (character: number) => character * sum(widths.slice(1)) + PADDING * header.length;
  const fits = (first: number, character: number) => character * first + rest(character) <= PAGE;
  const sizes = Object.entries(SIZES);
  const [size, character] =
    sizes.find(([, width]) => fits(Math.min(widths[0], NARROWEST), width)) ?? sizes[sizes.length - 1];
  const wraps = !fits(widths[0], character);
  const first = wraps ? `p{${Math.floor(Math.max(character * NARROWEST, PAGE - rest(character)))}pt}` : "l";
  const headings = header.map((heading, column) => {
    const lines = linesOf(heading, widths[column]).map(latexText);
    return lines.length > 1 ? `\\shortstack[${column ? "r" : "l"}]{${lines.join("\\\\")}}` : lines.join("");
  });
  const line = (cells: string[]) => `    ${wraps ? "\\raggedright " : ""}${cells.join(" & ")} \\\\`;
  return [
    "\\begin{table}",
    `  \\centering\\${size}`,
    `  \\begin{tabular}{${first}${"r".repeat(header.length - 1)}}`,
    "    \\hline",
    line(headings),
    "    \\hline",
    ...rows.map((row) => line(row.map(latexText))),
    "    \\hline",
    "  \\end{tabular}",
    `  \\caption{${latexText(caption)}}`,
    "\\end{table}",
    "",
  ].join("\n");
}
