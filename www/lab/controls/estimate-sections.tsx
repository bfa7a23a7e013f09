// The set-up's section on how the estimate is made.
import { STOPS, hasMap, levelWithin, withStop, withValue } from "../state/scenario-tools.ts";
import { type FormProps, Kind, type Kinds, Numbers } from "./form.tsx";
import { Choice } from "./inputs.tsx";

const STOP_NAMES = {
  rmse: "Target error",
  relative_rmse: "Target relative error",
  seconds: "Time budget (s)",
  samples: "Sample counts",
};

function TargetInputs({ session, draft }: FormProps) {
  const { outputs, estimator } = draft;
  const typical = Number(session.estimation.result?.estimate?.toPrecision(2) ?? 0.5);
  const kinds: Kinds = {
    mean: ["The mean", {}],
    quantile: ["A quantile", { probability: 0.95 }],
    exceedance: ["A chance of exceeding", { threshold: outputs.thresholds[0] ?? typical }],
    map: ["The mean map", hasMap(draft) ? {} : undefined],
  };
  return (
    <>
      <Kind label="The error is that of" at="estimator.target" kinds={kinds} />
      {estimator.target?.kind === "quantile" && <Numbers label="Probability" at="estimator.target.probability" />}
      {estimator.target?.kind === "exceedance" && <Numbers label="Threshold" at="estimator.target.threshold" />}
    </>
  );
}

export function EstimatorSection({ session, draft, valid }: FormProps) {
  const { estimator } = draft;
  const plain = estimator.method === "mc";
  const stop = STOPS.find((key) => key in estimator) ?? "rmse";
  const { rmse = 0.005, seed, max_core_hours, target } = estimator;
  const kept = { rmse, seed, max_core_hours };
  const methods: Kinds = {
    mlmc: ["Multilevel MC", { ...kept, target }],
    mlqmc: ["Multilevel quasi-MC", { ...kept, target, directions: 6 }],
    mc: ["Plain MC", kept],
  };
  const first = plain ? "level" : "coarsest_level";
  const chooseStop = (to: keyof typeof STOP_NAMES) => {
    const changed = withStop(
      draft,
      to,
      { rmse, relative_rmse: 0.02, seconds: 5, samples: plain ? 200 : [2000, 400, 100] }[to],
    );
    const needsLevel = to === "samples" || (plain && to === "seconds");
    session.edit(
      needsLevel ? withValue(changed, ["estimator", first], estimator[first] ?? levelWithin(valid, 600)) : changed,
    );
  };
  return (
    <>
      <Kind label="Method" at="estimator" tag="method" kinds={methods} />
      <Choice label="Stop at" value={stop} options={STOP_NAMES} onChange={chooseStop} />
      <Numbers
        label={STOP_NAMES[stop]}
        at={`estimator.${stop}`}
        shape={stop === "samples" && !plain ? "list" : undefined}
      />
      {!plain && <TargetInputs session={session} draft={draft} valid={valid} />}
      {estimator.method === "mlqmc" && <Numbers label="Active directions" at="estimator.directions" empty="none" />}
      <Numbers label={plain ? "Level" : "Coarsest level"} at={`estimator.${first}`} empty="automatic" />
      {!plain && <Numbers label="Finest level" at="estimator.finest_level" empty="automatic" />}
      <Numbers label="Level cap" at="estimator.max_level" empty="automatic" />
      <Numbers label="Most core-hours" at="estimator.max_core_hours" />
      <Numbers label="Seed" at="estimator.seed" />
    </>
  );
}
