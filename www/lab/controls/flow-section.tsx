// The set-up's section on the water: its boundaries, wells and recharge.
import type { Texts } from "../../languages/texts.ts";
import { useTexts } from "../context.ts";
import { type Path, boundaryNames, middleOf, sizeOf } from "../state/scenario-tools.ts";
import { type FormProps, ListButtons, Numbers, usePlace } from "./form.tsx";
import { Choice } from "./inputs.tsx";

const conditionsIn = (t: Texts) => ({ closed: t.closed, head: t.fixedHead, leaky: t.leakySide, inflow: t.inflow });

function Boundary({ name }: { name: string }) {
  const t = useTexts();
  const at = (key: string) => ["flow", "boundary", name, key];
  const [value, set] = usePlace(["flow", "boundary", name]);
  const condition = (value ?? {}) as { head?: number };
  const kind = "conductance" in condition ? "leaky" : (Object.keys(condition)[0] ?? "closed");
  const { head = 0 } = condition;
  const choose = (to: string) => set({ head: { head }, leaky: { head, conductance: 1 }, inflow: { inflow: 1 } }[to]);
  return (
    <>
      <Choice label={t.sideNamed({ name })} value={kind} options={conditionsIn(t)} onChange={choose} />
      {"head" in condition && <Numbers label={t.headAt({ name })} at={at("head")} unit="L" />}
      {kind === "leaky" && <Numbers label={t.conductanceAt({ name })} at={at("conductance")} unit="1/T" />}
      {kind === "inflow" && <Numbers label={t.inflowAt({ name })} at={at("inflow")} unit="L/T" />}
    </>
  );
}

/** What the water of a well or of recharge carries, if it adds any. */
function Pollution({ name, at }: { name: string; at: Path }) {
  const t = useTexts();
  const source = usePlace(at)[0] as { rate: number; concentration?: number; window?: unknown };
  const isPolluted = (source.concentration ?? source.window) !== undefined;
  return (
    <>
      {(source.rate > 0 || isPolluted) && (
        <Numbers label={t.carries({ name })} at={[...at, "concentration"]} unit="C" empty={t.cleanWater} />
      )}
      {isPolluted && (
        <Numbers label={t.carriesWhen({ name })} at={[...at, "window"]} shape="list" unit="T" empty={t.always} />
      )}
    </>
  );
}

function Well({ name, at }: { name: string; at: Path }) {
  const t = useTexts();
  return (
    <div>
      <Numbers label={t.placeOf({ name })} at={[...at, "at"]} shape="list" unit="L" />
      <Numbers label={t.adds({ name })} at={[...at, "rate"]} unit="L²/T" />
      <Numbers label={t.radiusOf({ name })} at={[...at, "radius"]} unit="L" empty={t.aPoint} />
      <Pollution name={name} at={at} />
    </div>
  );
}

function Recharge({ name, at }: { name: string; at: Path }) {
  const t = useTexts();
  return (
    <div>
      {["x", "y"].map((axis) => (
        <Numbers
          key={axis}
          label={t.rangeOf({ name, axis })}
          at={[...at, axis]}
          shape="list"
          unit="L"
          empty={t.everywhere}
        />
      ))}
      <Numbers label={t.adds({ name })} at={[...at, "rate"]} unit="L/T" />
      <Pollution name={name} at={at} />
    </div>
  );
}

export function FlowSection({ draft: { flow }, valid }: FormProps) {
  const t = useTexts();
  const [middle, size] = [middleOf(valid), sizeOf(valid)];
  const [x, y] = middle.map((centre, axis) => [centre - size[axis] / 8, centre + size[axis] / 8]);
  // Enough to fill the box's pores once by the end time.
  const rate = Number((valid.transport.porosity / valid.transport.end_time).toPrecision(2));
  const pumped = Number(((rate * size[0] * size[1]) / 4).toPrecision(2));
  return (
    <>
      {boundaryNames(valid).map((name) => (
        <Boundary key={name} name={name} />
      ))}
      <Numbers label={t.source} at="flow.source" unit="L/T" />
      {flow.wells?.map((_, k) => (
        <Well key={k} name={t.wellNumber({ number: k + 1 })} at={["flow", "wells", k]} />
      ))}
      {flow.wells && <p class="note">{t.aboutPumping}</p>}
      <ListButtons add={t.addAWell} remove={t.removeLastWell} at="flow.wells" fresh={{ at: middle, rate: -pumped }} />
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
