// Inputs that are bound to a place in the scenario.
import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Scenario } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import { type Path, valueAt, withValue } from "../state/scenario-tools.ts";
import type { Session } from "../state/session.ts";
import { headed, unitOf } from "../state/units.ts";
import { Choice, Entry, Toggle } from "./inputs.tsx";

export interface FormProps {
  session: Session;
  /** What the controls show; it may be invalid. */
  draft: Scenario;
  /** The last valid scenario. */
  valid: Scenario;
}

export const Form = createContext<FormProps>(undefined as never);

/** The value at a path, its setter, and what is wrong with it. */
export function usePlace(at: string | Path): [unknown, (value: unknown) => void, string | undefined] {
  const { session, draft } = useContext(Form);
  const path = typeof at === "string" ? at.split(".") : at;
  const name = path
    .map((key) => (typeof key === "number" ? `[${key}]` : `.${key}`))
    .join("")
    .slice(1);
  const fault = session.problem?.message
    .split("\n")
    .find((line) => line.startsWith(`${name}:`) || line.startsWith(`${name}[`));
  return [
    valueAt(draft, path),
    (value) => session.edit(withValue(draft, path, value)),
    fault?.slice(fault.indexOf(": ") + 2),
  ];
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
  const [[value, usual, error], { valid }] = [usePlace(at), useContext(Form)];
  const set = onChange ?? usual;
  const parse = (text: string) => {
    const list = t.wordsIn(text).map(t.numberOrText);
    if (list.length === 0) return empty ? undefined : shape ? [] : "";
    if (!shape) return t.numberOrText(text.trim());
    return shape === "list" ? list : [list.slice(0, 2), list.slice(2)];
  };
  const entries = [value ?? []].flat(2) as (number | string)[];
  const text = t.listed(entries.map((entry) => (typeof entry === "number" ? t.exact(entry) : entry)));
  return (
    <Entry
      label={headed(label, unitOf(valid, unit))}
      value={text}
      placeholder={empty}
      error={error}
      onChange={(typed) => set(parse(typed))}
    />
  );
}

export function Text({ label, at, empty }: { label: string; at: string | Path; empty?: string }) {
  const [value = "", set, error] = usePlace(at) as [string | undefined, (value: unknown) => void, string | undefined];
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
  return <Choice label={label} value={current} options={options} onChange={set} />;
}

export function Flag({ label, at }: { label: string; at: string | Path }) {
  const [value, set] = usePlace(at);
  return <Toggle label={label} checked={value === true} onChange={set} />;
}

/** For each kind: its name, and the fields that it starts with. No fields means it cannot be chosen. */
export type Kinds = Record<string, [name: string, fields?: object]>;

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
  const [value, set] = usePlace(at);
  // A field that is left out has the first kind.
  const current = value === undefined ? Object.keys(kinds)[0] : String(valueAt(value, [tag]));
  const options = Object.entries(kinds).flatMap(([kind, [name, fields]]): [string, string][] =>
    fields || kind === current ? [[kind, name]] : [],
  );
  return (
    <Choice
      label={label}
      value={current}
      options={options}
      onChange={(kind) => set({ [tag]: kind, ...kinds[kind][1] })}
    />
  );
}
