// The set-up's sections on what is estimated, and how.
import type { Scenario } from "../../runtime/scenario.ts";
import { type Path, STOPS, boundaryNames, levelWithin, valueAt, withStop, withValue } from "../state/scenario-tools.ts";
import { Flag, type FormProps, Kind, type Kinds, Numbers, Select, usePlace } from "./form.tsx";
import { Choice } from "./inputs.tsx";
import { middleOf } from "./problem-sections.tsx";

function QuantityInputs({ label, at, valid }: { label: string; at: Path; valid: Scenario }) {
  const kind = String(valueAt(usePlace(at)[0], ["kind"]));
  const heads = Object.entries(valid.flow.boundary).flatMap(([name, condition]) =>
    "head" in condition ? [{ name, ...condition }] : [],
  );
  const boundary = heads.sort((a, b) => a.head - b.head)[0].name;
  const kinds: Kinds = {
    "mass-fraction": ["Mass fraction", {}],
    mass: ["Mass left", {}],
    outflow: ["Mass that has left", {}],
    discharge: ["Discharge", { boundary }],
    "log-discharge": ["Log discharge", { boundary }],
    head: ["Head at a point", { at: middleOf(valid) }],
  };
  const sides = Object.fromEntries(boundaryNames(valid).map((name) => [name, name]));
  return (
    <>
      <Kind label={label} at={at} kinds={kinds} />
      {kind.endsWith("discharge") && <Select label="Through" at={[...at, "boundary"]} options={sides} />}
      {kind === "head" && <Numbers label="At x, y" at={[...at, "at"]} shape="list" />}
    </>
  );
}

export function OutputSection({ draft, valid }: FormProps) {
  const { quantities } = draft.outputs;
  const [, setQuantities] = usePlace("outputs.quantities");
  return (
    <>
      <QuantityInputs label="Quantity" at={["quantity"]} valid={valid} />
      {quantities.map((_, index) => (
        <QuantityInputs
          key={index}
          label={`Quantity ${index + 2}`}
          at={["outputs", "quantities", index]}
          valid={valid}
        />
      ))}
      <div class="row">
        <button type="button" onClick={() => setQuantities([...quantities, { kind: "outflow" }])}>
          Add a quantity
        </button>
        {quantities.length > 0 && (
          <button type="button" onClick={() => setQuantities(quantities.slice(0, -1))}>
            Remove the last
          </button>
        )}
      </div>
      <Numbers label="Quantiles" at="outputs.quantiles" shape="list" />
      <Numbers label="Chance of exceeding" at="outputs.thresholds" shape="list" empty="none" />
      <Numbers label="Breakthrough bins" at="outputs.breakthrough" />
      <Numbers label="Map pixels in x, y" at="outputs.map" shape="list" empty="no map" />
      <Flag label="Smooth out the noise" at="outputs.smoothing" />
    </>
  );
}

const STOP_NAMES = {
  rmse: "Target error",
  relative_rmse: "Target relative error",
  seconds: "Time budget (s)",
  samples: "Sample counts",
};

function TargetInputs({ session, draft }: FormProps) {
  const { outputs, estimator } = draft;
  const typical = Number(session.estimation.result?.estimate.toPrecision(2) ?? 0.5);
  const kinds: Kinds = {
    mean: ["The mean", {}],
    quantile: ["A quantile", { probability: 0.95 }],
    exceedance: ["A chance of exceeding", { threshold: outputs.thresholds[0] ?? typical }],
    map: ["The mean map", outputs.map && {}],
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
