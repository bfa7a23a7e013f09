// A view's pictures, with its controls and explanation beside them.
import type { ComponentChildren } from "preact";
import { useContext } from "preact/hooks";
import { type Control, Shown, useTexts } from "../context.ts";
import { inPageWords } from "../state/field-names.ts";
import type { View } from "../state/session.ts";
import { Explanation } from "./Explanation.tsx";

/** The controls that each view has in its margin. */
const IN_MARGIN: Record<View, Control[]> = {
  soil: ["variance", "length", "level", "layers", "seed"],
  levels: ["variance", "length", "level", "seed"],
  estimate: ["tolerance", "level", "seed"],
  answer: ["tolerance", "level", "seed"],
  compare: ["variance", "length", "tolerance", "level", "seed"],
};

interface Props {
  view: View;
  controls: ComponentChildren;
  /** What follows the controls on a narrow screen. */
  more?: ComponentChildren;
  error?: string;
  /** Whether the pollutant disperses, sorbs or decays. */
  reacts?: boolean;
  children: ComponentChildren;
}

export function Layout({ view, controls, more, error, reacts, children }: Props) {
  const [t, shown] = [useTexts(), useContext(Shown)];
  const hasMargin = shown("explanation") || IN_MARGIN[view].some((control) => shown(control));
  return (
    <div class={`view ${view}-view ${hasMargin ? "with-margin" : ""}`}>
      <div class="stage">
        {error && (
          <p class="message error" role="alert">
            {inPageWords(error, t)}
          </p>
        )}
        {children}
      </div>
      <div class="margin">
        <div class="controls no-print">{controls}</div>
        {shown("explanation") && <Explanation view={view} reacts={reacts} />}
      </div>
      {more && <div class="stage more">{more}</div>}
    </div>
  );
}
