// One realisation: the soil, its flow and the moving plume.
import { useContext, useMemo } from "preact/hooks";
import { Shown, useTexts } from "../context.ts";
import { Toggle } from "../controls/inputs.tsx";
import { LevelSlider, SeedControl, SoilSliders, TimeControl, type ViewProps } from "../controls/SoilControls.tsx";
import { Field } from "../draw/Field.tsx";
import { soilPainter } from "../draw/painters.ts";
import { Palette } from "../scene/Palette.tsx";
import { Scene } from "../scene/Scene.tsx";
import { fitOf, outcomeOf, quantityName } from "../state/names.ts";
import { aspectOf, finestPictureLevel } from "../state/scenario-tools.ts";
import { LAYERS, type Layer } from "../state/session.ts";
import { usePictures } from "../state/use-pictures.ts";
import { Layout } from "./Layout.tsx";

export function SoilView(props: ViewProps) {
  const t = useTexts();
  const { session, scenario } = props;
  const level = session.levelOr(finestPictureLevel(scenario));
  // That layer knows only the boreholes. Given measurements, the answer has the map of what is left.
  const layers = useMemo(
    () => session.layers.filter((layer) => layer !== "uncertainty" || !scenario.measurements),
    [session.layers, !scenario.measurements],
  );
  const limiter = layers.includes("limiter");
  const { pictures, provisional, isLate, error } = usePictures(session, [level], 384, limiter);
  const [picture, { permeability }] = [pictures?.[0], scenario];
  const { dispersivity, diffusion, retardation, decay } = scenario.transport;
  const varies =
    !scenario.measurements && permeability.kind === "lognormal" && !!(permeability.boreholes ?? permeability.regions);
  const toggle = (label: string, layer: Layer, rival?: Layer) => {
    const set = (on: boolean) =>
      session.update({ layers: LAYERS.filter((one) => (one === layer ? on : one !== rival && layers.includes(one))) });
    return <Toggle label={label} checked={layers.includes(layer)} onChange={set} />;
  };
  const painter = useMemo(() => {
    const background = (["head", "uncertainty"] as const).find((layer) => layers.includes(layer)) ?? "permeability";
    const [streamlines, mesh] = [layers.includes("streamlines"), layers.includes("mesh")];
    return (
      picture &&
      soilPainter(scenario, picture, { background, streamlines, mesh, isAnnotated: true, undershoots: !limiter }, t)
    );
  }, [picture, layers, t]);
  const value = provisional || !picture ? "…" : outcomeOf(scenario, picture.quantity, t);
  const outcome = `${t.thisSoils({ name: quantityName(scenario, t) })}: ${value}`;
  const controls = (
    <>
      <SoilSliders {...props} />
      <LevelSlider {...props} level={level} least={0} />
      {useContext(Shown)("layers") && (
        <div class="row">
          {toggle(t.headLayer, "head", "uncertainty")}
          {(varies || layers.includes("uncertainty")) && toggle(t.uncertainty, "uncertainty", "head")}
          {toggle(t.streamlines, "streamlines")}
          {toggle(t.mesh, "mesh")}
          {toggle(t.limiter, "limiter")}
        </div>
      )}
      {!limiter && <p class="note">{t.aboutUndershoots}</p>}
      <SeedControl {...props} withSample />
      {picture && picture.misfits.length > 0 && <p class="note">{provisional ? "…" : fitOf(picture, t)}</p>}
    </>
  );
  return (
    <Layout
      view="soil"
      controls={controls}
      error={error}
      reacts={!!(dispersivity ?? diffusion ?? retardation ?? decay)}
    >
      <div class={aspectOf(scenario) < 1.4 ? "scene upright" : "scene"} style={{ "--aspect": aspectOf(scenario) }}>
        <Field
          title={outcome}
          description={t.soilDescription({ level, outcome })}
          aspect={aspectOf(scenario)}
          painter={painter}
          clock={session.clock}
          busy={provisional}
          faded={isLate}
          annotate={(size) => picture && <Scene {...props} picture={picture} size={size} />}
        >
          <Palette session={session} />
          <TimeControl {...props} />
        </Field>
      </div>
    </Layout>
  );
}
