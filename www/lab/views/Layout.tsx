// A view's pictures, with its controls and explanation beside them.
import type { ComponentChildren } from "preact";
import { useContext } from "preact/hooks";
import { Shown } from "../context.ts";
import type { View } from "../state/session.ts";
import { Explanation } from "./Explanation.tsx";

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
  return (
    <div class={`view ${view}-view`}>
      <div class="stage">
        {error && (
          <p class="message error" role="alert">
            {error}
          </p>
        )}
        {children}
      </div>
      <div class="margin">
        <div class="controls no-print">{controls}</div>
        {useContext(Shown)("explanation") && <Explanation view={view} reacts={reacts} />}
      </div>
      {more && <div class="stage more">{more}</div>}
    </div>
  );
}
