// Soils that honour the measurements, one after another.
import { useEffect, useState } from "preact/hooks";
import { useTexts } from "../context.ts";
import type { ViewProps } from "../controls/SoilControls.tsx";
import { fitOf } from "../state/names.ts";
import { levelWithin } from "../state/scenario-tools.ts";
import { useSoils } from "../state/use-soils.ts";
import { StillSoil } from "./StillSoil.tsx";

const SOILS = 16;
const CELLS = 10_000;
/** Well under three changes a second, above which a flicker can do harm. */
const TURN_MILLISECONDS = 700;

export function PassingSoils({ session, scenario }: ViewProps) {
  const t = useTexts();
  const { text, awake, estimation } = session;
  // They wait for the run, which needs the cores.
  const isDue = awake && estimation.hasWorked && estimation.phase !== "running" && estimation.phase !== "waiting";
  const { pictures, error } = useSoils(text, levelWithin(scenario, CELLS), SOILS, isDue);
  const soils = pictures.filter(({ weight }) => weight !== 0);
  const [turn, setTurn] = useState(0);
  const [plays, setPlays] = useState(!matchMedia("(prefers-reduced-motion: reduce)").matches);
  const next = () => setTurn((before) => before + 1);
  useEffect(() => {
    if (!plays || !awake || soils.length < 2) return;
    const timer = setInterval(next, TURN_MILLISECONDS);
    return () => clearInterval(timer);
  }, [plays, awake, soils.length < 2]);
  if (estimation.phase === "done" && !estimation.hasWorked) return null;
  const picture = soils.at(turn % Math.max(1, soils.length));
  return (
    <StillSoil
      scenario={scenario}
      title={scenario.conditioning === "plain-weighting" ? t.weightedSoils : t.soilsThatHonour}
      note={error ?? (picture ? fitOf(picture, t) : "\u00a0")}
      picture={picture}
      shows="flow"
    >
      <div class="row no-print">
        <button type="button" class="quiet" onClick={() => setPlays(!plays)}>
          {plays ? t.holdTheSoils : t.letSoilsPass}
        </button>
        {!plays && (
          <button type="button" class="quiet" onClick={next}>
            {t.anotherSoil}
          </button>
        )}
      </div>
    </StillSoil>
  );
}
