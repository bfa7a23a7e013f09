// The soils in which a target's event happens, beside an ordinary one.
import { useMemo, useState } from "preact/hooks";
import type { Picture } from "../../runtime/picture.ts";
import type { RunResult } from "../../runtime/results.ts";
import { useTexts } from "../context.ts";
import { quantityName } from "../state/names.ts";
import { finestPictureLevel } from "../state/scenario-tools.ts";
import type { Session } from "../state/session.ts";
import { amount } from "../state/units.ts";
import { type TailEvent, useEventSoils } from "../state/use-event-soils.ts";
import { StillSoil } from "./StillSoil.tsx";

/** Their mean head, and their geometric mean permeability. */
function meanOf(pictures: Picture[]): Picture | undefined {
  if (pictures.length < 2) return undefined;
  const mean = (image: "logPermeability" | "head") =>
    pictures[0][image].map((_, k) => pictures.reduce((sum, picture) => sum + picture[image][k], 0) / pictures.length);
  return { ...pictures[0], logPermeability: mean("logPermeability"), head: mean("head") };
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
  const [count, { scenario }] = [event.samples.length, result];
  const shows = result.breakthrough ? "plume" : "flow";
  return (
    <>
      <div class="columns narrow">
        <StillSoil
          scenario={scenario}
          shows={shows}
          title={t.ordinarySoil}
          note={valueOf(ordinary)}
          picture={ordinary}
        />
        <StillSoil
          scenario={scenario}
          shows={shows}
          title={t.eventSoil({ number: shown + 1, count })}
          note={valueOf(examples.at(shown))}
          picture={examples.at(shown)}
        />
        {count > 1 && (
          <StillSoil
            scenario={scenario}
            shows="nothing"
            title={t.meanEventSoil({ count })}
            note={t.aboutMeanEventSoil}
            picture={mean}
          />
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
