// Inputs that are bound to a study's settings.
import { useEffect, useState } from "preact/hooks";
import { useTexts } from "../lab/context.ts";
import { Choice, Entry, Slider } from "../lab/controls/inputs.tsx";
import { prefersReducedMotion } from "../lab/state/clock.ts";
import type { Texts } from "../languages/texts.ts";
import { valueOf } from "./settings.ts";
import type { ControlProps } from "./view.ts";

type Bound = ControlProps & { name: string; label: string };

export function SettingSlider({
  settings,
  set,
  name,
  ...slider
}: Bound & { range: [number, number]; step: number; logarithmic?: boolean; text?: string }) {
  return <Slider {...slider} value={Number(settings[name])} onInput={(value) => set({ [name]: value })} />;
}

export function SettingChoice({ settings, set, name, label, options }: Bound & { options: Record<string, string> }) {
  const change = (value: string) => set({ [name]: valueOf(value) });
  return <Choice label={label} value={String(settings[name])} options={options} onChange={change} />;
}

/** Typed entries for the settings that have no control of their own, by their labels. */
export function MoreSettings({ settings, set, labels }: ControlProps & { labels: Record<string, string> }) {
  const t = useTexts();
  return (
    <details>
      <summary>{t.moreSettings}</summary>
      {Object.entries(labels).map(([name, label]) => (
        <Entry
          key={name}
          label={label}
          value={typeof settings[name] === "number" ? t.exact(settings[name]) : (settings[name] ?? "")}
          placeholder={t.adaptive}
          onChange={(text) => set({ [name]: t.numberOrText(text) })}
        />
      ))}
    </details>
  );
}

export function SeedButton({ settings, set }: ControlProps) {
  const t = useTexts();
  return (
    <div class="row">
      <button type="button" onClick={() => set({ seed: crypto.getRandomValues(new Uint32Array(1))[0] })}>
        {t.newSeed}
      </button>
      <span class="note">
        {t.seed} {settings.seed}
      </span>
    </div>
  );
}

const mediaIn = (t: Texts) => ({
  lognormal: t.lognormalSoil,
  laminate: t.layersAlongFlow,
  "laminate-across": t.layersAcrossFlow,
  inclusion: t.inclusions,
  chessboard: t.chessboard,
});

/** The soil of the upscaling and multigrid studies. */
export function MediumControls(props: ControlProps) {
  const t = useTexts();
  const isRandom = props.settings.medium === "lognormal";
  return (
    <>
      <SettingChoice {...props} name="medium" label={t.medium} options={mediaIn(t)} />
      {isRandom ? (
        <SettingSlider {...props} name="variance" label={t.studyVariance} range={[0, 6]} step={0.1} />
      ) : (
        <SettingSlider {...props} name="contrast" label={t.contrast} range={[-4, 4]} step={0.5} logarithmic />
      )}
      {isRandom && <SeedButton {...props} />}
    </>
  );
}

export const mediumLabelsIn = (t: Texts) => ({
  level: t.level,
  samples: t.soils,
  length: t.correlationLength,
  modes: t.modes,
});

const FRAME_MILLISECONDS = 1100;

/** Steps through `count` frames by itself, until the reader takes over. */
export function useFrames(count: number, awake: boolean) {
  const t = useTexts();
  const [[step, playing], setState] = useState([prefersReducedMotion() ? 2 : 0, !prefersReducedMotion()]);
  const frame = Math.min(step, count - 1);
  useEffect(() => {
    if (!playing || !awake) return;
    const timer = setTimeout(() => setState([(frame + 1) % count, true]), FRAME_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [frame, playing, awake, count]);
  const scrubber = (label: string, text: string) => (
    <div class="frames no-print">
      <button type="button" onClick={() => setState([frame, !playing])}>
        {playing ? t.hold : t.play}
      </button>
      <Slider
        label={label}
        text={text}
        value={frame}
        range={[0, count - 1]}
        step={1}
        onInput={(to) => setState([to, false])}
      />
    </div>
  );
  return { frame, scrubber };
}
