// One realisation: the soil, its flow and the moving plume.
import { useContext, useMemo, useState } from "preact/hooks";
import type { Texts } from "../../languages/texts.ts";
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { Shown, useTexts } from "../context.ts";
import { Toggle } from "../controls/inputs.tsx";
import { LevelSlider, SeedControl, SoilSliders, TimeControl, type ViewProps } from "../controls/SoilControls.tsx";
import { Field, nudged, shareUnder } from "../draw/Field.tsx";
import { placeAt } from "../draw/paint.ts";
import { type Layers, soilPainter } from "../draw/painters.ts";
import { quantityName } from "../state/names.ts";
import {
  aspectOf,
  boundsOf,
  finestPictureLevel,
  plumeExtent,
  shareOf,
  sizeOf,
  withPlumeAt,
} from "../state/scenario-tools.ts";
import { amount, dimensionOf, unitOf } from "../state/units.ts";
import { usePictures } from "../state/use-pictures.ts";
import { Layout } from "./Layout.tsx";
import { ToolSurface } from "./ToolSurface.tsx";

/** The outline of the initial spill, which can be dragged or moved by the arrow keys. */
function SpillHandle({ session, scenario }: ViewProps) {
  const t = useTexts();
  const draft = session.problem ? scenario : (session.draft ?? scenario);
  const [grip, setGrip] = useState<Pair>();
  const spill = plumeExtent(draft);
  if (!useContext(Shown)("drag") || !spill) return null;
  const [bounds, [width, height]] = [boundsOf(draft), sizeOf(draft)];
  const centre = shareOf(bounds, spill.centre);
  const moveTo = (share: Pair | undefined) => {
    if (!share) return;
    session.clock.set(0, session.clock.playing);
    session.edit(withPlumeAt(draft, placeAt(bounds, share)));
  };
  const offset = (event: PointerEvent, [x, y]: Pair): Pair => {
    const [u, v] = shareUnder(event, (event.currentTarget as Element).parentElement ?? document.body);
    return [u - x, v - y];
  };
  const percent = (share: number) => `${100 * share}%`;
  return (
    <button
      type="button"
      class={`spill no-print ${draft.transport.initial.kind}`}
      aria-label={t.spillHandle}
      title={t.dragTheSpill}
      style={{
        left: percent(centre[0]),
        top: percent(centre[1]),
        width: percent((2 * spill.half[0]) / width),
        height: percent((2 * spill.half[1]) / height),
      }}
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        setGrip(offset(event, centre));
      }}
      onPointerMove={(event) => moveTo(grip && offset(event, grip))}
      onLostPointerCapture={() => setGrip(undefined)}
      onKeyDown={(event) => moveTo(nudged(event, centre))}
    />
  );
}

function outcomeOf(scenario: Scenario, value: number, t: Texts): string {
  if (scenario.quantity.kind === "capture-chance") return value ? t.yes : t.no;
  return Number.isFinite(value) ? amount(t.figure(value), unitOf(scenario, dimensionOf(scenario.quantity))) : t.never;
}

export function SoilView(props: ViewProps) {
  const t = useTexts();
  const { session, scenario } = props;
  const level = session.levelOr(finestPictureLevel(scenario));
  const [layers, setLayers] = useState<Layers>({ background: "permeability", streamlines: true, mesh: false });
  const [limiter, setLimiter] = useState(true);
  const { pictures, provisional, error } = usePictures(session, [level], 384, limiter);
  const [picture, { permeability }] = [pictures?.[0], scenario];
  const { dispersivity, diffusion, retardation, decay } = scenario.transport;
  const names = !!session.tool && "name" in session.tool;
  const varies = permeability.kind === "lognormal" && !!(permeability.boreholes ?? permeability.regions);
  const backgroundToggle = (label: string, layer: Layers["background"]) => (
    <Toggle
      label={label}
      checked={layers.background === layer}
      onChange={(on) => setLayers({ ...layers, background: on ? layer : "permeability" })}
    />
  );
  const painter = useMemo(
    () => picture && soilPainter(scenario, picture, { ...layers, names, undershoots: !limiter }, t),
    [picture, layers, names, limiter, t],
  );
  const value = provisional || !picture ? "…" : outcomeOf(scenario, picture.quantity, t);
  const outcome = `${t.thisSoils({ name: quantityName(scenario, t) })}: ${value}`;
  const controls = (
    <>
      <SoilSliders {...props} />
      <LevelSlider {...props} level={level} least={0} />
      {useContext(Shown)("layers") && (
        <div class="row">
          {backgroundToggle(t.headLayer, "head")}
          {(varies || layers.background === "uncertainty") && backgroundToggle(t.uncertainty, "uncertainty")}
          <Toggle
            label={t.streamlines}
            checked={layers.streamlines}
            onChange={(streamlines) => setLayers({ ...layers, streamlines })}
          />
          <Toggle label={t.mesh} checked={layers.mesh} onChange={(mesh) => setLayers({ ...layers, mesh })} />
          <Toggle label={t.limiter} checked={limiter} onChange={setLimiter} />
        </div>
      )}
      {!limiter && <p class="note">{t.aboutUndershoots}</p>}
      <SeedControl {...props} withSample />
    </>
  );
  return (
    <Layout
      view="soil"
      controls={controls}
      error={error}
      reacts={!!(dispersivity ?? diffusion ?? retardation ?? decay)}
    >
      <div class="single" style={{ "--aspect": aspectOf(scenario) }}>
        <Field
          title={outcome}
          description={t.soilDescription({ level, outcome })}
          aspect={aspectOf(scenario)}
          painter={painter}
          clock={session.clock}
          busy={provisional}
        >
          {session.tool ? <ToolSurface {...props} tool={session.tool} /> : <SpillHandle {...props} />}
        </Field>
        <TimeControl {...props} />
      </div>
    </Layout>
  );
}
