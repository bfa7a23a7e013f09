// Rivers, lakes, drains and fixed heads inside the domain.
import type { Texts } from "../../languages/texts.ts";
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { withoutLawsOf } from "./laws.ts";
import { quantitiesOf } from "./quantities.ts";
import { boundaryNames, boundsOf, sizeOf, thicknessOf, typicalPermeability, withValue } from "./scenario-tools.ts";

export type Exchange = NonNullable<Scenario["flow"]["exchanges"]>[number];

/** Of one name, and of all. A model has an entry for each cell of a river, and those get neither inputs nor handles. */
const [MOST_ALIKE, MOST_LISTED] = [4, 12];
/** A fresh river's width, as a share of the domain. */
const FIRST_WIDTH = 0.01;
/** Its bed holds the water back as much as this share of the domain does. */
const FIRST_RESISTANCE = 0.05;

/** The numbers of the entries that can be edited one by one. */
export function listedExchanges({ flow: { exchanges = [] } }: Scenario): number[] {
  const counts = new Map<string, number>();
  for (const { name } of exchanges) counts.set(name, (counts.get(name) ?? 0) + 1);
  return exchanges.flatMap(({ name }, k) => ((counts.get(name) ?? 0) <= MOST_ALIKE ? k : [])).slice(-MOST_LISTED);
}

/** Entries of one name have one discharge. */
export function exchangeNames({ flow }: Scenario): string[] {
  return [...new Set(flow.exchanges?.map(({ name }) => name))];
}

/** With its number, if it shares its name. */
export function exchangeName({ flow: { exchanges = [] } }: Scenario, number: number, t: Texts): string {
  const { name } = exchanges[number];
  const isUnique = name && exchanges.filter((other) => other.name === name).length === 1;
  return isUnique ? t.quoted({ name }) : t.exchangeNumber({ number: number + 1 });
}

/** The corners of a box or a polygon. A line has none, and neither has a leakage that is everywhere. */
export function areaOf(scenario: Scenario, { x, y, polygon }: Exchange): Pair[] | undefined {
  if (!(x ?? y)) return polygon;
  const [low, high] = boundsOf(scenario);
  const [[left, right], [bottom, top]] = [x ?? [low[0], high[0]], y ?? [low[1], high[1]]];
  return [
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
  ];
}

/** A level river along the `points`, with a name that is still free. */
export function withRiver(scenario: Scenario, points: Pair[], head: number, word: string): Scenario {
  const [taken, size] = [[...exchangeNames(scenario), ...boundaryNames(scenario)], Math.min(...sizeOf(scenario))];
  let name = word;
  for (let number = 2; taken.includes(name); number++) name = `${word} ${number}`;
  const width = Number((FIRST_WIDTH * size).toPrecision(1));
  const transmissivity = typicalPermeability(scenario) * thicknessOf(scenario);
  const conductance = Number((transmissivity / (FIRST_RESISTANCE * size * width)).toPrecision(1));
  const river = { name, points, width, head, conductance };
  return withValue(scenario, ["flow", "exchanges"], [...(scenario.flow.exchanges ?? []), river]);
}

/** The discharges that are asked for or measured. */
function dischargesOf(scenario: Scenario): object[] {
  return [...quantitiesOf(scenario), ...(scenario.measurements ?? [])].filter((one) => "boundary" in one);
}

const isThrough = (name: string) => (user: object) => "boundary" in user && user.boundary === name;

/** Undefined if a discharge would lose its exchange. */
export function withoutExchange(scenario: Scenario, number: number): Scenario | undefined {
  const { exchanges = [] } = scenario.flow;
  const [{ name }, others] = [exchanges[number], exchanges.filter((_, k) => k !== number)];
  if (!others.some((other) => other.name === name) && dischargesOf(scenario).some(isThrough(name))) return undefined;
  const without = withValue(scenario, ["flow", "exchanges"], others.length > 0 ? others : undefined);
  return withoutLawsOf(without, "exchanges", number);
}

/** Its discharges follow, unless another entry keeps the old name. */
export function withExchangeNamed(scenario: Scenario, number: number, name: string): Scenario {
  const old = scenario.flow.exchanges?.[number].name ?? "";
  const named = withValue(scenario, ["flow", "exchanges", number, "name"], name);
  if (exchangeNames(named).includes(old)) return named;
  const follow = <T extends object>(user: T) => (isThrough(old)(user) ? { ...user, boundary: name } : user);
  const outputs = { ...named.outputs, quantities: named.outputs.quantities.map(follow) };
  return withValue(
    { ...named, quantity: follow(named.quantity), outputs },
    ["measurements"],
    named.measurements?.map(follow),
  );
}
