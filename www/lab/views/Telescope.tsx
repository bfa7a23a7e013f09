// The levels at work: each term of the telescoping sum, with the samples that feed it.
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Picture } from "../../runtime/picture.ts";
import type { Level, RunResult } from "../../runtime/results.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import { Marked } from "../draw/Marked.tsx";
import { soilPainter } from "../draw/painters.ts";
import { prefersReducedMotion } from "../state/clock.ts";
import { aspectOf, finestPictureLevel } from "../state/scenario-tools.ts";
import type { Session } from "../state/session.ts";
import { type Sighting, useSamples } from "../state/use-samples.ts";

const TILE_PIXELS = 160;

function Tile({ scenario, picture }: { scenario: Scenario; picture?: Picture }) {
  const t = useTexts();
  const canvas = useRef<HTMLCanvasElement>(null);
  const [aspect, width] = [aspectOf(scenario), TILE_PIXELS * Math.min(2, Math.sqrt(aspectOf(scenario)))];
  useLayoutEffect(() => {
    const context = canvas.current?.getContext("2d");
    context?.clearRect(0, 0, context.canvas.width, context.canvas.height);
    if (!context || !picture) return;
    const painter = soilPainter(
      scenario,
      picture,
      { background: "permeability", streamlines: false, mesh: true, isAnnotated: true },
      t,
    );
    painter.background(context);
    // By the end the plume may have left.
    painter.foreground?.(context, 0.5);
  }, [picture]);
  return <canvas ref={canvas} width={Math.round(width)} height={Math.round(width / aspect)} aria-hidden="true" />;
}

interface TermProps {
  result: RunResult;
  level: Level;
  sighting?: Sighting;
}

/** The values seen, around the term's mean and within one standard deviation of it. All terms share one scale. */
function Strip({ result: { levels }, level, sighting }: TermProps) {
  const widest = Math.sqrt(Math.max(...levels.map(({ variance }) => variance ?? 0))) || 1;
  const place = (value: number) => `${50 + Math.max(-48, Math.min(48, (20 * (value - level.mean)) / widest))}%`;
  const deviation = Math.sqrt(level.variance ?? 0);
  return (
    <svg class="strip" aria-hidden="true">
      <line x1="0" x2="100%" y1="8" y2="8" />
      <rect x={place(level.mean - deviation)} width={`${(40 * deviation) / widest}%`} y="1" height="14" />
      {sighting?.values.filter(Number.isFinite).map((value, k, all) => (
        <circle
          key={k}
          class={k === all.length - 1 ? "rival" : "main"}
          cx={place(value)}
          cy="8"
          r={k === all.length - 1 ? 4 : 2}
        />
      ))}
    </svg>
  );
}

function Term(props: TermProps) {
  const t = useTexts();
  const {
    result: { scenario, levels },
    level,
    sighting,
  } = props;
  const owns = level === levels[0] ? [level.level] : [level.level, level.level - 1];
  const isWide = aspectOf(scenario) > 1.5;
  const sample =
    sighting && `${t.sampleNumber({ number: t.count(sighting.index + 1) })}: ${t.figure(sighting.values.at(-1))}`;
  return (
    <div
      class={["term", owns.length > 1 && "correction", isWide && "wide"].filter(Boolean).join(" ")}
      data-level={level.level}
    >
      <p class="term-name">
        {owns.length > 1 && "+ "}E[
        {owns.map((own, k) => (
          <span key={k}>
            {k > 0 && " − "}
            <i>Q</i>
            <sub>{own}</sub>
          </span>
        ))}
        ]
      </p>
      <div class={isWide ? "tiles stacked" : "tiles"}>
        {owns.map((_, k) => (
          <Tile key={k} scenario={scenario} picture={sighting?.pictures[k]} />
        ))}
      </div>
      <p class="note sample">{sample ?? (level.level > finestPictureLevel(scenario) ? t.tooFineToDraw : "\u00a0")}</p>
      <Strip {...props} />
      <p>
        <strong>{t.withError(level.mean, level.standard_error)}</strong>
      </p>
      <p class="note">{level.samples === 1 ? t.oneSample : t.sampleCount({ count: t.count(level.samples) })}</p>
    </div>
  );
}

export function Telescope({ session, result }: { session: Session; result: RunResult }) {
  const t = useTexts();
  const { hasWorked, isOutdated } = session.estimation;
  // A saved result is shown without the WebAssembly, until the reader asks for its samples.
  const [choice, setChoice] = useState<boolean>();
  const isPlaying = choice ?? (hasWorked && !prefersReducedMotion());
  const seen = useSamples(session, (hasWorked || choice !== undefined) && !isOutdated && !session.problem, isPlaying);
  const { levels, estimate, standard_error } = result;
  // With a time that may never come, the estimate is a ratio of two such sums.
  const isSum = levels.length > 1 && !result.quantities[0].never?.probability;
  return (
    <section class="telescope" aria-label={t.levelsAtWork}>
      <div class="row">
        <p class="panel-title">{t.levelsAtWork}</p>
        {!isOutdated && (
          <button type="button" class="quiet no-print" onClick={() => setChoice(!isPlaying)}>
            {isPlaying ? t.holdTheSamples : t.playTheSamples}
          </button>
        )}
      </div>
      <div class="terms">
        {levels.map((level) => (
          <Term key={level.level} result={result} level={level} sighting={seen[level.level]} />
        ))}
      </div>
      {isSum && (
        <p class="note">
          <Marked text={t.aboutTerms({ sum: t.withError(estimate, standard_error) })} />
        </p>
      )}
    </section>
  );
}
