// Files that have been opened: what they are for, and what they would do to the scenario.
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { messageOf } from "../../runtime/errors.ts";
import type { ImportOptions, Purpose } from "../../runtime/imports.ts";
import { type Preview, adopt, isMesh, previewImport } from "../files/open.ts";
import type { Session } from "../state/session.ts";
import { ImportPreview } from "../views/ImportPreview.tsx";
import { Choice, Entry, Toggle } from "./inputs.tsx";

const PURPOSES: [Purpose, string][] = [
  ["raster", "The permeability"],
  ["trend", "A trend under random soil"],
  ["boreholes", "Boreholes"],
  ["mesh", "A Gmsh mesh"],
];
const RASTERS: Purpose[] = ["raster", "trend"];
const TABLES: Purpose[] = [...RASTERS, "boreholes"];

/** Each option's label, the purposes that it serves, and how many numbers it takes; none for a switch. */
const OPTIONS: Record<keyof ImportOptions, [label: string, purposes: Purpose[], numbers: number]> = {
  shape: ["Shape: pixels in x, y", RASTERS, 2],
  pixel_size: ["Pixel width, height", RASTERS, 2],
  layer: ["Layer", RASTERS, 1],
  sheet: ["Excel sheet", TABLES, 1],
  column: ["Column of values", TABLES, 1],
  snap: ["Snap the outline to", RASTERS, 1],
  bottom_first: ["The first row is the bottom", RASTERS, 0],
  northing_first: ["Northing comes first", TABLES, 0],
  decimal_comma: ["Decimal commas", TABLES, 0],
  degrees: ["Project from degrees", RASTERS, 0],
  fit: ["Take the fitted statistics", ["boreholes"], 0],
};

type Form = Record<string, string | boolean | undefined>;

const optionsFor = (purpose: Purpose) => Object.entries(OPTIONS).filter(([, option]) => option[1].includes(purpose));

function parsed(form: Form, purpose: Purpose): ImportOptions {
  const entries = optionsFor(purpose).map(([key, [label, , count]]) => {
    const typed = form[key];
    if (typeof typed !== "string" || !typed.trim()) return [key, count === 0 ? !!typed : undefined];
    const numbers = typed
      .trim()
      .split(/[\s,;x×]+/)
      .map(Number);
    const isValid = (value: number) => value > 0 && value < 1e9 && (key === "pixel_size" || Number.isInteger(value));
    if (numbers.length !== count || !numbers.every(isValid))
      throw new Error(`“${label}” takes ${count === 1 ? "one number" : "two numbers"} above 0.`);
    return [key, count === 1 ? numbers[0] : numbers];
  });
  return Object.fromEntries(entries) as ImportOptions;
}

/** The preview follows the scenario, so an edit made meanwhile is part of it. */
function usePreview(source: string, files: File[], purpose: Purpose | undefined, form: Form) {
  const key = useMemo(() => ({}), [source, files, purpose, form]);
  const [state, setState] = useState<{ key?: object; preview?: Preview; error?: string }>({});
  useEffect(() => {
    if (!purpose) return;
    const controller = new AbortController();
    const read = async () => previewImport(source, files, purpose, parsed(form, purpose), controller.signal);
    void read()
      .then((preview) => ({ preview }))
      .catch((error: unknown) => ({ error: messageOf(error) }))
      .then((outcome) => controller.signal.aborted || setState({ key, ...outcome }));
    return () => controller.abort();
  }, [key]);
  return { ...state, isCurrent: state.key === key };
}

export function Arrival({ session, files }: { session: Session; files: File[] }) {
  const [first] = files;
  const [purpose, setPurpose] = useState<Purpose>();
  const [form, setForm] = useState<Form>({ fit: true });
  useEffect(() => {
    void isMesh(first).then((found) => found && setPurpose("mesh"));
  }, []);
  const { preview, error, isCurrent } = usePreview(session.text, files, purpose, form);
  // The options stay open while they are being filled in.
  const hasFailed = (useRef(false).current ||= !!error);
  const isReady = preview && isCurrent && session.draft === session.scenario;
  const lead = (name: string) =>
    session.update({ files: [...files].sort((a, b) => Number(b.name === name) - Number(a.name === name)) });
  const control = ([key, [label, , count]]: ReturnType<typeof optionsFor>[number]) => {
    const set = (value: string | boolean) => setForm((old) => ({ ...old, [key]: value }));
    return count === 0 ? (
      <Toggle key={key} label={label} checked={!!form[key]} onChange={set} />
    ) : (
      <Entry
        key={key}
        label={label}
        value={String(form[key] ?? "")}
        placeholder={key === "snap" ? "1 pixel" : "from the file"}
        onChange={set}
      />
    );
  };
  const options = purpose ? optionsFor(purpose) : [];
  return (
    <section class="arrival no-print" aria-label={`Opening ${first.name}`}>
      <strong>What is {first.name}?</strong>
      {files.length > 1 && (
        <div class="row">
          <Choice
            label="Start with"
            value={first.name}
            options={files.map(({ name }) => [name, name])}
            onChange={lead}
          />
        </div>
      )}
      <div class="row">
        {PURPOSES.map(([key, name]) => (
          <button key={key} type="button" aria-pressed={key === purpose} onClick={() => setPurpose(key)}>
            {name}
          </button>
        ))}
      </div>
      {error && isCurrent && (
        <p class="message error" role="alert">
          {first.name} could not be opened: {error}
        </p>
      )}
      {options.length > 0 && (
        <details open={hasFailed || undefined}>
          <summary>If the file leaves something open</summary>
          <div class="options">{options.filter(([key]) => key !== "fit").map(control)}</div>
        </details>
      )}
      {preview && <ImportPreview preview={preview} busy={!isCurrent} />}
      <div class="row decision">
        <button type="button" class="primary" disabled={!isReady} onClick={() => isReady && adopt(session, preview)}>
          Use it
        </button>
        <button type="button" onClick={() => session.update({ files: undefined })}>
          Cancel
        </button>
        {preview?.variogram?.fit.is_conclusive && options.filter(([key]) => key === "fit").map(control)}
        <span class="note" role="status">
          {purpose && !isCurrent
            ? `Reading ${first.name}…`
            : session.problem
              ? "Mend the scenario’s fault first."
              : "The scenario has not changed yet."}
        </span>
      </div>
    </section>
  );
}
