// Files that have been opened: what they are for, and what they would do to the scenario.
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Texts } from "../../languages/texts.ts";
import { messageOf } from "../../runtime/errors.ts";
import type { ImportOptions, Purpose } from "../../runtime/imports.ts";
import { useTexts } from "../context.ts";
import { type Preview, adopt, isMesh, previewImport } from "../files/open.ts";
import type { Session } from "../state/session.ts";
import { ImportPreview } from "../views/ImportPreview.tsx";
import { Choice, Entry, Toggle } from "./inputs.tsx";

const purposesIn = (t: Texts): [Purpose, string][] => [
  ["raster", t.asPermeability],
  ["trend", t.asTrend],
  ["boreholes", t.boreholes],
  ["mesh", t.aGmshMesh],
];
const RASTERS: Purpose[] = ["raster", "trend"];
const TABLES: Purpose[] = [...RASTERS, "boreholes"];

/** Each option's label, the purposes that it serves, and how many numbers it takes; none for a switch. */
const optionsIn = (t: Texts): Record<keyof ImportOptions, [label: string, purposes: Purpose[], numbers: number]> => ({
  shape: [t.shapePixelsInXY, RASTERS, 2],
  pixel_size: [t.pixelWidthHeight, RASTERS, 2],
  layer: [t.layer, RASTERS, 1],
  sheet: [t.excelSheet, TABLES, 1],
  column: [t.columnOfValues, TABLES, 1],
  snap: [t.snapOutlineTo, RASTERS, 1],
  bottom_first: [t.bottomFirst, RASTERS, 0],
  northing_first: [t.northingComesFirst, TABLES, 0],
  decimal_comma: [t.decimalCommas, TABLES, 0],
  degrees: [t.projectFromDegrees, RASTERS, 0],
  fit: [t.takeFittedStatistics, ["boreholes"], 0],
});

type Form = Record<string, string | boolean | undefined>;

const optionsFor = (purpose: Purpose, t: Texts) =>
  Object.entries(optionsIn(t)).filter(([, option]) => option[1].includes(purpose));

function parsed(form: Form, purpose: Purpose, t: Texts): ImportOptions {
  const entries = optionsFor(purpose, t).map(([key, [label, , count]]) => {
    const typed = form[key];
    if (typeof typed !== "string" || !typed.trim()) return [key, count === 0 ? !!typed : undefined];
    const numbers = t
      .wordsIn(typed.replace(/[x×]/g, " "))
      .map(t.numberOrText)
      .map((value) => (typeof value === "number" ? value : NaN));
    const isValid = (value: number) => value > 0 && value < 1e9 && (key === "pixel_size" || Number.isInteger(value));
    if (numbers.length !== count || !numbers.every(isValid))
      throw new Error((count === 1 ? t.takesOneNumber : t.takesTwoNumbers)({ label }));
    return [key, count === 1 ? numbers[0] : numbers];
  });
  return Object.fromEntries(entries) as ImportOptions;
}

/** The preview follows the scenario, so an edit made meanwhile is part of it. */
function usePreview(source: string, files: File[], purpose: Purpose | undefined, form: Form) {
  const t = useTexts();
  const key = useMemo(() => ({}), [source, files, purpose, form]);
  const [state, setState] = useState<{ key?: object; preview?: Preview; error?: string }>({});
  useEffect(() => {
    if (!purpose) return;
    const controller = new AbortController();
    const read = async () => previewImport(source, files, purpose, parsed(form, purpose, t), controller.signal);
    void read()
      .then((preview) => ({ preview }))
      .catch((error: unknown) => ({ error: messageOf(error) }))
      .then((outcome) => controller.signal.aborted || setState({ key, ...outcome }));
    return () => controller.abort();
  }, [key]);
  return { ...state, isCurrent: state.key === key };
}

export function Arrival({ session, files }: { session: Session; files: File[] }) {
  const t = useTexts();
  const [first] = files;
  const [purpose, setPurpose] = useState<Purpose>();
  const [form, setForm] = useState<Form>({ fit: true });
  useEffect(() => {
    // If that fails, the reader says what the file is, and the preview then shows the error.
    void isMesh(first).then(
      (found) => found && setPurpose((chosen) => chosen ?? "mesh"),
      () => undefined,
    );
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
        placeholder={key === "snap" ? t.onePixel : t.fromTheFile}
        onChange={set}
      />
    );
  };
  const options = purpose ? optionsFor(purpose, t) : [];
  return (
    <section class="arrival no-print" aria-label={t.opening({ name: first.name })}>
      <strong>{t.whatIs({ name: first.name })}</strong>
      {files.length > 1 && (
        <div class="row">
          <Choice
            label={t.startWith}
            value={first.name}
            options={files.map(({ name }): [string, string] => [name, name])}
            onChange={lead}
          />
        </div>
      )}
      <div class="row">
        {purposesIn(t).map(([key, name]) => (
          <button key={key} type="button" aria-pressed={key === purpose} onClick={() => setPurpose(key)}>
            {name}
          </button>
        ))}
      </div>
      {error && isCurrent && (
        <p class="message error" role="alert">
          {t.notOpened({ name: first.name, why: error })}
        </p>
      )}
      {options.length > 0 && (
        <details open={hasFailed || undefined}>
          <summary>{t.fileOptions}</summary>
          <div class="options">{options.filter(([key]) => key !== "fit").map(control)}</div>
        </details>
      )}
      {preview && <ImportPreview preview={preview} busy={!isCurrent} />}
      <div class="row decision">
        <button type="button" class="primary" disabled={!isReady} onClick={() => isReady && adopt(session, preview)}>
          {t.useIt}
        </button>
        <button type="button" onClick={() => session.update({ files: undefined })}>
          {t.cancel}
        </button>
        {preview?.variogram?.fit.is_conclusive && options.filter(([key]) => key === "fit").map(control)}
        <span class="note" role="status">
          {purpose && !isCurrent ? t.reading({ name: first.name }) : session.problem ? t.mendFirst : t.unchangedYet}
        </span>
      </div>
    </section>
  );
}
