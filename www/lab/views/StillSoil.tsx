// One soil as a still picture, under its scenario's marks.
import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import type { Picture } from "../../runtime/picture.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import { Field } from "../draw/Field.tsx";
import { soilPainter } from "../draw/painters.ts";
import { Annotations } from "../scene/marks.tsx";
import { aspectOf } from "../state/scenario-tools.ts";

interface Props {
  scenario: Scenario;
  title: string;
  note: string;
  picture?: Picture;
  /** What is drawn over the permeability. */
  shows: "nothing" | "flow" | "plume";
  children?: ComponentChildren;
}

export function StillSoil({ scenario, title, note, picture, shows, children }: Props) {
  const t = useTexts();
  const painter = useMemo(() => {
    if (!picture) return undefined;
    const streamlines = shows !== "nothing";
    const whole = soilPainter(
      scenario,
      picture,
      { background: "permeability", streamlines, mesh: false, isAnnotated: true },
      t,
    );
    return shows === "plume" ? whole : { ...whole, foreground: undefined, scales: whole.scales.slice(0, 1) };
  }, [picture, t]);
  return (
    <Field
      title={title}
      note={note}
      description={`${title}. ${note}`}
      aspect={aspectOf(scenario)}
      painter={painter}
      busy={!picture}
      annotate={(size) => <Annotations scenario={scenario} size={size} />}
    >
      {children}
    </Field>
  );
}
