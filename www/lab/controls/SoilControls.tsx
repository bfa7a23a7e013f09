// The few controls that stay in view beside the pictures.
import { useContext, useEffect, useState } from "preact/hooks";
import { quickViewer } from "../../runtime/viewer.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import { Shown, useTexts } from "../context.ts";
import { placeOfLaw } from "../state/laws.ts";
import { cellsOn, finestPictureLevel, sizeOf, withCorrelationLength, withValue } from "../state/scenario-tools.ts";
import type { Session } from "../state/session.ts";
import { amount, headed, unitOf } from "../state/units.ts";
import { Slider } from "./inputs.tsx";

export interface ViewProps {
  session: Session;
  /** The last valid scenario. */
  scenario: Scenario;
}

/** Also keeps the clock running while its figure is in view. */
export function TimeControl({ session, scenario }: ViewProps) {
  const t = useTexts();
  const { clock, awake } = session;
  const shown = useContext(Shown);
  const [[share, playing], setState] = useState([clock.share, clock.playing]);
  useEffect(() => clock.listen(() => setState([clock.share, clock.playing])), [clock]);
  useEffect(() => (awake && playing ? clock.animate() : undefined), [clock, awake, playing]);
  if (!shown("time")) return null;
  // Where the plume is held is a part of what a link shows.
  const set = (to: number, plays: boolean) => {
    clock.set(to, plays);
    session.update();
  };
  const { end_time: end } = scenario.transport;
  const timeAt = (share: number) =>
    amount(t.rounded(share * end, end < 100 ? end / 2 : end / 10), unitOf(scenario, "T"));
  const text = timeAt(share);
  // The slider must not move as the number grows.
  const longest = timeAt(1);
  return (
    <div class="time no-print" style={{ "--width": `${longest.length + 1}ch` }}>
      <button
        type="button"
        class="round"
        aria-label={playing ? t.pauseThePlume : t.playThePlume}
        onClick={() => set(share, !playing)}
      >
        <svg viewBox="0 0 12 12" aria-hidden="true">
          <path d={playing ? "M2 1h3v10H2zM7 1h3v10H7z" : "M3 1l8 5-8 5z"} />
        </svg>
      </button>
      <Slider label={t.time} value={share} range={[0, 1]} step={1 / 64} text={text} onInput={(to) => set(to, false)} />
    </div>
  );
}

export function LevelSlider({ session, scenario, level, least }: ViewProps & { level: number; least: number }) {
  const t = useTexts();
  if (!useContext(Shown)("level")) return null;
  const text = t.levelAndCells({ level, cells: t.count(cellsOn(scenario, level)) });
  return (
    <Slider
      label={t.level}
      value={level}
      range={[least, Math.max(least, finestPictureLevel(scenario))]}
      step={1}
      text={text}
      onInput={(to) => session.update({ level: to })}
    />
  );
}

export function SoilSliders({ session, scenario }: ViewProps) {
  const t = useTexts();
  const shown = useContext(Shown);
  const legible = session.legible ?? scenario;
  const { permeability } = legible;
  if (permeability.kind !== "lognormal") return null;
  const decade = Math.log10(Math.max(...sizeOf(scenario)));
  return (
    <>
      {shown("variance") && placeOfLaw(legible, ["permeability", "log_variance"]) < 0 && (
        <Slider
          label={t.varianceOfLnK}
          value={permeability.log_variance}
          range={[0, 4]}
          step={0.1}
          onInput={(variance) =>
            session.edit(withValue(session.draft ?? scenario, ["permeability", "log_variance"], variance))
          }
        />
      )}
      {shown("length") && (
        <Slider
          label={headed(t.correlationLength, unitOf(scenario, "L"))}
          value={Math.max(...permeability.covariance.length)}
          range={[decade - 1.8, decade - 0.5]}
          step={0.05}
          logarithmic
          onInput={(length) => session.change((now) => withCorrelationLength(now, length))}
        />
      )}
    </>
  );
}

export function SeedControl({ session, scenario, withSample }: ViewProps & { withSample?: boolean }) {
  const t = useTexts();
  const isRandom = scenario.permeability.kind === "lognormal" || !!scenario.uncertain;
  if (!useContext(Shown)("seed") || !isRandom) return null;
  const reseed = async () => {
    const seed = await quickViewer.run(10, (remote) => remote.call("freshSeed"));
    session.edit(withValue(session.draft ?? scenario, ["estimator", "seed"], seed));
  };
  return (
    <div class="row">
      {withSample && (
        <button type="button" onClick={() => session.update({ sample: session.sample + 1 })}>
          {t.anotherSoil}
        </button>
      )}
      <button type="button" onClick={() => void reseed().catch((error: unknown) => session.fail(error))}>
        {t.newSeed}
      </button>
      <span class="note">
        {t.seed} {scenario.estimator.seed}
        {withSample && `, ${t.soilNumber({ sample: session.sample })}`}
        {withSample && session.drawnAt && `, ${t.deformed}`}
      </span>
    </div>
  );
}
