// What surrounds every study: its controls, the state of its run, and the way to repeat it.
import { useContext } from "preact/hooks";
import type { StudyResult } from "../element/types.ts";
import { Shown, useTexts } from "../lab/context.ts";
import { download } from "../lab/files/download.ts";
import { warningsOf } from "../lab/state/names.ts";
import type { Message, Texts } from "../languages/texts.ts";
import type { RunResult } from "../runtime/results.ts";
import { multigrid } from "./Multigrid.tsx";
import { perturbed } from "./Perturbed.tsx";
import { randomFlux } from "./RandomFlux.tsx";
import type { Settings } from "./runner.ts";
import { commandFor } from "./settings.ts";
import { upscaling } from "./Upscaling.tsx";
import type { ControlProps, StudyView } from "./view.ts";

/** A report comes from the study of its own name, so it has the fields that the view reads. */
export const VIEWS = { upscaling, multigrid, perturbed, "random-flux": randomFlux } as Record<
  string,
  unknown
> as Record<string, StudyView<unknown>>;

export interface StudyState {
  name: string;
  /** The settings that differ from the command's defaults, and all of them. */
  given: Settings;
  settings?: StudyResult["settings"];
  phase: "running" | "paused" | "done" | "failed";
  /** Of the present round. */
  share: number;
  report?: StudyResult;
  /** Whether the report belongs to earlier settings. */
  outdated: boolean;
  error?: string;
  notice?: Message;
  awake: boolean;
}

type Props = StudyState & Omit<ControlProps, "settings"> & { pause: () => void; resume: () => void };

const statusIn = (t: Texts) => ({ running: t.working, paused: t.pausedUnfinished, done: t.finished, failed: t.failed });

function RunBar({ phase, share, report, name, given, pause, resume }: Props) {
  const t = useTexts();
  const save = () => download(name, "json", JSON.stringify(report));
  return (
    <div class="study-run no-print">
      <progress aria-label={t.progress} value={phase === "done" ? 1 : share} />
      <div class="row">
        <span class="note" role="status" data-phase={phase}>
          {statusIn(t)[phase]}
        </span>
        {phase !== "failed" && (
          <button type="button" class="quiet" onClick={{ running: pause, paused: resume, done: save }[phase]}>
            {{ running: t.pause, paused: t.resume, done: t.saveTheResult }[phase]}
          </button>
        )}
      </div>
      {phase === "done" && <code class="note">{commandFor(name, given)}</code>}
    </div>
  );
}

export function StudyFigure(props: Props) {
  const t = useTexts();
  const { name, settings, report, outdated, error, notice, awake, reset } = props;
  const view = Object.hasOwn(VIEWS, name) ? VIEWS[name] : undefined;
  const hasControls = useContext(Shown)("run");
  const warnings =
    !outdated && report?.warnings ? warningsOf(report as StudyResult & Pick<RunResult, "warnings" | "phrases">, t) : [];
  return (
    <>
      {notice && (
        <p class="message" role="status">
          {notice(t)}
        </p>
      )}
      {error && (
        <p class="message error" role="alert">
          {error}{" "}
          <button type="button" class="quiet" onClick={() => reset({})}>
            {t.startAfresh}
          </button>
        </p>
      )}
      <div class={["view study", outdated && "outdated", hasControls && "with-margin"].filter(Boolean).join(" ")}>
        <div class="margin">
          {hasControls && view && settings && (
            <div class="controls no-print">
              <view.Controls {...props} settings={settings} />
            </div>
          )}
          <RunBar {...props} />
        </div>
        <div class="stage">
          {warnings.map((warning) => (
            <p key={warning} class="message warning" role="status">
              {warning}
            </p>
          ))}
          {view && report ? (
            <view.Results
              report={report}
              provenance={{ seepage: report.seepage, seed: Number(report.settings.seed) }}
              awake={awake}
            />
          ) : (
            !error && <p class="placeholder">{t.firstResults}</p>
          )}
        </div>
      </div>
    </>
  );
}
