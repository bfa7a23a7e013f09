// A soil coarsening scale by scale, and what each rule does to the flux.
import { useState } from "preact/hooks";
import { useTexts } from "../lab/context.ts";
import { Choice } from "../lab/controls/inputs.tsx";
import { Plot, type Series } from "../lab/draw/Plot.tsx";
import { DataTable } from "../lab/views/DataTable.tsx";
import type { Texts } from "../languages/texts.ts";
import { mediumLabelsIn, MediumControls, MoreSettings, useFrames } from "./controls.tsx";
import { type Image, ImageField } from "./ImageField.tsx";
import type { ControlProps, ResultProps, StudyView } from "./view.ts";

interface Scale {
  width: number;
  squared_flux_error: number;
  permeability: number[][];
}

interface Report {
  rules: { rule: string; samples: number; scales: Scale[]; images: Image[] }[];
  theory: { width: number; permeability: number }[] | null;
}

const namesIn = (t: Texts): Record<string, string> => ({
  "direct-nzf": t.cellProblems,
  "iterated-nzf": t.cellProblemsIterated,
  "direct-zero": t.fixedRim,
  "iterated-zero": t.fixedRimIterated,
  arithmetic: t.arithmetic,
  geometric: t.geometric,
  harmonic: t.harmonic,
  king: "King",
  "migdal-kadanoff": "Migdal–Kadanoff",
});
/** These are always plotted. The chosen rule joins them. */
const TONES: Record<string, Series["tone"] | undefined> = {
  "direct-nzf": "main",
  arithmetic: "rival",
  geometric: "green",
  harmonic: "purple",
};
/** Smaller errors are rounding, and would stretch the plot. */
const EXACT_PERCENT = 1e-6;

const percent = ({ squared_flux_error }: Scale) => 100 * Math.sqrt(squared_flux_error);

function Results({ report: { rules, theory }, provenance, awake }: ResultProps<Report>) {
  const t = useTexts();
  const [name, setName] = useState(rules[0].rule);
  const chosen = rules.find(({ rule }) => rule === name) ?? rules[0];
  const { frame, scrubber } = useFrames(chosen.scales.length, awake);
  const [fine, block] = [chosen.images[0], (scale: number) => `${2 ** scale} × ${2 ** scale}`];
  const lines = (value: (scale: Scale) => number): Series[] =>
    rules
      .filter(({ rule }) => TONES[rule] ?? rule === chosen.rule)
      .map(({ rule, scales }) => ({
        kind: "marked-line",
        tone: TONES[rule] ?? "gold",
        label: namesIn(t)[rule],
        points: scales.map((scale, k) => [2 ** k, value(scale)]),
      }));
  const curve = theory?.map(({ permeability }, k) => [2 ** k, permeability]);
  const [x, blocks] = [{ label: t.blockWidth, logarithmic: true }, chosen.scales.map((_, k) => block(k))];
  return (
    <>
      <div class="maps">
        <ImageField title={t.theSoil} description={t.fineSoil} label={t.permeabilityWord} kind="soil" image={fine} />
        <ImageField
          title={t.blocksOf({ width: 2 ** frame })}
          description={t.blocksDescription({ block: block(frame), rule: namesIn(t)[chosen.rule] })}
          label={t.alongFlowWord}
          kind="soil"
          image={chosen.images[frame]}
          range={fine.range}
        />
      </div>
      <div class="columns">
        <Choice
          label={t.rule}
          value={chosen.rule}
          options={rules.map(({ rule }): [string, string] => [rule, namesIn(t)[rule]])}
          onChange={setName}
        />
        {scrubber(t.block, block(frame))}
      </div>
      <div class="columns">
        <Plot
          title={t.fluxErrorTitle}
          description={t.fluxErrorDescription}
          note={`${chosen.samples === 1 ? t.overOneSoil : t.overSoils({ count: chosen.samples })} ${t.exactValuesAreLeftOut}`}
          x={x}
          y={{ label: t.errorInPercent, logarithmic: true }}
          height={280}
          series={lines((scale) => (percent(scale) > EXACT_PERCENT ? percent(scale) : NaN))}
        />
        <Plot
          title={t.theEffectivePermeability}
          description={t.effectiveDescription}
          note={curve && t.effectiveNote}
          x={x}
          y={{ label: t.meanAlongFlow }}
          height={280}
          series={[
            ...lines((scale) => scale.permeability[0][0]),
            ...(curve ? [{ kind: "dashed", tone: "muted", label: t.theory, points: curve } satisfies Series] : []),
          ]}
        />
      </div>
      <DataTable
        result={provenance}
        data={{
          title: t.fluxTableTitle,
          header: [t.rule, ...blocks.slice(1)].map((text) => text.replace("×", "x")),
          rows: rules.map(({ rule, scales }) => [namesIn(t)[rule], ...scales.slice(1).map(percent)]),
        }}
        header={[t.rule, ...blocks.slice(1)]}
        rows={rules.map(({ rule, scales }) => [
          namesIn(t)[rule],
          ...scales
            .slice(1)
            .map((scale) => (percent(scale) > EXACT_PERCENT ? t.figure(percent(scale), 2) : t.exactWord)),
        ])}
      />
    </>
  );
}

function Controls(props: ControlProps) {
  const t = useTexts();
  return (
    <>
      <MediumControls {...props} />
      <MoreSettings {...props} labels={mediumLabelsIn(t)} />
    </>
  );
}

export const upscaling: StudyView<Report> = {
  defaults: { level: 6, samples: 4, modes: 1000 },
  Controls,
  Results,
};
