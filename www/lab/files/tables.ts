// Tables as CSV and LaTeX, with users' text kept as text.
import type { Texts } from "../../languages/texts.ts";
import { download } from "./download.ts";
import { toLatex } from "./latex.ts";

type Cell = string | number | null | undefined;

/** Numbers with every digit, for CSV. */
export interface Table {
  title: string;
  header: string[];
  rows: Cell[][];
}

/** A table with the words and digits of the screen. The first cell of a row heads it. */
export interface ShownTable {
  data: Table;
  header: string[];
  rows: string[][];
  /** For the caption: what the page says around the table. */
  context?: string;
}

/** What a caption says about where a table came from. A run's result is one. */
export interface Provenance {
  seepage: string;
  seed: number;
  scenario?: { title?: string };
  converged?: boolean;
  progress?: unknown;
  warnings?: string[];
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

export function csvExport(table: Table): Record<string, () => void> {
  return { CSV: () => download(table.title, "csv", toCsv(table)) };
}

/** The caption carries any doubt about the run, since a table gets quoted without its page. */
export function latexOf({ data, header, rows, context }: ShownTable, source: Provenance, t: Texts): string {
  const { scenario, seepage, seed, progress, converged, warnings = [] } = source;
  const doubt = progress
    ? t.tableUnfinished
    : converged === false
      ? t.tableNotConverged
      : warnings.length > 0
        ? t.tableWarned
        : "";
  const title = [scenario?.title, data.title].filter(Boolean).join(": ");
  return toLatex(header, rows, [t.tableCaption({ title, seepage, seed }), context, doubt].filter(Boolean).join(" "));
}

export function tableExports(table: ShownTable, source: Provenance, t: Texts): Record<string, () => void> {
  return { ...csvExport(table.data), LaTeX: () => download(table.data.title, "tex", latexOf(table, source, t)) };
}
