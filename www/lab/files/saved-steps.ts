// The steps of the user's work as plain data, for a reload. Steps share most of their top-level
// fields, so each is written once, and none that the address holds already.
import type { Scenario } from "../../runtime/scenario.ts";
import type { Step, Work } from "../state/work.ts";

/** A browser keeps about five million for a tab. */
const MAX_CHARACTERS = 1_500_000;

/** Each field's key, and its place among the values. */
type Packed = [key: string, place: number][];

type SavedStep = Omit<Step, "draft" | "valid" | "base" | "text" | "displaced"> & {
  scenarios: Packed[];
  displaced?: SavedStep[];
};

export interface SavedSteps {
  /** As JSON. They follow the values of the address's scenario. */
  values: string[];
  past: SavedStep[];
  present: SavedStep;
  future: SavedStep[];
}

const valuesOf = (scenario: Scenario) => Object.values(scenario).map((value) => JSON.stringify(value));

/** `linked` is the address's scenario. If not all steps fit, the nearest are taken. */
export function saveSteps({ present, history }: Work, linked: Scenario): SavedSteps | undefined {
  const values = valuesOf(linked);
  const [known, places, start] = [
    new Map<unknown, number>(),
    new Map(values.map((json, k) => [json, k])),
    values.length,
  ];
  let size = 0;
  const placeOf = (value: unknown) => {
    const json = JSON.stringify(value);
    if (!places.has(json)) size += json.length;
    const place = places.get(json) ?? values.push(json) - 1;
    places.set(json, place);
    known.set(value, place);
    return place;
  };
  const pack = (scenario: Scenario): Packed =>
    Object.entries(scenario).map(([key, value]) => [key, known.get(value) ?? placeOf(value)]);
  const save = (step: Step): SavedStep => {
    const { draft, valid, base, displaced, ...rest } = step;
    const saved = { ...rest, text: undefined, scenarios: [draft, valid, ...(base ? [base] : [])].map(pack) };
    size += step.typed?.length ?? 0;
    return { ...saved, displaced: displaced?.map(save) };
  };
  /** The nearest is the last. */
  const fitting = (steps: Step[]): SavedStep[] => {
    const saved = [];
    for (const step of [...steps].reverse()) {
      const [count, before, one] = [values.length, size, save(step)];
      if (size <= MAX_CHARACTERS) {
        saved.unshift(one);
        continue;
      }
      for (const json of values.splice(count)) places.delete(json);
      known.clear();
      size = before;
      break;
    }
    return saved;
  };
  const saved = fitting(present ? [present] : []).at(0);
  const [past, future] = [history.past, history.future].map(fitting);
  return saved && { values: values.slice(start), past, present: saved, future };
}

export function restoreSteps(work: Work, { values, past, present, future }: SavedSteps, linked: Scenario): void {
  const all = [...(Object.values(linked) as unknown[]), ...values.map((json) => JSON.parse(json) as unknown)];
  const unpack = (packed: Packed) =>
    Object.fromEntries(packed.map(([key, place]) => [key, all[place]])) as unknown as Scenario;
  const restore = ({ scenarios, displaced, ...rest }: SavedStep): Step => {
    const [draft, valid, base] = scenarios.map(unpack);
    return { ...rest, draft, valid, base, text: JSON.stringify(valid), displaced: displaced?.map(restore) };
  };
  work.restore(past.map(restore), restore(present), future.map(restore));
}
