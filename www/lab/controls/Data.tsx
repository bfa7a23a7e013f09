// Bringing one's own ground: files in, the brush and the boundary picker, and fields out.
import { zipSync } from "fflate";
import { useEffect, useState } from "preact/hooks";
import { messageOf } from "../../runtime/errors.ts";
import { download } from "../files/download.ts";
import { exportSolution, openFiles } from "../files/open.ts";
import { type Path, finestPictureLevel, isRagged, valueAt, withValue } from "../state/scenario-tools.ts";
import type { Session } from "../state/session.ts";
import { Choice, Entry, Slider } from "./inputs.tsx";
import type { ViewProps } from "./SoilControls.tsx";

export function FileInput({ session, label }: { session: Session; label: string }) {
  const open = (input: HTMLInputElement) => {
    const files = [...(input.files ?? [])];
    if (files.length > 0) void openFiles(session, files).then(() => (input.value = ""));
  };
  return (
    <label class="copyable">
      {label}
      <input type="file" multiple onChange={(event) => open(event.currentTarget)} />
    </label>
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
        label="Open or drop a Gmsh mesh, a raster (GeoTIFF, ESRI, MODFLOW, Eclipse, GSLIB, NPY, CSV) or a table of boreholes (CSV, Excel)"
      />
      <p class="note">Files stay on your computer. Open those that include each other together.</p>
      <Tools {...props} />
      <Exports {...props} />
    </>
  );
}
