// Bringing one's own ground: files in, the brush and the boundary picker, and fields out.
import { zipSync } from "fflate";
import { useEffect, useState } from "preact/hooks";
import type { Texts } from "../../languages/texts.ts";
import { messageOf } from "../../runtime/errors.ts";
import { useTexts } from "../context.ts";
import { download } from "../files/download.ts";
import { chosenFiles } from "../files/folders.ts";
import { exportSolution } from "../files/workers.ts";
import { type Path, finestPictureLevel, isRagged, valueAt, withValue } from "../state/scenario-tools.ts";
import type { Session } from "../state/session.ts";
import { withoutTrend } from "../state/trend.ts";
import { Choice, Entry, Slider } from "./inputs.tsx";
import { PlaceGauge } from "./measurement-section.tsx";
import type { ViewProps } from "./SoilControls.tsx";

export function FileInput({ session, label, isForFolder }: { session: Session; label: string; isForFolder?: boolean }) {
  const open = (input: HTMLInputElement) => {
    const files = chosenFiles(input);
    if (files.length > 0) void session.openFiles(files).then(() => (input.value = ""));
  };
  return (
    <label class="copyable">
      {label}
      <input
        type="file"
        multiple
        {...(isForFolder && { webkitdirectory: true })}
        onChange={(event) => open(event.currentTarget)}
      />
    </label>
  );
}

const brushesIn = (t: Texts) => ({ none: t.noTool, lens: t.paintLens, barrier: t.paintBarrier });

function Tools({ session, scenario }: ViewProps) {
  const t = useTexts();
  const [{ kind, size, name }, setChoice] = useState({ kind: "none", size: 0.03, name: "inlet" });
  useEffect(() => {
    const tool = { lens: { size, factor: 100 }, barrier: { size, factor: 0.001 }, pick: { size, name } }[kind];
    session.update(tool ? { tool, view: "soil" } : { tool });
    return () => session.update({ tool: undefined });
  }, [kind, size, name]);
  const remover = (label: string, path: Path, lastOnly: boolean) => {
    const draft = session.draft ?? scenario;
    const present = valueAt(draft, path) as unknown[] | undefined;
    const remove = () => session.edit(withValue(draft, path, lastOnly ? present?.slice(0, -1) : undefined));
    return (
      present && (
        <button type="button" onClick={remove}>
          {label}
        </button>
      )
    );
  };
  const removeTrend = () =>
    session.change((legible) => {
      const { scenario = legible, logMean = 0 } = withoutTrend(legible) ?? {};
      session.notice = (t) => t.trendRemoved({ mean: t.exact(logMean) });
      return scenario;
    });
  return (
    <details open>
      <summary>{t.changeTheGround}</summary>
      <Choice<string>
        label={t.tool}
        value={kind}
        options={isRagged(scenario) ? { ...brushesIn(t), pick: t.pickABoundary } : brushesIn(t)}
        onChange={(to) => setChoice({ kind: to, size, name })}
      />
      {kind === "pick" && (
        <Entry label={t.itsName} value={name} onChange={(to) => setChoice({ kind, size, name: to })} />
      )}
      {kind !== "none" && (
        <Slider
          label={t.brushSize}
          value={size}
          range={[0.01, 0.15]}
          step={0.01}
          onInput={(to) => setChoice({ kind, size: to, name })}
        />
      )}
      {kind === "pick" && <p class="note">{t.aboutPicks}</p>}
      <div class="row">
        {remover(t.undoAStroke, ["permeability", "strokes"], true)}
        {remover(t.undoAPick, ["domain", "picks"], true)}
        {!!valueAt(session.draft, ["permeability", "trend"]) && (
          <button type="button" onClick={removeTrend}>
            {t.removeTheTrend}
          </button>
        )}
        {remover(t.removeTheBoreholes, ["permeability", "boreholes"], false)}
        <PlaceGauge session={session} />
        {remover(t.removeTheMeasurements, ["measurements"], false)}
      </div>
    </details>
  );
}

const formatsIn = (t: Texts) => ({ vtu: "VTU", pvd: t.vtuSeries, npy: "NPY", csv: "CSV" });

function Exports({ session, scenario }: ViewProps) {
  const t = useTexts();
  const level = session.levelOr(finestPictureLevel(scenario));
  const save = async (ending: string) => {
    const files = await exportSolution(session.text, level, session.sample, `soil.${ending}`);
    // Stored, not compressed, since that would hold up the page.
    if (ending === "pvd") download("soil", "zip", new Blob([zipSync(Object.fromEntries(files), { level: 0 })]));
    else download("soil", ending, new Blob([files[0][1]]));
  };
  const report = (error: unknown) => session.update({ notice: (t) => t.fieldsNotSaved({ why: messageOf(error) }) });
  return (
    <details open>
      <summary>{t.saveFields({ sample: session.sample, level })}</summary>
      <div class="row">
        {Object.entries(formatsIn(t)).map(([ending, name]) => (
          <button key={ending} type="button" onClick={() => void save(ending).catch(report)}>
            {name}
          </button>
        ))}
      </div>
    </details>
  );
}

export function Data(props: ViewProps) {
  const t = useTexts();
  const { session } = props;
  return (
    <>
      <FileInput session={session} label={t.openData} />
      <FileInput session={session} label={t.openModel} isForFolder />
      <p class="note">{t.aboutFiles}</p>
      <Tools {...props} />
      <Exports {...props} />
    </>
  );
}
