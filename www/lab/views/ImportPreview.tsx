// What a file holds, as a picture and in words.
import { useMemo } from "preact/hooks";
import type { Variogram } from "../../runtime/imports.ts";
import { useTexts } from "../context.ts";
import { Field } from "../draw/Field.tsx";
import { groundPainter } from "../draw/ground-painter.ts";
import { Plot } from "../draw/Plot.tsx";
import { inPageWords } from "../state/field-names.ts";
import type { Preview } from "../state/drop.ts";

function VariogramPlot({ fit, lags, curve }: Variogram) {
  const t = useTexts();
  const measured = lags.map((lag) => [lag.distance, lag.semivariance]);
  const [furthest, highest] = [0, 1].map((k) => Math.max(...[...measured, ...curve].map((point) => point[k])));
  return (
    <Plot
      title={t.variogramTitle}
      description={t.variogramDescription}
      x={{ label: t.distance, range: [0, furthest] }}
      y={{ label: t.semivariance, range: [0, 1.1 * highest] }}
      series={[
        { label: t.pairsOfBoreholes, kind: "ring", tone: "main", points: measured },
        {
          label: fit.is_conclusive ? t.mostLikelyModel : t.inconclusiveModel,
          kind: fit.is_conclusive ? "line" : "dashed",
          tone: "rival",
          points: curve,
        },
      ]}
      note={t.variogramNote}
    />
  );
}

export function ImportPreview({ preview, busy }: { preview: Preview; busy: boolean }) {
  const t = useTexts();
  const { scenario, accounts, variogram, purpose } = preview;
  const { painter, aspect } = useMemo(() => groundPainter(scenario, t, purpose), [scenario, t]);
  const headings = { doubts: t.check, read: t.read, unused: t.notUsed, changes: t.changes };
  const entries = (key: keyof typeof headings) =>
    accounts.flatMap(([name, account]) =>
      account[key].map((item) => (accounts.length > 1 ? `${name}: ` : "") + inPageWords(item, t)),
    );
  return (
    <div class={busy ? "preview outdated" : "preview"}>
      <div class="single" style={{ "--aspect": aspect }}>
        <Field title={t.groundTitle} description={t.groundDescription} aspect={aspect} painter={painter} />
      </div>
      {variogram && <VariogramPlot {...variogram} />}
      <dl class="account">
        {(Object.keys(headings) as (keyof typeof headings)[]).map(
          (key) =>
            entries(key).length > 0 && (
              <div key={key} class={key}>
                <dt>{headings[key]}</dt>
                {entries(key).map((item, index) => (
                  <dd key={index} lang="en">
                    {item}
                  </dd>
                ))}
              </div>
            ),
        )}
      </dl>
    </div>
  );
}
