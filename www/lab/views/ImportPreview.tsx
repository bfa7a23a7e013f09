// What a file holds, as a picture and in words.
import { useMemo } from "preact/hooks";
import type { Variogram } from "../../runtime/imports.ts";
import { Field } from "../draw/Field.tsx";
import { groundPainter } from "../draw/ground-painter.ts";
import { Plot } from "../draw/Plot.tsx";
import type { Preview } from "../files/open.ts";

const HEADINGS = { doubts: "Check", read: "Read", unused: "Not used", changes: "Changes" } as const;

function VariogramPlot({ fit, lags, curve }: Variogram) {
  const measured = lags.map((lag) => [lag.distance, lag.semivariance]);
  const [furthest, highest] = [0, 1].map((k) => Math.max(...[...measured, ...curve].map((point) => point[k])));
  return (
    <Plot
      title="Variogram of ln κ"
      description="Half the mean squared difference between two boreholes against their distance, and the fitted model."
      x={{ label: "distance", range: [0, furthest] }}
      y={{ label: "semivariance", range: [0, 1.1 * highest] }}
      series={[
        { label: "pairs of boreholes", kind: "ring", tone: "main", points: measured },
        {
          label: fit.is_conclusive ? "most likely model" : "most likely, but the data cannot tell",
          kind: fit.is_conclusive ? "line" : "dashed",
          tone: "rival",
          points: curve,
        },
      ]}
      note="The model is fitted to the values, not to these rings. If it misses them by far, try another covariance under Set up → Soil."
    />
  );
}

export function ImportPreview({ preview, busy }: { preview: Preview; busy: boolean }) {
  const { scenario, account, variogram } = preview;
  const { painter, aspect } = useMemo(() => groundPainter(scenario), [scenario]);
  return (
    <div class={busy ? "preview outdated" : "preview"}>
      <div class="single" style={{ "--aspect": aspect }}>
        <Field
          title="The ground with this file"
          description="The domain, with any raster and boreholes coloured by permeability."
          aspect={aspect}
          painter={painter}
        />
      </div>
      {variogram && <VariogramPlot {...variogram} />}
      <dl class="account">
        {(Object.keys(HEADINGS) as (keyof typeof HEADINGS)[]).map(
          (key) =>
            account[key].length > 0 && (
              <div key={key} class={key}>
                <dt>{HEADINGS[key]}</dt>
                {account[key].map((item, index) => (
                  <dd key={index}>{item}</dd>
                ))}
              </div>
            ),
        )}
      </dl>
    </div>
  );
}
