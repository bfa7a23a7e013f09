// Multigrid methods racing on one soil, and an error being smoothed.
import { useState } from "preact/hooks";
import { useTexts } from "../lab/context.ts";
import { Choice, Toggle } from "../lab/controls/inputs.tsx";
import { Plot, type Series } from "../lab/draw/Plot.tsx";
import { DataTable } from "../lab/views/DataTable.tsx";
import type { Texts } from "../languages/texts.ts";
import { mediumLabelsIn, MediumControls, MoreSettings, useFrames } from "./controls.tsx";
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

const operatorsIn = (t: Texts) => ({
  MGA: t.arithmetic,
  MGG: t.geometric,
  MGK: "King",
  MGM: "Migdal–K.",
  GAP: "Galerkin",
  CN: t.cellProblems,
});
const TRANSFERS = ["ST", "M1", "M2", "CP"];
const TONES: Series["tone"][] = ["main", "rival", "green", "purple", "gold", "muted"];
const stepsIn = (t: Texts) => [t.smoothed, t.corrected, t.smoothedAgain];

function MethodPicker({ settings, set }: ControlProps) {
  const t = useTexts();
  const chosen = String(settings.method).split(",");
  // The race keeps one method at least, and drops the oldest when the colours run out.
  const pick = (method: string, on: boolean) => {
    const methods = on ? [...chosen, method].slice(-TONES.length) : chosen.filter((other) => other !== method);
    set({ method: methods.join() || method });
  };
  return (
    <fieldset class="methods">
      <legend>{t.coarseOperatorAndTransfer}</legend>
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
          {Object.entries(operatorsIn(t)).map(([operator, meaning]) => (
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

function rateText({ rate, diverged, unfinished, rates }: Method, t: Texts): string {
  if (rate === null) return t.diverged;
  const remark = (word: string, count: number) =>
    count === 0 ? "" : `, ${rates.length > 1 ? t.onSomeSoils({ word, count, all: rates.length }) : word}`;
  return t.figure(rate, 2) + remark(t.diverged, diverged) + remark(t.unfinished, unfinished);
}

function Race({ methods }: Pick<Report, "methods">) {
  const t = useTexts();
  const plot = (title: string, label: string, x: (method: Method, cycle: number) => number, note: string) => (
    <Plot
      title={title}
      description={t.residualDescription({ label })}
      note={note}
      x={{ label }}
      y={{ label: t.residual, logarithmic: true }}
      height={280}
      series={methods.map((method, k) => ({
        kind: "line",
        tone: TONES[k % TONES.length],
        label: method.method + (method.rates[0] === null ? ` (${t.diverged})` : ""),
        points: method.residuals.map((residual, cycle) => [x(method, cycle), residual ?? NaN]),
      }))}
    />
  );
  const milliseconds = ({ setup_seconds, cycle_seconds }: Method, cycle: number) =>
    1000 * (setup_seconds + cycle * cycle_seconds);
  return (
    <div class="columns">
      {plot(t.raceInCycles, t.cyclesWord, (_, cycle) => cycle, t.raceEnds)}
      {plot(t.raceInTime, t.milliseconds, milliseconds, t.raceStarts)}
    </div>
  );
}

function Results({ report: { soil, methods }, provenance, awake }: ResultProps<Report>) {
  const t = useTexts();
  const [name, setName] = useState<string>();
  const shown = methods.find(({ method }) => method === name) ?? methods[0];
  const { frame, scrubber } = useFrames(shown.errors.length, awake);
  const step =
    frame === 0 ? t.waveWithNoise : t.cycleStep({ cycle: Math.ceil(frame / 3), step: stepsIn(t)[(frame - 1) % 3] });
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
          title={t.theSoil}
          description={t.flowDirection}
          label={t.permeabilityWord}
          kind="soil"
          image={soil}
        />
        <ImageField
          title={t.theError}
          description={t.errorDescription({ method: shown.method, step })}
          label={t.rescaledEachStep}
          kind="signed"
          image={shown.errors[frame]}
        />
      </div>
      <div class="columns">
        <Choice
          label={t.showErrorOf}
          value={shown.method}
          options={methods.map(({ method }): [string, string] => [method, method])}
          onChange={setName}
        />
        {scrubber(t.step, step)}
      </div>
      <Race methods={methods} />
      <DataTable
        result={provenance}
        data={{
          title: t.ratesTitle,
          header: [t.method, t.rate, t.diverged, t.cycles, t.setUpSeconds, t.alongTheFlow, t.acrossIt, t.offDiagonal],
          rows: methods.map((method) => [
            method.method,
            method.rate,
            method.diverged,
            ...Object.values(figures(method)),
          ]),
        }}
        header={[t.method, t.rate, t.cycles, t.setUpMs, t.alongTheFlow, t.acrossIt]}
        rows={methods.map((method) => {
          const { cycles, setup_seconds, xx, yy } = figures(method);
          return [
            method.method,
            rateText(method, t),
            String(Math.round(cycles)),
            String(Math.round(1000 * setup_seconds)),
            t.figure(xx),
            t.figure(yy),
          ];
        })}
      />
    </>
  );
}

function Controls(props: ControlProps) {
  const t = useTexts();
  return (
    <>
      <MediumControls {...props} />
      <MethodPicker {...props} />
      <MoreSettings {...props} labels={mediumLabelsIn(t)} />
    </>
  );
}

export const multigrid: StudyView<Report> = {
  defaults: { method: "GAP-ST,GAP-M1,CN-CP,MG-RS", variance: 2, level: 7, samples: 1, modes: 1000 },
  Controls,
  Results,
};
