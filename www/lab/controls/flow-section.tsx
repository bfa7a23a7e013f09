// The set-up's section on the water: its boundaries, wells and recharge.
import { type Path, boundaryNames, middleOf, sizeOf } from "../state/scenario-tools.ts";
import { type FormProps, ListButtons, Numbers, usePlace } from "./form.tsx";
import { Choice } from "./inputs.tsx";

const CONDITIONS = { closed: "Closed", head: "Fixed head", leaky: "Leaky, as a river", inflow: "Inflow" };

function Boundary({ name }: { name: string }) {
  const at = (key: string) => ["flow", "boundary", name, key];
  const [value, set] = usePlace(["flow", "boundary", name]);
  const condition = (value ?? {}) as { head?: number };
  const kind = "conductance" in condition ? "leaky" : (Object.keys(condition)[0] ?? "closed");
  const { head = 0 } = condition;
  const choose = (to: string) => set({ head: { head }, leaky: { head, conductance: 1 }, inflow: { inflow: 1 } }[to]);
  return (
    <>
      <Choice label={`Side “${name}”`} value={kind} options={CONDITIONS} onChange={choose} />
      {"head" in condition && <Numbers label={`Head at “${name}”`} at={at("head")} unit="L" />}
      {kind === "leaky" && <Numbers label={`Conductance at “${name}”`} at={at("conductance")} unit="1/T" />}
      {kind === "inflow" && <Numbers label={`Inflow at “${name}”`} at={at("inflow")} unit="L/T" />}
    </>
  );
}

/** What the water of a well or of recharge carries, if it adds any. */
function Pollution({ name, at }: { name: string; at: Path }) {
  const source = usePlace(at)[0] as { rate: number; concentration?: number; window?: unknown };
  const isPolluted = (source.concentration ?? source.window) !== undefined;
  return (
    <>
      {(source.rate > 0 || isPolluted) && (
        <Numbers label={`${name} carries`} at={[...at, "concentration"]} unit="C" empty="clean water" />
      )}
      {isPolluted && (
        <Numbers label={`${name} does so from, until`} at={[...at, "window"]} shape="list" unit="T" empty="always" />
      )}
    </>
  );
}

function Well({ name, at }: { name: string; at: Path }) {
  return (
    <div>
      <Numbers label={`${name} at x, y`} at={[...at, "at"]} shape="list" unit="L" />
      <Numbers label={`${name} adds`} at={[...at, "rate"]} unit="L²/T" />
      <Numbers label={`${name} has the radius`} at={[...at, "radius"]} unit="L" empty="a point" />
      <Pollution name={name} at={at} />
    </div>
  );
}

function Recharge({ name, at }: { name: string; at: Path }) {
  return (
    <div>
      {["x", "y"].map((axis) => (
        <Numbers
          key={axis}
          label={`${name} for ${axis} from, to`}
          at={[...at, axis]}
          shape="list"
          unit="L"
          empty="everywhere"
        />
      ))}
      <Numbers label={`${name} adds`} at={[...at, "rate"]} unit="L/T" />
      <Pollution name={name} at={at} />
    </div>
  );
}

export function FlowSection({ draft: { flow }, valid }: FormProps) {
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
      <Numbers label="Source" at="flow.source" unit="L/T" />
      {flow.wells?.map((_, k) => (
        <Well key={k} name={`Well ${k + 1}`} at={["flow", "wells", k]} />
      ))}
      {flow.wells && (
        <p class="note">A well that pumps adds a negative amount, for each unit of the aquifer’s thickness.</p>
      )}
      <ListButtons name="well" at="flow.wells" fresh={{ at: middle, rate: -pumped }} />
      {flow.recharge?.map((_, k) => (
        <Recharge key={k} name={`Recharge ${k + 1}`} at={["flow", "recharge", k]} />
      ))}
      <ListButtons name="recharge area" at="flow.recharge" fresh={{ x, y, rate }} />
      <Numbers label="Solver tolerance" at="flow.tolerance" />
    </>
  );
}
