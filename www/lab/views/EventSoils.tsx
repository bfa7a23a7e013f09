// The soils in which a target's event happens, beside an ordinary one.
import { useMemo, useState } from "preact/hooks";
import type { Picture } from "../../runtime/picture.ts";
import type { RunResult } from "../../runtime/results.ts";
import { useTexts } from "../context.ts";
import { Field } from "../draw/Field.tsx";
import { soilPainter } from "../draw/painters.ts";
import { Annotations } from "../scene/marks.tsx";
import { quantityName } from "../state/names.ts";
import { aspectOf, finestPictureLevel } from "../state/scenario-tools.ts";
import type { Session } from "../state/session.ts";
import { amount } from "../state/units.ts";
import { type TailEvent, useEventSoils } from "../state/use-event-soils.ts";

/** Their mean head, and their geometric mean permeability. */
function meanOf(pictures: Picture[]): Picture | undefined {
  if (pictures.length < 2) return undefined;
  const mean = (image: "logPermeability" | "head") =>
    pictures[0][image].map((_, k) => pictures.reduce((sum, picture) => sum + picture[image][k], 0) / pictures.length);
  return { ...pictures[0], logPermeability: mean("logPermeability"), head: mean("head") };
}

interface SoilProps {
  result: RunResult;
  title: string;
  note: string;
  picture?: Picture;
  /** A mean has no flow of its own. */
  isMean?: boolean;
}

function Soil({ result: { scenario, breakthrough }, title, note, picture, isMean = false }: SoilProps) {
  const t = useTexts();
  const painter = useMemo(() => {
    if (!picture) return undefined;
    const layers = { background: "permeability", streamlines: !isMean, mesh: false, isAnnotated: true } as const;
    const whole = soilPainter(scenario, picture, layers, t);
    if (breakthrough && !isMean) return whole;
    return { ...whole, foreground: undefined, scales: whole.scales.slice(0, 1) };
  }, [picture, t]);
  return (
    <Field
      title={title}
      note={note}
      description={`${title}. ${note}`}
      aspect={aspectOf(scenario)}
      painter={painter}
      busy={!picture}
      annotate={(size) => <Annotations scenario={scenario} size={size} />}
    />
  );
}

function Gallery({ session, result, event }: { session: Session; result: RunResult; event: TailEvent }) {
  const t = useTexts();
  const { ordinary, examples, error } = useEventSoils(session, result, event);
  const [turn, setTurn] = useState(0);
  const mean = useMemo(() => meanOf(examples), [examples]);
  if (error) return <p class="message warning">{error}</p>;
  const shown = turn % Math.max(1, examples.length);
  const valueOf = (picture?: Picture) => {
    // A coarser picture has another value than the run's sample.
    if (!picture || event.level > finestPictureLevel(result.scenario)) return "\u00a0";
    const value = Number.isFinite(picture.quantity) ? amount(t.figure(picture.quantity), result.units?.[0]) : t.never;
    return `${t.thisSoils({ name: quantityName(result.scenario, t) })}: ${value}`;
  };
  const count = event.samples.length;
  return (
    <>
      <div class="columns narrow">
        <Soil result={result} title={t.ordinarySoil} note={valueOf(ordinary)} picture={ordinary} />
        <Soil
          result={result}
          title={t.eventSoil({ number: shown + 1, count })}
          note={valueOf(examples.at(shown))}
          picture={examples.at(shown)}
        />
        {count > 1 && (
          <Soil result={result} title={t.meanEventSoil({ count })} note={t.aboutMeanEventSoil} picture={mean} isMean />
        )}
      </div>
      {count > 1 && (
        <p class="no-print">
          <button type="button" disabled={examples.length < 2} onClick={() => setTurn(shown + 1)}>
            {t.nextEventSoil}
          </button>
        </p>
      )}
    </>
  );
}

export function EventSoils({ session }: { session: Session }) {
  const t = useTexts();
  const { result, phase, hasWorked, isOutdated } = session.estimation;
  // A saved result is shown without the WebAssembly, until the reader asks for its soils.
  const [isAsked, setAsked] = useState(false);
  const event = result?.event;
  if (!result || !event?.samples.length || phase !== "done" || isOutdated || session.problem) return null;
  const limit = amount(t.figure(event.x), result.units?.[0]);
  const title = (event.above ? t.soilsAbove : t.soilsBelow)({ name: quantityName(result.scenario, t), limit });
  return (
    <section class="event-soils" aria-label={title}>
      <p class="panel-title">{title}</p>
      {hasWorked || isAsked ? (
        <Gallery session={session} result={result} event={event} />
      ) : (
        <p class="no-print">
          <button type="button" onClick={() => setAsked(true)}>
            {t.drawEventSoils}
          </button>
        </p>
      )}
    </section>
  );
}
