// The set-up's section on how the estimate is made.
import type { Texts } from "../../languages/texts.ts";
import { useTexts } from "../context.ts";
import { RELATIVE_TOLERANCE } from "../state/target.ts";
import { STOPS, hasMap, levelWithin, withStop, withValue } from "../state/scenario-tools.ts";
import { type FormProps, Kind, type Kinds, Numbers } from "./form.tsx";
import { Choice } from "./inputs.tsx";

const [USUAL_COUNT, USUAL_COUNTS] = [200, [2000, 400, 100]];

const stopsIn = (t: Texts) => ({
  rmse: t.targetError,
  relative_rmse: t.targetRelativeError,
  seconds: t.timeBudget,
  samples: t.sampleCounts,
});

function TargetInputs({ session, draft }: FormProps) {
  const t = useTexts();
  const { outputs, estimator } = draft;
  const typical = Number(session.estimation.result?.estimate?.toPrecision(2) ?? 0.5);
  const kinds: Kinds = {
    mean: [t.theMean, {}],
    quantile: [t.aQuantile, { probability: 0.95 }],
    exceedance: [t.aChanceOfExceeding, { threshold: outputs.thresholds[0] ?? typical }],
    shortfall: [t.aChanceOfAtMost, { threshold: typical }],
    map: [t.theMeanMap, hasMap(draft) ? {} : undefined],
  };
  return (
    <>
      <Kind label={t.errorAppliesTo} at="estimator.target" kinds={kinds} />
      {estimator.target?.kind === "quantile" && <Numbers label={t.probability} at="estimator.target.probability" />}
      {["exceedance", "shortfall"].includes(estimator.target?.kind ?? "") && (
        <Numbers label={t.threshold} at="estimator.target.threshold" />
      )}
    </>
  );
}

export function EstimatorSection({ session, draft, legible }: FormProps) {
  const t = useTexts();
  const { estimator } = draft;
  const plain = estimator.method === "mc";
  const stop = STOPS.find((key) => key in estimator) ?? "rmse";
  const first = plain ? "level" : "coarsest_level";
  const usualLevel = levelWithin(legible, 600);
  const { rmse, relative_rmse, seconds, seed, max_core_hours, max_level, target, coarsest_level, finest_level } =
    estimator;
  // Sample counts are a list for a multilevel method, and one number for the plain one.
  const common = { seed, max_core_hours, max_level, rmse, relative_rmse, seconds, samples: undefined };
  const counted = (samples: number | number[], key: string) =>
    stop === "samples" && { samples, [key]: estimator[first] };
  const multilevel = plain
    ? { ...common, ...counted(USUAL_COUNTS, "coarsest_level") }
    : { ...common, samples: estimator.samples, target, coarsest_level, finest_level };
  const methods: Kinds = {
    mlmc: [t.mlmc, {}, multilevel],
    mlqmc: [t.mlqmc, { directions: 6 }, multilevel],
    mc: [
      t.plainMc,
      {},
      { ...common, level: seconds && (coarsest_level ?? usualLevel), ...counted(USUAL_COUNT, "level") },
    ],
  };
  const chooseStop = (to: keyof ReturnType<typeof stopsIn>) => {
    const usual = {
      rmse: 0.005,
      relative_rmse: RELATIVE_TOLERANCE,
      seconds: 5,
      samples: plain ? USUAL_COUNT : USUAL_COUNTS,
    }[to];
    const earlier = session.work.recall(["estimator", to], (value) => typeof value === typeof usual) as
      typeof usual | undefined;
    const changed = withStop(draft, to, earlier ?? usual);
    const needsLevel = to === "samples" || (plain && to === "seconds");
    session.edit(needsLevel ? withValue(changed, ["estimator", first], estimator[first] ?? usualLevel) : changed);
  };
  return (
    <>
      <Kind label={t.method} at="estimator" tag="method" kinds={methods} />
      <Choice label={t.stopAt} value={stop} options={stopsIn(t)} onChange={chooseStop} />
      <Numbers
        label={stopsIn(t)[stop]}
        at={`estimator.${stop}`}
        shape={stop === "samples" && !plain ? "list" : undefined}
      />
      {!plain && <TargetInputs session={session} draft={draft} legible={legible} />}
      {estimator.method === "mlqmc" && (
        <Numbers label={t.activeDirections} at="estimator.directions" empty={t.noneWord} />
      )}
      <Numbers label={plain ? t.level : t.coarsestLevel} at={`estimator.${first}`} empty={t.automatic} />
      {!plain && <Numbers label={t.finestLevel} at="estimator.finest_level" empty={t.automatic} />}
      <Numbers label={t.levelCap} at="estimator.max_level" empty={t.automatic} />
      <Numbers label={t.mostCoreHours} at="estimator.max_core_hours" />
      <Numbers label={t.seed} at="estimator.seed" />
    </>
  );
}
