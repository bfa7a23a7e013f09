// Bringing one's own ground: files in, the brush and the boundary picker, and fields out.
import { zipSync } from "fflate";
import { useEffect, useState } from "preact/hooks";
import { messageOf } from "../../runtime/errors.ts";
import type { Purpose } from "../../runtime/service.ts";
import { download } from "../files/download.ts";
import { exportSolution, importFile, openFile } from "../files/open.ts";
import { type Path, finestPictureLevel, isRagged, valueAt, withValue } from "../state/scenario-tools.ts";
import type { Session } from "../state/session.ts";
import { Choice, Entry, Slider, Toggle } from "./inputs.tsx";
import type { ViewProps } from "./SoilControls.tsx";

export function FileInput({ session, label }: { session: Session; label: string }) {
  const open = (input: HTMLInputElement) => {
    const file = input.files?.[0];
    if (file) void openFile(session, file).then(() => (input.value = ""));
  };
  return (
    <label class="copyable">
      {label}
      <input type="file" onChange={(event) => open(event.currentTarget)} />
    </label>
  );
}

const PURPOSES: [Purpose, string][] = [
  ["raster", "The permeability"],
  ["trend", "A trend under random soil"],
  ["boreholes", "Boreholes"],
];

function WaitingFile({ session, file }: { session: Session; file: File }) {
  const [form, setForm] = useState({ shape: "", column: "", bottom_first: false, decimal_comma: false });
  const wholeNumbers = (text: string) => text.match(/\d{1,9}/g)?.map(Number);
  const use = (purpose: Purpose) =>
    importFile(session, file, purpose, {
      ...form,
      shape: wholeNumbers(form.shape),
      column: wholeNumbers(form.column)?.[0],
    });
  return (
    <details open>
      <summary>What is {file.name}?</summary>
      <div class="row">
        {PURPOSES.map(([purpose, name]) => (
          <button key={purpose} type="button" onClick={() => void use(purpose)}>
            {name}
          </button>
        ))}
      </div>
      <p class="note">Only if the file leaves it open:</p>
      <Entry
        label="Pixels in x, y"
        value={form.shape}
        placeholder="from the file"
        onChange={(shape) => setForm((old) => ({ ...old, shape }))}
      />
      <Entry
        label="Column of values"
        value={form.column}
        placeholder="from the file"
        onChange={(column) => setForm((old) => ({ ...old, column }))}
      />
      <Toggle
        label="The first row is the bottom"
        checked={form.bottom_first}
        onChange={(bottom_first) => setForm((old) => ({ ...old, bottom_first }))}
      />
      <Toggle
        label="Decimal commas"
        checked={form.decimal_comma}
        onChange={(decimal_comma) => setForm((old) => ({ ...old, decimal_comma }))}
      />
    </details>
  );
}

const BRUSHES = { none: "None", lens: "Paint a lens (κ × 100)", barrier: "Paint a barrier (κ / 1000)" };

function Tools({ session, scenario }: ViewProps) {
  const [{ kind, size, name }, setChoice] = useState({ kind: "none", size: 0.03, name: "inlet" });
  useEffect(() => {
    const tool = { lens: { size, factor: 100 }, barrier: { size, factor: 0.001 }, pick: { size, name } }[kind];
    session.update(tool ? { tool, view: "soil" } : { tool });
    return () => session.update({ tool: undefined });
  }, [kind, size, name]);
  const remover = (label: string, path: Path, lastOnly: boolean) => {
    const present = valueAt(scenario, path) as unknown[] | undefined;
    const remove = () => session.edit(withValue(scenario, path, lastOnly ? present?.slice(0, -1) : undefined));
    return (
      present && (
        <button type="button" onClick={remove}>
          {label}
        </button>
      )
    );
  };
  return (
    <details open>
      <summary>Change the ground</summary>
      <Choice<string>
        label="Tool"
        value={kind}
        options={isRagged(scenario) ? { ...BRUSHES, pick: "Pick a boundary" } : BRUSHES}
        onChange={(to) => setChoice({ kind: to, size, name })}
      />
      {kind === "pick" && (
        <Entry label="Its name" value={name} onChange={(to) => setChoice({ kind, size, name: to })} />
      )}
      {kind !== "none" && (
        <Slider
          label="Brush size"
          value={size}
          range={[0.01, 0.15]}
          step={0.01}
          onInput={(to) => setChoice({ kind, size: to, name })}
        />
      )}
      {kind === "pick" && (
        <p class="note">
          Edges in the box around your drag get this name. Give it a head or an inflow under Set up → Flow.
        </p>
      )}
      <div class="row">
        {remover("Undo a stroke", ["permeability", "strokes"], true)}
        {remover("Undo a pick", ["domain", "picks"], true)}
        {remover("Remove the trend", ["permeability", "trend"], false)}
        {remover("Remove the boreholes", ["permeability", "boreholes"], false)}
      </div>
    </details>
  );
}

const FORMATS = { vtu: "VTU", pvd: "VTU series", npy: "NPY", csv: "CSV" };

function Exports({ session, scenario }: ViewProps) {
  const level = session.levelOr(finestPictureLevel(scenario));
  const save = async (ending: string) => {
    const files = await exportSolution(session, level, `soil.${ending}`);
    // Stored, not compressed, since that would hold up the page.
    if (ending === "pvd") download("soil", "zip", new Blob([zipSync(Object.fromEntries(files), { level: 0 })]));
    else download("soil", ending, new Blob([files[0][1]]));
  };
  const report = (error: unknown) => session.update({ notice: `The fields could not be saved: ${messageOf(error)}` });
  return (
    <details open>
      <summary>
        Save the fields of sample {session.sample}, level {level}
      </summary>
      <div class="row">
        {Object.entries(FORMATS).map(([ending, name]) => (
          <button key={ending} type="button" onClick={() => void save(ending).catch(report)}>
            {name}
          </button>
        ))}
      </div>
    </details>
  );
}

export function Data(props: ViewProps) {
  const { session } = props;
  return (
    <>
      <FileInput
        session={session}
        label="Open or drop a Gmsh mesh, a raster (CSV, ESRI, NPY, Eclipse) or a table of boreholes"
      />
      {session.file && <WaitingFile key={session.file.name} session={session} file={session.file} />}
      <Tools {...props} />
      <Exports {...props} />
    </>
  );
}
