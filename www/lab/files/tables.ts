// Tables as CSV and LaTeX, with users' text kept as text.
import { download } from "./download.ts";

type Cell = string | number | null | undefined;

export interface Table {
  title: string;
  header: string[];
  rows: Cell[][];
}

/** What a caption says about where a table came from. A run's result is one. */
export interface Provenance {
  seepage: string;
  seed: number;
  scenario?: { title?: string };
}

function csvCell(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  // A spreadsheet would run a cell that starts like a formula.
  const text = /^\s*[=+\-@]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Numbers keep every digit. */
export function toCsv({ header, rows }: Table): string {
  return [header, ...rows].map((row) => `${row.map(csvCell).join(",")}\r\n`).join("");
}

/** A map's rows from the top, with no header. */
export function matrixCsv(values: number[], width: number): string {
  return values.map((value, index) => `${value}${(index + 1) % width ? "," : "\r\n"}`).join("");
}

const LATEX_WORDS: Record<string, string> = {
  "\\": "textbackslash",
  "~": "textasciitilde",
  "^": "textasciicircum",
  "<": "textless",
  ">": "textgreater",
  "|": "textbar",
};

function latexCell(cell: Cell): string {
  if (typeof cell === "string") {
    const escape = (special: string) => (special in LATEX_WORDS ? `\\${LATEX_WORDS[special]}{}` : `\\${special}`);
    return cell.replace(/[\\~^<>|&%$#_{}]/g, escape).replace(/[\s\p{Cc}]+/gu, " ");
  }
  if (cell === null || cell === undefined) return "--";
  return `$${Number.isInteger(cell) ? cell : cell.toPrecision(4)}$`.replace(/e\+?(-?\d+)/, " \\times 10^{$1}");
}

/** Needs no package. */
export function toLatex({ header, rows }: Table, caption: string): string {
  const line = (row: Cell[]) => `    ${row.map(latexCell).join(" & ")} \\\\`;
  const body = [
    `  \\begin{tabular}{${"r".repeat(header.length)}}`,
    "    \\hline",
    line(header),
    "    \\hline",
    ...rows.map(line),
    "    \\hline",
    "  \\end{tabular}",
  ];
  return ["\\begin{table}", "  \\centering", ...body, `  \\caption{${latexCell(caption)}}`, "\\end{table}", ""].join(
    "\n",
  );
}

export function tableExports(table: Table, { scenario, seepage, seed }: Provenance): Record<string, () => void> {
  const caption = `${scenario?.title ? `${scenario.title}: ` : ""}${table.title} (Seepage ${seepage}, seed ${seed}).`;
  return {
    CSV: () => download(table.title, "csv", toCsv(table)),
    LaTeX: () => download(table.title, "tex", toLatex(table, caption)),
  };
}
