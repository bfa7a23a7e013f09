// The same soil on two neighbouring levels: why MLMC works.
import { deviation } from "d3-array";
import { useContext, useMemo } from "preact/hooks";
import type { Pair } from "../../runtime/scenario.ts";
import { Projection, useTexts } from "../context.ts";
import { LevelSlider, SeedControl, SoilSliders, TimeControl, type ViewProps } from "../controls/SoilControls.tsx";
import { extent } from "../draw/colours.ts";
import { Field } from "../draw/Field.tsx";
import { Marked } from "../draw/Marked.tsx";
import { differencePainter, soilPainter } from "../draw/painters.ts";
import { Plot } from "../draw/Plot.tsx";
import { quantityName } from "../state/names.ts";
import { aspectOf, finestPictureLevel } from "../state/scenario-tools.ts";
import { amount, dimensionOf, headed, unitOf } from "../state/units.ts";
import { usePairs, usePictures } from "../state/use-pictures.ts";
import { Layout } from "./Layout.tsx";
import { Meters } from "./Meters.tsx";

function Spread({ pairs }: { pairs: Pair[] }) {
  const t = useTexts();
  const [whole = 0, difference = 0] = [
    deviation(pairs, ([, fine]) => fine),
    deviation(pairs, ([coarse, fine]) => fine - coarse),
  ];
  if (!(whole > 0 && difference > 0)) return null;
  const saving = (whole / difference) ** 2;
  return (
    <div class="spread">
      <p class="panel-title">{t.spreadTitle({ count: pairs.length })}</p>
      <Meters
        rows={[
          [t.ofFine, whole, "rival"],
          [t.ofDifference, difference, "main"],
        ]}
      />
      <p class="takeaway">
        {saving >= 2 ? (
          <Marked
            text={t.fewerSamples({
              factor: saving < 10 ? t.figure(saving, 2) : t.count(Number(saving.toPrecision(2))),
            })}
          />
        ) : (
          t.noSaving
        )}
      </p>
    </div>
  );
}

export function LevelsView(props: ViewProps) {
  const t = useTexts();
  const { session, scenario } = props;
  // Nobody scrolls in a hall, so there the conclusion takes the explanation's place.
  const isProjected = useContext(Projection).isOn;
  const level = Math.max(1, session.levelOr(finestPictureLevel(scenario) - 2));
  const { pictures, provisional, isLate, error } = usePictures(session, [level - 1, level], 256);
  const { pairs, error: pairError } = usePairs(session, level, !provisional && !error);
  const painters = useMemo(() => {
    const soils = pictures?.map((picture) =>
      soilPainter(scenario, picture, { background: "permeability", streamlines: false, mesh: true }, t),
    );
    return pictures && soils && [...soils, differencePainter(scenario, pictures[0], pictures[1], t)];
  }, [pictures, t]);
  const [name, aspect] = [quantityName(scenario, t), aspectOf(scenario)];
  const unit = unitOf(scenario, dimensionOf(scenario.quantity));
  const values = provisional ? undefined : (pictures?.map((picture) => picture.quantity) as Pair | undefined);
  const titles = [t.coarseLevel({ level: level - 1 }), t.fineLevel({ level }), t.theirDifference];
  const notes = values
    ? [...values, values[1] - values[0]].map((value) => `${name} ${amount(t.figure(value), unit)}`)
    : ["…", "…", "…"];
  const diagonal = pairs.length > 0 ? extent(pairs.flat()).map((end) => [end, end]) : [];
  const controls = (
    <>
      <LevelSlider {...props} level={level} least={1} />
      <SoilSliders {...props} />
      <SeedControl {...props} withSample />
      {isProjected && <Spread pairs={pairs} />}
    </>
  );
  const scatter = (
    <div class="columns">
      <Plot
        title={t.scatterTitle}
        description={t.scatterDescription({ name, fine: level, coarse: level - 1, count: pairs.length })}
        x={{ label: headed(`${name} ${t.onLevel({ level: level - 1 })}`, unit) }}
        y={{ label: headed(t.onLevel({ level }), unit) }}
        height={250}
        series={[
          { kind: "dashed", tone: "muted", points: diagonal },
          { kind: "dots", tone: "main", points: pairs },
          { kind: "ring", tone: "rival", label: t.theSoilAbove, points: values ? [values] : [] },
        ]}
      />
      {!isProjected && <Spread pairs={pairs} />}
    </div>
  );
  return (
    <Layout view="levels" controls={controls} more={scatter} error={error ?? pairError}>
      <div class={aspect > 1.5 && !isProjected ? "columns" : "triple"}>
        {titles.map((title, k) => (
          <Field
            key={k}
            title={title}
            note={notes[k]}
            description={`${title}, ${notes[k]}.`}
            aspect={aspect}
            painter={painters?.[k]}
            clock={session.clock}
            busy={provisional}
            faded={isLate}
          />
        ))}
      </div>
      <TimeControl {...props} />
    </Layout>
  );
}
