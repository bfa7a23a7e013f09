// A soil coarsening scale by scale, and what each rule does to the flux.
import { useState } from "preact/hooks";
import { Choice } from "../lab/controls/inputs.tsx";
import { figure } from "../lab/draw/format.ts";
import { Plot, type Series } from "../lab/draw/Plot.tsx";
import { DataTable } from "../lab/views/DataTable.tsx";
import { MEDIUM_LABELS, MediumControls, MoreSettings, useFrames } from "./controls.tsx";
import { type Image, ImageField } from "./ImageField.tsx";
import type { ResultProps, StudyView } from "./view.ts";

interface Scale {
  width: number;
  squared_flux_error: number;
  permeability: number[][];
}

interface Report {
  rules: { rule: string; samples: number; scales: Scale[]; images: Image[] }[];
  theory: { width: number; permeability: number }[] | null;
}

const NAMES: Record<string, string> = {
  "direct-nzf": "cell problems",
  "iterated-nzf": "cell problems, iterated",
  "direct-zero": "cell problems, fixed rim",
  "iterated-zero": "cell problems, fixed rim, iterated",
  arithmetic: "arithmetic",
  geometric: "geometric",
  harmonic: "harmonic",
  king: "King",
  "migdal-kadanoff": "Migdal–Kadanoff",
};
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
        label: NAMES[rule],
        points: scales.map((scale, k) => [2 ** k, value(scale)]),
      }));
  const curve = theory?.map(({ permeability }, k) => [2 ** k, permeability]);
  const [x, blocks] = [{ label: "block width, in squares", logarithmic: true }, chosen.scales.map((_, k) => block(k))];
  return (
    <>
      <div class="maps">
        <ImageField
          title="The soil"
          description="The permeability of the fine soil."
          label="permeability"
          kind="soil"
          image={fine}
        />
        <ImageField
          title={`Blocks of ${2 ** frame}`}
          description={`The same soil in blocks of ${block(frame)} squares. Rule: ${NAMES[chosen.rule]}.`}
          label="along the flow"
          kind="soil"
          image={chosen.images[frame]}
          range={fine.range}
        />
      </div>
      <div class="columns">
        <Choice
          label="Rule"
          value={chosen.rule}
          options={rules.map(({ rule }) => [rule, NAMES[rule]])}
          onChange={setName}
        />
        {scrubber("Block", block(frame))}
      </div>
      <div class="columns">
        <Plot
          title="What it does to the flux"
          description="The error in the flux against the block width, by rule. The table below has the values."
          note={`Root mean square over ${chosen.samples === 1 ? "one soil" : `${chosen.samples} soils`}. Exact values are left out.`}
          x={x}
          y={{ label: "error in %", logarithmic: true }}
          height={280}
          series={lines((scale) => (percent(scale) > EXACT_PERCENT ? percent(scale) : NaN))}
        />
        <Plot
          title="The effective permeability"
          description="The mean permeability along the flow against the block width, by rule."
          note={curve && "In theory it falls from the arithmetic mean to the geometric one, which is 1."}
          x={x}
          y={{ label: "mean along the flow" }}
          height={280}
          series={[
            ...lines((scale) => scale.permeability[0][0]),
            ...(curve ? [{ kind: "dashed", tone: "muted", label: "theory", points: curve } satisfies Series] : []),
          ]}
        />
      </div>
      <DataTable
        result={provenance}
        table={{
          title: "The error in the flux, in %",
          header: ["rule", ...blocks.slice(1)].map((text) => text.replace("×", "x")),
          rows: rules.map(({ rule, scales }) => [rule, ...scales.slice(1).map(percent)]),
        }}
        header={["Rule", ...blocks.slice(1)]}
        rows={rules.map(({ rule, scales }) => [
          NAMES[rule],
          ...scales.slice(1).map((scale) => (percent(scale) > EXACT_PERCENT ? figure(percent(scale), 2) : "exact")),
        ])}
      />
    </>
  );
}

export const upscaling: StudyView<Report> = {
  defaults: { level: 6, samples: 4, modes: 1000 },
  Controls: (props) => (
    <>
      <MediumControls {...props} />
      <MoreSettings {...props} labels={MEDIUM_LABELS} />
    </>
  ),
  Results,
};
