// One realisation: the soil, its flow and the moving plume.
import { useContext, useMemo, useState } from "preact/hooks";
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { Shown } from "../context.ts";
import { Toggle } from "../controls/inputs.tsx";
import { LevelSlider, SeedControl, SoilSliders, TimeControl, type ViewProps } from "../controls/SoilControls.tsx";
import { Field, nudged, shareUnder } from "../draw/Field.tsx";
import { figure } from "../draw/format.ts";
import { placeAt } from "../draw/paint.ts";
import { type Layers, soilPainter } from "../draw/painters.ts";
import {
  aspectOf,
  boundsOf,
  finestPictureLevel,
  plumeExtent,
  quantityName,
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
      aria-label="The initial spill. Drag it, or move it with the arrow keys."
      title="Drag the spill"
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

function outcomeOf(scenario: Scenario, value: number): string {
  if (scenario.quantity.kind === "capture-chance") return value ? "yes" : "no";
  return Number.isFinite(value) ? amount(figure(value), unitOf(scenario, dimensionOf(scenario.quantity))) : "never";
}

export function SoilView(props: ViewProps) {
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
    () => picture && soilPainter(scenario, picture, { ...layers, names, undershoots: !limiter }),
    [picture, layers, names, limiter],
  );
  const outcome = `This soil’s ${quantityName(scenario)}: ${provisional || !picture ? "…" : outcomeOf(scenario, picture.quantity)}`;
  const controls = (
    <>
      <SoilSliders {...props} />
      <LevelSlider {...props} level={level} least={0} />
      {useContext(Shown)("layers") && (
        <div class="row">
          {backgroundToggle("Head", "head")}
          {(varies || layers.background === "uncertainty") && backgroundToggle("Uncertainty", "uncertainty")}
          <Toggle
            label="Streamlines"
            checked={layers.streamlines}
            onChange={(streamlines) => setLayers({ ...layers, streamlines })}
          />
          <Toggle label="Mesh" checked={layers.mesh} onChange={(mesh) => setLayers({ ...layers, mesh })} />
          <Toggle label="Limiter" checked={limiter} onChange={setLimiter} />
        </div>
      )}
      {!limiter && (
        <p class="note">
          Red is a negative concentration. Without a limiter the scheme ripples at sharp fronts, most of all on coarse
          levels. The ripples largely cancel in a mean, so the estimate does without one.
        </p>
      )}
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
          description={`The ${layers.background} of one soil on level ${level}, with the pollutant moving through it. ${outcome}.`}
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
