// The short explanation beside each view.
import formulas from "inline:formulas";
import type { ComponentChildren } from "preact";
import { useContext } from "preact/hooks";
import { fileAddress } from "../../runtime/home.ts";
import { Shown } from "../context.ts";
import type { View } from "../state/session.ts";

/** The markup is made by the build from our own TeX. */
function Formula({ name }: { name: keyof typeof formulas }) {
  return <div class="formula" dangerouslySetInnerHTML={{ __html: formulas[name] }} />;
}

const TEXTS: Record<View, [docs: string, text: (reacts?: boolean) => ComponentChildren]> = {
  soil: [
    "method.html#the-problem",
    (reacts) => (
      <>
        <p>
          Nobody knows the soil’s permeability <i>κ</i>, so we draw one at random. Water finds the pale, sandy paths and
          carries the pollutant <i>ρ</i> along:
        </p>
        <Formula name="darcy" />
        {reacts && (
          <>
            <p>
              Here dispersion <i>D</i> may also spread it, sorption <i>R</i> hold it back, and decay <i>λ</i> remove it:
            </p>
            <Formula name="dispersion" />
          </>
        )}
        <p>
          Another soil gives another result <i>Q</i>. We want its average over all soils, and that takes thousands of
          solves.
        </p>
      </>
    ),
  ],
  levels: [
    "method.html#levels",
    () => (
      <>
        <p>
          Each level halves the mesh and costs about five times as much. On the <em>same</em> soil, two levels nearly
          agree: the dots hug the diagonal.
        </p>
        <Formula name="correction" />
        <p>What varies little needs few samples. So the dear fine mesh is needed only for a small correction.</p>
      </>
    ),
  ],
  estimate: [
    "method.html#the-estimator",
    () => (
      <>
        <p>
          Multilevel Monte Carlo (MLMC) averages many cheap samples on the coarsest level, and adds the mean correction
          from each finer one:
        </p>
        <Formula name="telescope" />
        <p>
          More samples shrink the sampling error, and more levels shrink the bias. The run ends when both fit the
          target.
        </p>
        <Formula name="error" />
      </>
    ),
  ],
  answer: [
    "results.html",
    () => (
      <>
        <p>
          The same samples give more than a mean. Every pixel, every point of the curve and every probability is an
          expectation too:
        </p>
        <Formula name="law" />
        <p>
          The <em>spread</em> between soils is real and stays. The <em>error</em> of our estimate shrinks as the run
          goes on.
        </p>
      </>
    ),
  ],
};

export function Explanation({ view, reacts }: { view: View; reacts?: boolean }) {
  if (!useContext(Shown)("explanation")) return null;
  const [page, text] = TEXTS[view];
  const docs = fileAddress(`docs/${page}`);
  return (
    <div class="explanation">
      {text(reacts)}
      {docs && (
        <a class="no-print" href={docs} target="_blank" rel="noreferrer">
          Read more in the manual
        </a>
      )}
    </div>
  );
}
