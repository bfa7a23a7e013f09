// Controls for every part of the scenario.
import { useState } from "preact/hooks";
import { EstimatorSection } from "./estimate-sections.tsx";
import { FlowSection } from "./flow-section.tsx";
import { Form, type FormProps } from "./form.tsx";
import { JsonEditor } from "./JsonEditor.tsx";
import { OutputSection } from "./output-section.tsx";
import { PollutantSection } from "./pollutant-section.tsx";
import { DomainSection, SoilSection } from "./problem-sections.tsx";
import type { ViewProps } from "./SoilControls.tsx";

const SECTIONS = {
  Domain: DomainSection,
  Soil: SoilSection,
  Flow: FlowSection,
  Pollutant: PollutantSection,
  Outputs: OutputSection,
  Estimator: EstimatorSection,
  JSON: JsonEditor,
};

export function Setup({ session, scenario }: ViewProps) {
  const form: FormProps = { session, draft: session.draft ?? scenario, valid: scenario };
  const [open, setOpen] = useState<Record<string, boolean>>({ Soil: true });
  return (
    <Form.Provider value={form}>
      {Object.entries(SECTIONS).map(([name, Section]) => (
        <details
          key={name}
          open={open[name]}
          onToggle={({ currentTarget }) => setOpen((all) => ({ ...all, [name]: currentTarget.open }))}
        >
          <summary>{name}</summary>
          {open[name] && <Section {...form} />}
        </details>
      ))}
    </Form.Provider>
  );
}
