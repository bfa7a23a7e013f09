// The multilevel estimate against plain Monte Carlo, on equal work.
import { sum } from "d3-array";
import type { Moment, RunResult } from "../../runtime/results.ts";
import { useTexts } from "../context.ts";
import { type ViewProps } from "../controls/SoilControls.tsx";
import { Marked } from "../draw/Marked.tsx";
import { Plot } from "../draw/Plot.tsx";
import { headed } from "../state/units.ts";

/** The plot spans at most this factor of work. */
const SPAN = 30;

/** Work and error from `start` on, with the error at `start` read off the line between two moments. */
function errorsFrom(start: number, moments: Moment[], { bias, levels }: RunResult): number[][] {
  // Until a level has been added, its correction is a part of the bias.
  const biasAt = (finest: number) =>
    (bias ?? 0) + Math.abs(sum(levels, ({ level, mean }) => (level > finest ? mean : 0)));
  const points = moments.map(({ work, standardError, finestLevel }) => [
    work,
    Math.hypot(standardError, biasAt(finestLevel)),
  ]);
  const first = points.findIndex(([work]) => work > start);
  if (first < 1) return points;
  const [[x0, y0], [x1, y1]] = points.slice(first - 1);
  return [[start, y0 * (y1 / y0) ** (Math.log(start / x0) / Math.log(x1 / x0))], ...points.slice(first)];
}

export function Race({ session }: ViewProps) {
  const t = useTexts();
  const { estimation } = session;
  const { race, history, result, phase } = estimation;
  const [ours, theirs] = [result?.standard_error, race?.result?.standard_error];
  const level = race?.result?.levels[0];
  let note = <>{race?.error ?? (race ? t.raceRunning : t.raceWaiting)}</>;
  if (ours && theirs && level && !race.result?.progress) {
    const ratio = (theirs / ours) ** 2;
    note = (
      <>
        <Marked
          text={t.raceOutcome({ samples: t.count(level.samples), level: level.level, factor: t.figure(ratio, 2) })}
        />{" "}
        {ratio > 1 && t.gapWidens}
      </>
    );
  } else if (!race && phase === "done") {
    note = (
      <button type="button" class="no-print" onClick={() => estimation.startRace()}>
        {t.runTheRace}
      </button>
    );
  }
  // The plot spans the work for which both errors are known.
  const runs = [history, race?.history ?? []];
  const end = Math.max(...runs.flat().map(({ work }) => work));
  const start = Math.min(end / 2, Math.max(end / SPAN, ...runs.map((moments) => moments[0]?.work ?? 0)));
  const [multilevel, plain] = runs.map((moments) => (result ? errorsFrom(start, moments, result) : []));
  return (
    <Plot
      title={t.raceTitle}
      description={t.raceDescription}
      note={note}
      x={{ label: t.workAxis, logarithmic: true, range: [start, end] }}
      y={{ label: headed(t.errorWord, result?.units?.[0]), logarithmic: true }}
      series={[
        { kind: "line", tone: "main", label: t.multilevel, points: multilevel },
        { kind: "line", tone: "rival", label: t.plainMonteCarlo, points: plain },
      ]}
    />
  );
}
