// Inputs that are bound to a study's settings.
import { useEffect, useState } from "preact/hooks";
import { Choice, Entry, Slider } from "../lab/controls/inputs.tsx";
import { prefersReducedMotion } from "../lab/state/clock.ts";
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
  return (
    <details>
      <summary>More settings</summary>
      {Object.entries(labels).map(([name, label]) => (
        <Entry
          key={name}
          label={label}
          value={String(settings[name] ?? "")}
          placeholder="adaptive"
          onChange={(text) => set({ [name]: valueOf(text) })}
        />
      ))}
    </details>
  );
}

export function SeedButton({ settings, set }: ControlProps) {
  return (
    <div class="row">
      <button type="button" onClick={() => set({ seed: crypto.getRandomValues(new Uint32Array(1))[0] })}>
        New seed
      </button>
      <span class="note">Seed {settings.seed}</span>
    </div>
  );
}

const MEDIA = {
  lognormal: "Lognormal soil",
  laminate: "Layers along the flow",
  "laminate-across": "Layers across the flow",
  inclusion: "Inclusions",
  chessboard: "Chessboard",
};

/** The soil of the upscaling and multigrid studies. */
export function MediumControls(props: ControlProps) {
  const isRandom = props.settings.medium === "lognormal";
  return (
    <>
      <SettingChoice {...props} name="medium" label="Medium" options={MEDIA} />
      {isRandom ? (
        <SettingSlider {...props} name="variance" label="Variance of ln K" range={[0, 6]} step={0.1} />
      ) : (
        <SettingSlider {...props} name="contrast" label="Contrast" range={[-4, 4]} step={0.5} logarithmic />
      )}
      {isRandom && <SeedButton {...props} />}
    </>
  );
}

export const MEDIUM_LABELS = { level: "Level", samples: "Soils", length: "Correlation length", modes: "Modes" };

const FRAME_MILLISECONDS = 1100;

/** Steps through `count` frames by itself, until the reader takes over. */
export function useFrames(count: number, awake: boolean) {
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
        {playing ? "Hold" : "Play"}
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
