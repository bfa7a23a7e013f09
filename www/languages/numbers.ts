// Numbers for people, in a language's own way of writing them.
import type { Catalogue } from "./catalogue.ts";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

function typeset(text: string): string {
  const raised = (digits: string) =>
    digits.replace(/\d/g, (digit) => SUPERSCRIPTS.charAt(Number(digit))).replace("-", "⁻");
  return text.replace(/e\+?(-?\d+)/, (_, exponent: string) => `×10${raised(exponent)}`).replace("-", "−");
}

/** So many significant digits, or a dash for what is not known. */
function figure(value: number | null | undefined, digits = 3): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return "–";
  if (value === 0) return "0";
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 1e6) return typeset(value.toExponential(digits - 1));
  return typeset(value.toFixed(Math.max(0, digits - 1 - Math.floor(Math.log10(size)))));
}

/** As short as the value allows, for axes and sliders. */
function short(value: number): string {
  const [rounded, size] = [Number(value.toPrecision(5)), Math.abs(value)];
  return typeset(size !== 0 && (size < 1e-3 || size >= 1e5) ? rounded.toExponential() : String(rounded)).replace(
    /^1×/,
    "",
  );
}

/** A value to the precision of two digits of its error. */
function rounded(value: number, error: number | null): string {
  if (!error) return figure(value, 5);
  const decimals = 1 - Math.floor(Math.log10(Math.max(error, 1e-15 * Math.abs(value))));
  if (decimals >= 0 && decimals <= 8) return typeset(value.toFixed(decimals));
  return figure(value, Math.min(16, 1 + decimals + Math.floor(Math.log10(Math.max(Math.abs(value), error)))));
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
  // A point there may have been meant to group thousands.
  const isAmbiguous = (word: string) => decimal !== "." && /^-?[1-9]\d{0,2}\.\d{3}$/.test(word);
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
    /** Takes a typed list apart. */
    wordsIn: (text: string) => text.split(decimal === "," ? /,?[\s;]+/ : /[\s,;]+/).filter(Boolean),
    /** What is not a number stays text, so that its reader can say what is wrong with it. */
    numberOrText: (word: string): number | string => {
      const value = Number(word.replace(decimal, "."));
      return word.trim() !== "" && Number.isFinite(value) && !isAmbiguous(word.trim()) ? value : word;
    },
  };
}

export type Numbers = ReturnType<typeof numbersIn>;
