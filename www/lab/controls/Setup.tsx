// Controls for every part of the scenario.
import type { FunctionComponent } from "preact";
import { useState } from "preact/hooks";
import type { Texts } from "../../languages/texts.ts";
import { useTexts } from "../context.ts";
import { EstimatorSection } from "./estimate-sections.tsx";
import { FlowSection } from "./flow-section.tsx";
import { Form, type FormProps } from "./form.tsx";
import { JsonEditor } from "./JsonEditor.tsx";
import { OutputSection } from "./output-section.tsx";
import { PollutantSection } from "./pollutant-section.tsx";
import { DomainSection, SoilSection } from "./problem-sections.tsx";
import type { ViewProps } from "./SoilControls.tsx";

const sectionsIn = (t: Texts): [string, FunctionComponent<FormProps>][] => [
  [t.domain, DomainSection],
  [t.soil, SoilSection],
  [t.flow, FlowSection],
  [t.pollutant, PollutantSection],
  [t.outputs, OutputSection],
  [t.estimator, EstimatorSection],
  ["JSON", JsonEditor],
];

export function Setup({ session, scenario }: ViewProps) {
  const t = useTexts();
  const form: FormProps = { session, draft: session.draft ?? scenario, valid: scenario };
  const [open, setOpen] = useState<Record<number, boolean>>({ 1: true });
  return (
    <Form.Provider value={form}>
      {sectionsIn(t).map(([name, Section], k) => (
        <details
          key={k}
          open={open[k]}
          onToggle={({ currentTarget }) => setOpen((all) => ({ ...all, [k]: currentTarget.open }))}
        >
          <summary>{name}</summary>
          {open[k] && <Section {...form} />}
        </details>
      ))}
    </Form.Provider>
  );
}
