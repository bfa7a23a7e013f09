// Multigrid methods racing on one soil, and an error being smoothed.
import { useState } from "preact/hooks";
import { Choice, Toggle } from "../lab/controls/inputs.tsx";
import { figure } from "../lab/draw/format.ts";
import { Plot, type Series } from "../lab/draw/Plot.tsx";
import { DataTable } from "../lab/views/DataTable.tsx";
import { MEDIUM_LABELS, MediumControls, MoreSettings, useFrames } from "./controls.tsx";
import { type Image, ImageField } from "./ImageField.tsx";
import type { ControlProps, ResultProps, StudyView } from "./view.ts";

interface Method {
  method: string;
  rate: number | null;
  diverged: number;
  unfinished: number;
  rates: (number | null)[];
  cycles: number;
  setup_seconds: number;
  cycle_seconds: number;
  effective: number[][];
  residuals: (number | null)[];
  errors: Image[];
}

interface Report {
  soil: Image;
  methods: Method[];
}

const OPERATORS = {
  MGA: "arithmetic",
  MGG: "geometric",
  MGK: "King",
  MGM: "Migdal–K.",
  GAP: "Galerkin",
  CN: "cell problems",
};
const TRANSFERS = ["ST", "M1", "M2", "CP"];
const TONES: Series["tone"][] = ["main", "rival", "green", "purple", "gold", "muted"];
const STEPS = ["smoothed", "corrected", "smoothed again"];

function MethodPicker({ settings, set }: ControlProps) {
  const chosen = String(settings.method).split(",");
  // The race keeps one method at least, and drops the oldest when the colours run out.
  const pick = (method: string, on: boolean) => {
    const methods = on ? [...chosen, method].slice(-TONES.length) : chosen.filter((other) => other !== method);
    set({ method: methods.join() || method });
  };
  return (
    <fieldset class="methods">
      <legend>Coarse operator and transfer</legend>
      <table>
        <thead>
          <tr>
            <td />
            {TRANSFERS.map((transfer) => (
              <th key={transfer} scope="col">
                {transfer}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {Object.entries(OPERATORS).map(([operator, meaning]) => (
            <tr key={operator}>
              <th scope="row">
                {operator} <span class="note">{meaning}</span>
              </th>
              {TRANSFERS.map((transfer) => `${operator}-${transfer}`).map((method) => (
                <td key={method}>
                  <input
                    type="checkbox"
                    aria-label={method}
                    checked={chosen.includes(method)}
                    onChange={(event) => pick(method, event.currentTarget.checked)}
                  />
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <div class="row">
        {["MG-RS", "MG-SC"].map((method) => (
          <Toggle key={method} label={method} checked={chosen.includes(method)} onChange={(on) => pick(method, on)} />
        ))}
      </div>
    </fieldset>
  );
}

function rateText({ rate, diverged, unfinished, rates }: Method): string {
  if (rate === null) return "diverged";
  const remark = (word: string, count: number) =>
    count === 0 ? "" : `, ${word}${rates.length > 1 ? ` on ${count} of ${rates.length}` : ""}`;
  return figure(rate, 2) + remark("diverged", diverged) + remark("unfinished", unfinished);
}

function Race({ methods }: Pick<Report, "methods">) {
  const plot = (title: string, label: string, x: (method: Method, cycle: number) => number, note: string) => (
    <Plot
      title={title}
      description={`The residual against ${label}, by method. The table below has the rates.`}
      note={note}
      x={{ label }}
      y={{ label: "residual", logarithmic: true }}
      height={280}
      series={methods.map((method, k) => ({
        kind: "line",
        tone: TONES[k % TONES.length],
        label: method.method + (method.rates[0] === null ? " (diverged)" : ""),
        points: method.residuals.map((residual, cycle) => [x(method, cycle), residual ?? NaN]),
      }))}
    />
  );
  const milliseconds = ({ setup_seconds, cycle_seconds }: Method, cycle: number) =>
    1000 * (setup_seconds + cycle * cycle_seconds);
  return (
    <div class="columns">
      {plot("The race in cycles", "cycles", (_, cycle) => cycle, "It ends at 10⁻¹⁰, or after 80 cycles.")}
      {plot("The race in time", "milliseconds", milliseconds, "Each line starts when its set-up is done.")}
    </div>
  );
}

function Results({ report: { soil, methods }, provenance, awake }: ResultProps<Report>) {
  const [name, setName] = useState<string>();
  const shown = methods.find(({ method }) => method === name) ?? methods[0];
  const { frame, scrubber } = useFrames(shown.errors.length, awake);
  const step = frame === 0 ? "a wave with noise" : `cycle ${Math.ceil(frame / 3)}, ${STEPS[(frame - 1) % 3]}`;
  const figures = ({ cycles, setup_seconds, effective: [[xx, xy], [, yy]] }: Method) => ({
    cycles,
    setup_seconds,
    xx,
    yy,
    xy,
  });
  return (
    <>
      <div class="maps">
        <ImageField
          title="The soil"
          description="The permeability. Water flows from left to right."
          label="permeability"
          kind="soil"
          image={soil}
        />
        <ImageField
          title="The error"
          description={`The error of ${shown.method}: ${step}. Smoothing leaves long waves, and the coarse grid removes them.`}
          label="rescaled each step"
          kind="signed"
          image={shown.errors[frame]}
        />
      </div>
      <div class="columns">
        <Choice
          label="Show the error of"
          value={shown.method}
          options={methods.map(({ method }) => [method, method])}
          onChange={setName}
        />
        {scrubber("Step", step)}
      </div>
      <Race methods={methods} />
      <DataTable
        result={provenance}
        table={{
          title: "Rates, and the permeability that the coarsest grid sees",
          header: ["method", "rate", "diverged", ...Object.keys(figures(shown))],
          rows: methods.map((method) => [
            method.method,
            method.rate,
            method.diverged,
            ...Object.values(figures(method)),
          ]),
        }}
        header={["Method", "Rate", "Cycles", "Set-up, ms", "Along the flow", "Across it"]}
        rows={methods.map((method) => {
          const { cycles, setup_seconds, xx, yy } = figures(method);
          return [
            method.method,
            rateText(method),
            Math.round(cycles),
            Math.round(1000 * setup_seconds),
            figure(xx),
            figure(yy),
          ];
        })}
      />
    </>
  );
}

export const multigrid: StudyView<Report> = {
  defaults: { method: "GAP-ST,GAP-M1,CN-CP,MG-RS", variance: 2, level: 7, samples: 1, modes: 1000 },
  Controls: (props) => (
    <>
      <MediumControls {...props} />
      <MethodPicker {...props} />
      <MoreSettings {...props} labels={MEDIUM_LABELS} />
    </>
  ),
  Results,
};
