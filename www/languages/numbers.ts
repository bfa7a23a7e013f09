// Numbers for people, in a language's own way of writing them. src/cli/numbers.rs rounds by the same rule.
import type { Catalogue } from "./catalogue.ts";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

function typeset(text: string): string {
  const raised = (digits: string) =>
    digits.replace(/\d/g, (digit) => SUPERSCRIPTS.charAt(Number(digit))).replace("-", "⁻");
  return text.replace(/e\+?(-?\d+)/, (_, exponent: string) => `×10${raised(exponent)}`).replace("-", "−");
}

/** Undoes `typeset`, so that a number can be copied from the page into a field. */
function untypeset(text: string): string {
  const lowered = (raised: string) =>
    [...raised].map((mark) => (mark === "⁻" ? "-" : SUPERSCRIPTS.indexOf(mark))).join("");
  return text
    .replace(/[−–]/g, "-")
    .replace(
      /(^-?|×)10(⁻?[⁰¹²³⁴-⁹]+)$/,
      (_, before: string, exponent: string) => `${before === "×" ? "" : `${before}1`}e${lowered(exponent)}`,
    );
}

const needsExponent = (size: number) => size < 1e-4 || size >= 1e6;
const inUnits = (value: number, place: number) => Math.round(Math.abs(value) / 10 ** place);

/** The power of ten of the last of so many significant digits, once the value is rounded to them. */
function lastPlace(value: number, digits: number): number {
  const place = Math.floor(Math.log10(Math.abs(value))) + 1 - digits;
  return place + Number(inUnits(value, place) >= 10 ** digits);
}

/** Rounded to a multiple of 10 to the power `place`. */
function written(value: number, place: number, hasExponent: boolean): string {
  const digits = String(inUnits(value, place));
  if (digits === "0" && (hasExponent || place > 0)) return digits;
  const withPoint = (all: string, decimals: number) =>
    decimals > 0 ? `${all.slice(0, -decimals)}.${all.slice(-decimals)}` : all + "0".repeat(-decimals);
  const size = hasExponent
    ? `${withPoint(digits, digits.length - 1)}e${place + digits.length - 1}`
    : withPoint(digits.padStart(1 - place, "0"), -place);
  return (value < 0 && digits !== "0" ? "−" : "") + size.replace(/e.*/, typeset);
}

/** So many significant digits, or a dash for what is not known. */
function figure(value: number | null | undefined, digits = 3): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return "–";
  return Math.abs(value) < 1e-290 ? "0" : written(value, lastPlace(value, digits), needsExponent(Math.abs(value)));
}

/** As short as the value allows, for axes and sliders. */
function short(value: number): string {
  const [rounded, size] = [Number(value.toPrecision(5)), Math.abs(value)];
  return typeset(size !== 0 && (size < 1e-3 || size >= 1e5) ? rounded.toExponential() : String(rounded)).replace(
    /^1×/,
    "",
  );
}

/** A value that ends where two digits of its error do. */
function rounded(value: number, error: number | null): string {
  if (error === null || !(error > 1e-290) || !Number.isFinite(value + error)) return figure(value, 7);
  const place = lastPlace(Math.max(error, 1e-14 * Math.abs(value)), 2);
  return written(value, place, needsExponent(Math.max(Math.abs(value), error)));
}

function withError(value: number, error: number | null): string {
  return error === null ? rounded(value, error) : `${rounded(value, error)} ± ${figure(error, 2)}`;
}

function duration(seconds: number): string {
  if (seconds < 90) return `${seconds < 10 ? seconds.toFixed(1) : Math.round(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${figure(seconds / 3600, 2)} h`;
}

/** So many decimals, with an exponent or without. */
function precise(value: number, decimals: number, exponential: boolean): string {
  return typeset(exponential ? value.toExponential(decimals) : value.toFixed(decimals));
}

/** `Intl` would load the browser's locale data in the middle of a redraw. */
export function numbersIn({ decimal, thousands, list }: Catalogue["language"]) {
  const local =
    <Values extends unknown[]>(write: (...values: Values) => string) =>
    (...values: Values) =>
      write(...values).replaceAll(".", decimal);
  // The other language's decimal mark is taken too, unless it may be meant to group thousands.
  const isAmbiguous = (word: string) => /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/.test(word) && !word.includes(decimal);
  return {
    figure: local(figure),
    short: local(short),
    rounded: local(rounded),
    withError: local(withError),
    duration: local(duration),
    precise: local(precise),
    /** Every digit, as it would be typed. */
    exact: local((value: number) => String(value)),
    count: (value: number) => String(value).replace(/\B(?=(\d{3})+$)/g, thousands),
    /** Joins numbers that have been written. */
    listed: (numbers: string[]) => numbers.join(list),
    /** Takes a typed list apart. A word's only comma, between digits, is a decimal one in any language. */
    wordsIn: (text: string) =>
      text
        .split(/,?[\s;]+/)
        .flatMap((word) => (decimal === "," || /^[-+−]?\d+,\d+(e[-+]?\d+)?$/i.test(word) ? word : word.split(",")))
        .filter(Boolean),
    /** What is not a number stays text, so that its reader can say what is wrong with it. */
    numberOrText: (word: string): number | string => {
      const plain = untypeset(word.trim());
      const isNumber = /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i.test(plain) && !isAmbiguous(plain);
      const value = Number(plain.replace(",", "."));
      return isNumber && Number.isFinite(value) ? value : word;
    },
  };
}

export type Numbers = ReturnType<typeof numbersIn>;
