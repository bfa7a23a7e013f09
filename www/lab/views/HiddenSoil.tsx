// The game around a scenario's hidden soil: drill, guess, and see the truth.
import { useContext, useEffect, useMemo } from "preact/hooks";
import type { RunResult } from "../../runtime/results.ts";
import { Shown, useTexts } from "../context.ts";
import { Icon } from "../controls/Icon.tsx";
import type { ViewProps } from "../controls/SoilControls.tsx";
import { outcomeOf, quantityName } from "../state/names.ts";
import { finestPictureLevel, withValue } from "../state/scenario-tools.ts";
import { GAUGE } from "../state/session.ts";
import { type Truth, hiddenScenario } from "../state/truth.ts";
import { useSoils } from "../state/use-soils.ts";
import { hasLaw } from "./result-tables.ts";
import { StillSoil } from "./StillSoil.tsx";

type Props = ViewProps & { truth: Truth };

export function DrillBar({ session, scenario, truth }: Props) {
  const t = useTexts();
  useEffect(
    () => () => {
      if (session.tool === GAUGE) session.update({ tool: undefined });
    },
    [],
  );
  if (!useContext(Shown)("tools")) return null;
  const [isDrilling, isRevealed] = [session.tool === GAUGE, session.revealed === truth.seed];
  const hideAnother = () =>
    session.edit({
      ...withValue(session.draft ?? scenario, ["measurements"], undefined),
      truth: { ...truth, seed: truth.seed + 1 },
    });
  return (
    <div class="palette drill-bar no-print">
      <button
        type="button"
        aria-pressed={isDrilling}
        onClick={() => session.update({ tool: isDrilling ? undefined : GAUGE })}
      >
        <Icon name="gauge" /> {t.drillTool}
      </button>
      <button
        type="button"
        aria-pressed={isRevealed}
        onClick={() => session.update({ revealed: isRevealed ? undefined : truth.seed })}
      >
        {t.revealTheTruth}
      </button>
      <button type="button" onClick={hideAnother}>
        {t.hideAnotherSoil}
      </button>
      <p class="note" role="status">
        {isDrilling ? t.tapMapToDrill : t.aboutDrilling}
      </p>
    </div>
  );
}

/** The share of the soils whose value is less, if the run has a distribution. */
function rankIn(result: RunResult | undefined, value: number): number | undefined {
  const cdf = result && !result.progress && hasLaw(result, 0) ? result.distributions[0].cdf : [];
  if (cdf.length < 2 || !Number.isFinite(value)) return undefined;
  const above = cdf.findIndex(({ x }) => x > value);
  if (above <= 0) return cdf[above < 0 ? cdf.length - 1 : 0].probability;
  const [low, high] = [cdf[above - 1], cdf[above]];
  return low.probability + ((high.probability - low.probability) * (value - low.x)) / (high.x - low.x);
}

export function TrueSoil({ session, scenario, truth }: Props) {
  const t = useTexts();
  const hidden = useMemo(() => JSON.stringify(hiddenScenario(scenario, truth)), [scenario]);
  const { pictures, error } = useSoils(hidden, finestPictureLevel(scenario), 1, session.awake);
  const picture = pictures.at(0);
  const rank = picture && rankIn(session.estimation.result, picture.quantity);
  const note = picture && [
    t.trueValue({ name: quantityName(scenario, t), value: outcomeOf(scenario, picture.quantity, t) }),
    rank === undefined ? "" : t.rankOfTruth({ percent: Math.round(100 * rank) }),
  ];
  return (
    <StillSoil
      scenario={scenario}
      title={t.theTrueSoil}
      note={error ?? note?.join(" ") ?? "\u00a0"}
      picture={picture}
      shows="flow"
    />
  );
}
