// The set-up's section on the water: its boundaries, wells and recharge.
import { DIMENSIONS } from "../../generated/facts.ts";
import { useTexts } from "../context.ts";
import { type Path, boundaryNames, middleOf, sizeOf } from "../state/scenario-tools.ts";
import { freshWell } from "../state/sites.ts";
import { type FormProps, ListButtons, Numbers } from "./form.tsx";
import { Boundary, Pollution, Well } from "./site-inputs.tsx";

function Recharge({ name, at }: { name: string; at: Path }) {
  const t = useTexts();
  return (
    <div>
      {(["x", "y"] as const).map((axis) => (
        <Numbers
          key={axis}
          label={t.rangeOf({ name, axis })}
          at={[...at, axis]}
          shape="list"
          unit={DIMENSIONS.recharge[axis]}
          empty={t.everywhere}
        />
      ))}
      <Numbers label={t.adds({ name })} at={[...at, "rate"]} unit={DIMENSIONS.recharge.rate} />
      <Pollution name={name} at={at} />
    </div>
  );
}

export function FlowSection({ draft: { flow }, legible }: FormProps) {
  const t = useTexts();
  const [middle, size] = [middleOf(legible), sizeOf(legible)];
  const [x, y] = middle.map((centre, axis) => [centre - size[axis] / 8, centre + size[axis] / 8]);
  // Enough to fill the box's pores once by the end time.
  const rate = Number((legible.transport.porosity / legible.transport.end_time).toPrecision(2));
  return (
    <>
      {boundaryNames(legible).map((name) => (
        <Boundary key={name} name={name} />
      ))}
      <Numbers label={t.source} at="flow.source" unit={DIMENSIONS.uniform.source} />
      {flow.wells?.map((_, k) => (
        <Well key={k} name={t.wellNumber({ number: k + 1 })} at={["flow", "wells", k]} />
      ))}
      {flow.wells && <p class="note">{t.aboutPumping}</p>}
      <ListButtons add={t.addAWell} remove={t.removeLastWell} at="flow.wells" fresh={freshWell(legible, middle)} />
      {flow.recharge?.map((_, k) => (
        <Recharge key={k} name={t.rechargeNumber({ number: k + 1 })} at={["flow", "recharge", k]} />
      ))}
      <ListButtons
        add={t.addRechargeArea}
        remove={t.removeLastRechargeArea}
        at="flow.recharge"
        fresh={{ x, y, rate }}
      />
      <Numbers label={t.solverTolerance} at="flow.tolerance" />
    </>
  );
}
