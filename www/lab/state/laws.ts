// The laws of uncertain inputs: which numbers may have one, and how a law is typed and shown.
import { UNCERTAIN_PATHS } from "../../generated/facts.ts";
import type { Texts } from "../../languages/texts.ts";
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { fieldOf, nameOf } from "./field-names.ts";
import { type Path, valueAt, withValue } from "./scenario-tools.ts";

export const LAW_KINDS = ["uniform", "normal", "lognormal"] as const;
export type LawKind = (typeof LAW_KINDS)[number];
export type Law = NonNullable<Scenario["uncertain"]>[number];

/** A fresh range reaches so far to either side, as a share of the value. */
const FIRST_REACH = 0.2;

const PATTERNS = UNCERTAIN_PATHS.map((path) => path.split("."));

export function canHaveLaw(path: Path): boolean {
  return PATTERNS.some((keys) => keys.length === path.length && keys.every((key, k) => ["*", path[k]].includes(key)));
}

/** A boundary's name may have dots. */
export function pathOfInput(input: string): Path {
  const [, owner, name, key] = /^(\w+)\.boundary\.(.*)\.(\w+)$/.exec(input) ?? [];
  return owner
    ? [owner, "boundary", name, key]
    : input.split(".").map((key) => (/^\d+$/.test(key) ? Number(key) : key));
}

export function nameOfInput(input: string, t: Texts): string {
  const [path, name] = [pathOfInput(input), (path: Path) => nameOf(fieldOf(path), t)];
  if (input === "soil") return t.soilAsInput;
  if (path[1] !== "dispersivity") return name(path);
  return [t.dispersivityAlongFlow, t.dispersivityAcrossFlow].at(Number(path[2] ?? 2)) ?? t.dispersivity;
}

/** The number of the input's entry, or −1. */
export function placeOfLaw({ uncertain = [] }: Scenario, path: Path): number {
  return uncertain.findIndex(({ input }) => input === path.join("."));
}

export function kindOf(law: Law): LawKind {
  return LAW_KINDS.find((kind) => kind in law) ?? "uniform";
}

export const numbersOf = (law: Law) => valueAt(law, [kindOf(law)]) as Pair;

/** Indices need an input to set beside the soil, and so go with the last law. */
function withLaws(scenario: Scenario, laws: Law[]): Scenario {
  if (laws.length > 0) return { ...scenario, uncertain: laws };
  return withValue(withValue(scenario, ["uncertain"], undefined), ["outputs", "sensitivity"], undefined);
}

/** Without a `law`, the input has its stated value again. */
export function withLaw(scenario: Scenario, path: Path, law?: [LawKind, unknown]): Scenario {
  const [place, laws] = [placeOfLaw(scenario, path), [...(scenario.uncertain ?? [])]];
  const entries = law ? [{ input: path.join("."), [law[0]]: law[1] } as Law] : [];
  if (place < 0 && !law) return scenario;
  laws.splice(place < 0 ? laws.length : place, 1, ...entries);
  return withLaws(scenario, laws);
}

/** Once an entry has been taken from a list of the flow, the laws of those after it move up. */
export function withoutLawsOf(scenario: Scenario, list: "wells" | "exchanges", number: number): Scenario {
  const moved = (law: Law): Law[] => {
    const [owner, own, place, ...rest] = pathOfInput(law.input);
    if (owner !== "flow" || own !== list || Number(place) < number) return [law];
    return place === number ? [] : [{ ...law, input: [owner, own, Number(place) - 1, ...rest].join(".") }];
  };
  return scenario.uncertain ? withLaws(scenario, scenario.uncertain.flatMap(moved)) : scenario;
}

