// Controls for every part of the scenario.
import type { FunctionComponent } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Texts } from "../../languages/texts.ts";
import { useTexts } from "../context.ts";
import { faultsIn, isWithin } from "../state/field-names.ts";
import { EstimatorSection } from "./estimate-sections.tsx";
import { FlowSection } from "./flow-section.tsx";
import { Form, type FormProps, formOf } from "./form.tsx";
import { JsonEditor } from "./JsonEditor.tsx";
import { MeasurementSection } from "./measurement-section.tsx";
import { OutputSection } from "./output-section.tsx";
import { PollutantSection } from "./pollutant-section.tsx";
import { DomainSection, SoilSection } from "./problem-sections.tsx";
import type { ViewProps } from "./SoilControls.tsx";
import { UncertainSection } from "./uncertain-section.tsx";

/** Each with the parts of the scenario that it sets. */
const sectionsIn = (t: Texts): [string, FunctionComponent<FormProps>, string[]][] => [
  [t.domain, DomainSection, ["title", "units", "domain"]],
  [t.soil, SoilSection, ["permeability"]],
  [t.flow, FlowSection, ["flow"]],
  [t.pollutant, PollutantSection, ["transport"]],
  [t.uncertainInputs, UncertainSection, ["uncertain", "outputs.sensitivity"]],
  [t.measurements, MeasurementSection, ["measurements", "conditioning"]],
  [t.outputs, OutputSection, ["quantity", "outputs"]],
  [t.estimator, EstimatorSection, ["estimator"]],
  ["JSON", JsonEditor, []],
];

export function Setup({ session, scenario }: ViewProps) {
  const t = useTexts();
  const form = formOf(session, scenario);
  const [open, setOpen] = useState<Record<number, boolean>>({ 1: true });
  const faults = session.work.present?.typed ? [] : faultsIn(session.problem?.message);
  const atFault = sectionsIn(t).flatMap(([, , parts], k) =>
    parts.some((part) => faults.some(({ field }) => isWithin(field, part))) ? k : [],
  );
  useEffect(
    () => setOpen((all) => ({ ...all, ...Object.fromEntries(atFault.map((k) => [k, true])) })),
    [atFault.join()],
  );
  return (
    <Form.Provider value={form}>
      {sectionsIn(t).map(([name, Section], k) => (
        <details
          key={k}
          open={open[k]}
          onToggle={({ currentTarget }) => setOpen((all) => ({ ...all, [k]: currentTarget.open }))}
        >
          <summary class={atFault.includes(k) ? "at-fault" : undefined}>{name}</summary>
          {open[k] && <Section {...form} />}
        </details>
      ))}
    </Form.Provider>
  );
}
