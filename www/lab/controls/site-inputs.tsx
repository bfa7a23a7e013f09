// The inputs for one side or one well, which the set-up and the picture share.
import { DIMENSIONS } from "../../generated/facts.ts";
import type { Texts } from "../../languages/texts.ts";
import { useTexts } from "../context.ts";
import { type Path } from "../state/scenario-tools.ts";
import { Numbers, usePlace } from "./form.tsx";
import { Choice } from "./inputs.tsx";

const conditionsIn = (t: Texts) => ({ closed: t.closed, head: t.fixedHead, leaky: t.leakySide, inflow: t.inflow });

export function Boundary({ name }: { name: string }) {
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
      {"head" in condition && <Numbers label={t.headAt({ name })} at={at("head")} unit={DIMENSIONS.side.head} />}
      {kind === "leaky" && (
        <Numbers label={t.conductanceAt({ name })} at={at("conductance")} unit={DIMENSIONS.side.conductance} />
      )}
      {kind === "inflow" && <Numbers label={t.inflowAt({ name })} at={at("inflow")} unit={DIMENSIONS.side.inflow} />}
    </>
  );
}

/** What the water of a well or of recharge carries, if it adds any. */
export function Pollution({ name, at }: { name: string; at: Path }) {
  const t = useTexts();
  const source = usePlace(at)[0] as { rate: number; concentration?: number; window?: unknown };
  const isPolluted = (source.concentration ?? source.window) !== undefined;
  return (
    <>
      {(source.rate > 0 || isPolluted) && (
        <Numbers
          label={t.carries({ name })}
          at={[...at, "concentration"]}
          unit={DIMENSIONS.well.concentration}
          empty={t.cleanWater}
        />
      )}
      {isPolluted && (
        <Numbers
          label={t.carriesWhen({ name })}
          at={[...at, "window"]}
          shape="list"
          unit={DIMENSIONS.well.window}
          empty={t.always}
        />
      )}
    </>
  );
}

export function Well({ name, at }: { name: string; at: Path }) {
  const t = useTexts();
  return (
    <div>
      <Numbers label={t.placeOf({ name })} at={[...at, "at"]} shape="list" unit={DIMENSIONS.well.at} />
      <Numbers label={t.adds({ name })} at={[...at, "rate"]} unit={DIMENSIONS.well.rate} />
      <Numbers label={t.radiusOf({ name })} at={[...at, "radius"]} unit={DIMENSIONS.well.radius} empty={t.aPoint} />
      <Pollution name={name} at={at} />
    </div>
  );
}

export function Inlet({ name }: { name: string }) {
  const t = useTexts();
  const at = (key: string) => ["transport", "boundary", name, key];
  const [inlet, set] = usePlace(["transport", "boundary", name]);
  const choose = (to: string) => set(to === "polluted" ? { concentration: 1 } : undefined);
  return (
    <>
      <Choice
        label={t.waterFrom({ name })}
        value={inlet ? "polluted" : "clean"}
        options={{ clean: t.clean, polluted: t.polluted }}
        onChange={choose}
      />
      {inlet && (
        <>
          <Numbers label={t.concentration} at={at("concentration")} unit={DIMENSIONS.inlet.concentration} />
          <Numbers label={t.fromUntil} at={at("window")} unit={DIMENSIONS.inlet.window} shape="list" empty={t.always} />
          <Numbers label={t.onlyForXFromTo} at={at("x")} unit={DIMENSIONS.inlet.x} shape="list" empty={t.everywhere} />
          <Numbers label={t.onlyForYFromTo} at={at("y")} unit={DIMENSIONS.inlet.y} shape="list" empty={t.everywhere} />
        </>
      )}
    </>
  );
}