/** The paths of the stated numbers that have no law yet. Of a model's many cells, one stands for each name. */
export function inputsWithoutLaw(scenario: Scenario): Path[] {
  const expanded = ([key, ...rest]: string[], path: Path = []): Path[] => {
    const value = valueAt(scenario, path);
    if (key === undefined) return value === undefined ? [] : [path];
    if (key !== "*") return expanded(rest, [...path, key]);
    const keys = Array.isArray(value) ? [...value.keys()] : Object.keys(value ?? {});
    return keys.flatMap((own) => expanded(rest, [...path, own]));
  };
  const names = scenario.flow.exchanges?.map(({ name }) => name) ?? [];
  const firsts = new Map(names.map((name, k): [string, number] => [name, k]).reverse());
  const isListed = ([, list, number]: Path) =>
    list === "exchanges"
      ? firsts.get(names[Number(number)]) === number
      : list !== "dispersivity" || number === undefined;
  return PATTERNS.flatMap((keys) => expanded(keys)).filter((path) => isListed(path) && placeOfLaw(scenario, path) < 0);
}

const tidy = (value: number) => Number(value.toPrecision(3));

/** A valid range around the stated value. */
export function freshRange(scenario: Scenario, path: Path): Pair {
  const [value, key] = [[valueAt(scenario, path)].flat()[0] as number, path.at(-1)];
  const reach = key === "log_mean" ? 0.5 : key === "head" ? 0.1 : tidy(FIRST_REACH * Math.abs(value)) || 0.1;
  const [least, most] = [
    key === "retardation" ? 1 : value === 0 && key !== "head" && key !== "log_mean" ? 0 : -Infinity,
    key === "porosity" ? 1 : Infinity,
  ];
  return [Math.max(least, value - reach), Math.min(most, value + reach)].map((end) =>
    Number(end.toPrecision(10)),
  ) as Pair;
}

/** The same middle and about the same spread, as another kind. */
export function converted(law: Law, kind: LawKind): Pair {
  const [[a, b], old] = [numbersOf(law), kindOf(law)];
  const middle = old === "uniform" ? Number(((a + b) / 2).toPrecision(10)) : a;
  const spread = { uniform: (b - a) / Math.sqrt(12), normal: b, lognormal: b * Math.abs(a) }[old];
  if (kind !== "uniform") return [middle, tidy(kind === "normal" ? spread : spread / Math.abs(middle || 1))];
  return [-1, 1].map((side) => Number((middle + side * tidy(Math.sqrt(3) * spread)).toPrecision(10))) as Pair;
}

/** As it stands in the input's own field. */
export function lawAsText(law: Law, t: Texts): string {
  const [a, b] = [numbersOf(law)].flat().map((value) => (typeof value === "number" ? t.exact(value) : value));
  return { uniform: `${a} … ${b}`, normal: `${a} ± ${b}`, lognormal: `${a} × e^±${b}` }[kindOf(law)];
}

/** For a label in the picture. */
export function numberOrLaw(scenario: Scenario, path: Path, t: Texts): string {
  const law = scenario.uncertain?.[placeOfLaw(scenario, path)];
  return law ? lawAsText(law, t) : t.short(valueAt(scenario, path) as number);
}

const SEPARATORS: [LawKind, RegExp][] = [
  ["lognormal", /[×*x]\s*e\^(?:±|\+-)/],
  ["normal", /±|\+\/?-/],
  ["uniform", /…|\.{2,3}|\s(?:to|bis|[-–])\s|(?<=\d)[-–]/],
];

/** Undefined if the text is no law. What is not a number stays text, so that the core can say so. */
export function lawIn(text: string, t: Texts): [LawKind, (number | string)[]] | undefined {
  const [kind, separator] = SEPARATORS.find(([, separator]) => separator.test(text)) ?? [];
  if (!kind || !separator) return undefined;
  const numbers = text.split(separator).map((word) => t.numberOrText(word.trim()));
  // A range of pumping rates is as often typed from the smaller size to the larger.
  return [kind, kind === "uniform" && Number(numbers[0]) > Number(numbers[1]) ? numbers.reverse() : numbers];
}
