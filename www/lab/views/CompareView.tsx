// How the answer changes with the scenario: against a pinned result, and along one parameter.
import { useContext } from "preact/hooks";
import { Shown, useTexts } from "../context.ts";
import { ToleranceControls } from "../controls/RunControls.tsx";
import { SeedControl, SoilSliders, type ViewProps } from "../controls/SoilControls.tsx";
import { Comparison } from "./Comparison.tsx";
import { Headline } from "./Headline.tsx";
import { Layout } from "./Layout.tsx";

export function CompareView(props: ViewProps) {
  const t = useTexts();
  const {
    pinned,
    estimation: { result, phase, error },
  } = props.session;
  const canPin = useContext(Shown)("pin");
  const controls = (
    <>
      <SoilSliders {...props} />
      <ToleranceControls {...props} />
      <SeedControl {...props} />
    </>
  );
  const differs =
    pinned && result && phase === "done" && (result.estimate !== pinned.estimate || result.seed !== pinned.seed);
  const more = <>{differs && <Comparison pinned={pinned} present={result} />}</>;
  return (
    <Layout view="compare" controls={controls} more={more} error={error}>
      <Headline {...props} />
      {!pinned && canPin && <p class="message no-print">{t.howToCompare}</p>}
    </Layout>
  );
}
