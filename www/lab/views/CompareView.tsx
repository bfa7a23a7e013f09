// How the answer changes with the scenario: against a pinned result, and along one parameter.
import { useContext } from "preact/hooks";
import { Shown, useTexts } from "../context.ts";
import { ToleranceControls } from "../controls/RunControls.tsx";
import { SeedControl, SoilSliders, type ViewProps } from "../controls/SoilControls.tsx";
import { areSameRun } from "../state/comparison.ts";
import { Comparison } from "./Comparison.tsx";
import { Headline } from "./Headline.tsx";
import { Layout } from "./Layout.tsx";
import { SweepPanel } from "./SweepPanel.tsx";

export function CompareView(props: ViewProps) {
  const t = useTexts();
  const {
    pinned,
    estimation: { result, phase, error },
  } = props.session;
  const shown = useContext(Shown);
  const controls = (
    <>
      <SoilSliders {...props} />
      <ToleranceControls {...props} />
      <SeedControl {...props} />
    </>
  );
  const differs = pinned && result && phase === "done" && !areSameRun(pinned, result);
  const more = (
    <>
      {differs && <Comparison pinned={pinned} present={result} pairing={props.session.pairing} />}
      {shown("sweep") && <SweepPanel {...props} />}
    </>
  );
  return (
    <Layout view="compare" controls={controls} more={more} error={error}>
      <Headline {...props} />
      {!pinned && shown("pin") && <p class="message no-print">{t.howToCompare}</p>}
    </Layout>
  );
}
