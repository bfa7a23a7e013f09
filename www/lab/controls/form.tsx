// Inputs that are bound to a place in the scenario.
import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Scenario } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import { faultsIn, fieldOf, inPageWords, isWithin } from "../state/field-names.ts";
import { canHaveLaw, lawAsText, lawIn, placeOfLaw, withLaw } from "../state/laws.ts";
import { type Path, valueAt, withValue } from "../state/scenario-tools.ts";
import type { Session } from "../state/session.ts";
import { headed, unitOf } from "../state/units.ts";
import { Choice, Entry, Toggle } from "./inputs.tsx";

export interface FormProps {
  session: Session;
  /** What the controls show; it may be invalid. */
  draft: Scenario;
  /** The draft with numbers wherever numbers belong, to compute starting values from. */
  legible: Scenario;
}

export const Form = createContext<FormProps>(undefined as never);

export function formOf(session: Session, scenario: Scenario): FormProps {
  return { session, draft: session.draft ?? scenario, legible: session.legible ?? scenario };
}

const pathOf = (at: string | Path) => (typeof at === "string" ? at.split(".") : at);

/**
 * What is wrong at a place, or within it unless it is a `selector`. It is empty if the fault is
 * that of the thing which the place belongs to.
 */
export function useFault(at: string | Path, selector = false): string | undefined {
  const [t, { session }, own] = [useTexts(), useContext(Form), fieldOf(pathOf(at))];
  const faults = faultsIn(session.problem?.message);
  const fault = faults.findLast(({ field }) => (selector ? field === own : isWithin(field, own)));
  if (fault) return inPageWords(fault.why, t);
  return faults.some(({ field }) => field.includes(".") && isWithin(own, field)) ? "" : undefined;
}

/** The value at a path, and its setter. */
export function usePlace(at: string | Path): [unknown, (value: unknown) => void] {
  const [{ session, draft }, path] = [useContext(Form), pathOf(at)];
  return [valueAt(draft, path), (value) => session.edit(withValue(session.draft ?? draft, path, value))];
}

/** Finds what stood at a path before it was switched off or to another kind. */
export function useEarlier(at: string | Path): (isWanted?: (value: object) => boolean) => object | undefined {
  const { session } = useContext(Form);
  return (isWanted = () => true) =>
    session.work.recall(pathOf(at), (value) => isWanted(value as object)) as object | undefined;
}

interface NumbersProps {
  label: string;
  at: string | Path;
  /** Takes numbers apart at commas or spaces. A `matrix` is four of them, by rows. */
  shape?: "list" | "matrix";
  /** What it means to leave the field empty. */
  empty?: string;
  /** Its dimension, such as "L/T". */
  unit?: string;
  /** Takes the value in place of the usual setter. */
  onChange?: (value: unknown) => void;
}

export function Numbers({ label, at, shape, empty, unit, onChange }: NumbersProps) {
  const t = useTexts();
  const [[value, usual], error, { session, draft }] = [usePlace(at), useFault(at), useContext(Form)];
  const [set, path] = [onChange ?? usual, pathOf(at)];
  const place = placeOfLaw(draft, path);
  const [law, faultOfLaw] = [draft.uncertain?.[place], useFault(["uncertain", place])];
  const parse = (text: string) => {
    const list = t.wordsIn(text.replace(/(\d)\s*[x×]\s*(?=\d+(?![\d⁻⁰¹²³⁴-⁹]))/g, "$1 ")).map(t.numberOrText);
    if (list.length === 0) return empty ? undefined : shape ? [] : "";
    if (!shape) return t.numberOrText(text.trim());
    return shape === "list" ? list : [list.slice(0, 2), list.slice(2)];
  };
  // A range in place of a number gives the input a law, and a number takes it away again.
  const enter = (typed: string) => {
    const typedLaw = canHaveLaw(path) ? lawIn(typed, t) : undefined;
    if (!typedLaw) set(parse(typed));
    if (!typedLaw && !law) return;
    // What was mistyped here before would stay as the stated value.
    const isMistyped = typedLaw && [value].flat().some((entry) => typeof entry === "string");
    const now = session.draft ?? draft;
    session.edit(withLaw(isMistyped ? withValue(now, path, valueAt(session.scenario, path)) : now, path, typedLaw));
  };
  const entries = [value ?? []].flat(2) as (number | string)[];
  const text = t.listed(entries.map((entry) => (typeof entry === "number" ? t.exact(entry) : entry)));
  return (
    <Entry
      label={headed(label, unitOf(draft, unit))}
      value={law ? lawAsText(law, t) : text}
      placeholder={empty}
      error={error ?? faultOfLaw}
      onChange={enter}
    />
  );
}

export function Text({ label, at, empty }: { label: string; at: string | Path; empty?: string }) {
  const [[value = "", set], error] = [usePlace(at) as [string | undefined, (value: unknown) => void], useFault(at)];
  return (
    <Entry
      label={label}
      value={value}
      placeholder={empty}
      error={error}
      onChange={(typed) => set(typed || undefined)}
    />
  );
}

/** Buttons that add to a list and take from its end. */
export function ListButtons({ add, remove, at, fresh }: { add: string; remove: string; at: string; fresh: object }) {
  const [value, set] = usePlace(at);
  const list = (value ?? []) as object[];
  return (
    <div class="row">
      <button type="button" onClick={() => set([...list, fresh])}>
        {add}
      </button>
      {list.length > 0 && (
        <button type="button" onClick={() => set(list.slice(0, -1))}>
          {remove}
        </button>
      )}
    </div>
  );
}

/** A field that is left out has the first option. */
export function Select({ label, at, options }: { label: string; at: string | Path; options: Record<string, string> }) {
  const [value, set] = usePlace(at);
  const current = typeof value === "string" ? value : Object.keys(options)[0];
  return <Choice label={label} value={current} options={options} error={useFault(at)} onChange={set} />;
}

export function Flag({ label, at }: { label: string; at: string | Path }) {
  const [value, set] = usePlace(at);
  return <Toggle label={label} checked={value === true} error={useFault(at)} onChange={set} />;
}

/**
 * For each kind: its name, the fields that it starts with, and what it takes over from the present
 * kind. By default that is every field that both have. No fields means it cannot be chosen.
 */
export type Kinds = Record<string, [name: string, fields?: object, kept?: object]>;

/** A kind that is chosen again comes back as it was left. */
export function Kind({
  label,
  at,
  kinds,
  tag = "kind",
}: {
  label: string;
  at: string | Path;
  kinds: Kinds;
  tag?: string;
}) {
  const [[value, set], earlier] = [usePlace(at), useEarlier(at)];
  // A field that is left out has the first kind.
  const current = value === undefined ? Object.keys(kinds)[0] : String(valueAt(value, [tag]));
  const options = Object.entries(kinds).flatMap(([kind, [name, fields]]): [string, string][] =>
    fields || kind === current ? [[kind, name]] : [],
  );
  const choose = (kind: string) => {
    const [, fields = {}, kept] = kinds[kind];
    const common = Object.entries(value ?? {}).filter(([key]) => key in fields);
    const start = earlier((old) => valueAt(old, [tag]) === kind) ?? fields;
    set(withValue({ ...start, ...(kept ?? Object.fromEntries(common)) }, [tag], kind));
  };
  return <Choice label={label} value={current} options={options} error={useFault(at, true)} onChange={choose} />;
}
