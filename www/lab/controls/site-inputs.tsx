// The inputs for one side, well or wall, which the set-up and the picture share.
import { useContext } from "preact/hooks";
import { DIMENSIONS } from "../../generated/facts.ts";
import type { Texts } from "../../languages/texts.ts";
import type { Pair } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import { type Path, boundsOf, disperses, shareOf, valueAt, withValue } from "../state/scenario-tools.ts";
import { sideDimensions } from "../state/units.ts";
import { Flag, Form, Numbers, useEarlier, useFault, usePlace } from "./form.tsx";
import { Choice, Entry } from "./inputs.tsx";

const conditionsIn = (t: Texts) => ({ closed: t.closed, head: t.fixedHead, leaky: t.leakySide, inflow: t.inflow });

const kindOf = (condition: object) => ("conductance" in condition ? "leaky" : (Object.keys(condition)[0] ?? "closed"));

export function Boundary({ name }: { name: string }) {
  const t = useTexts();
  const at = (key: string) => ["flow", "boundary", name, key];
  const [value, set] = usePlace(["flow", "boundary", name]);
  const dimensions = sideDimensions(useContext(Form).draft);
  const condition = (value ?? {}) as { head?: number };
  const [kind, earlier] = [kindOf(condition), useEarlier(["flow", "boundary", name])];
  const choose = (to: string) => {
    const fresh = { head: { head: 0 }, leaky: { head: 0, conductance: 1 }, inflow: { inflow: 1 } }[to];
    const start = earlier((old) => kindOf(old) === to) ?? fresh;
    set(fresh && "head" in fresh && "head" in condition ? { ...start, head: condition.head } : start);
  };
  return (
    <>
      <Choice
        label={t.sideNamed({ name })}
        value={kind}
        options={conditionsIn(t)}
        error={useFault(["flow", "boundary", name], true)}
        onChange={choose}
      />
      {"head" in condition && <Numbers label={t.headAt({ name })} at={at("head")} unit={dimensions.head} />}
      {kind === "leaky" && (
        <Numbers label={t.conductanceAt({ name })} at={at("conductance")} unit={dimensions.conductance} />
      )}
      {kind === "inflow" && <Numbers label={t.inflowAt({ name })} at={at("inflow")} unit={dimensions.inflow} />}
    </>
  );
}

/** What the water of a well, of recharge or of an exchange carries, if it adds any. */
export function Pollution({ name, at }: { name: string; at: Path }) {
  const t = useTexts();
  const source = usePlace(at)[0] as { rate?: number; concentration?: number; window?: unknown };
  const isPolluted = (source.concentration ?? source.window) !== undefined;
  return (
    <>
      {((source.rate ?? 1) > 0 || isPolluted) && (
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
  const [well, set] = usePlace(at);
  const { size, radius, name: label } = well as { size?: unknown; radius?: unknown; name?: string };
  // A point has no angle.
  const resize = (to: unknown) => set(withValue(to ? well : withValue(well, ["angle"], undefined), ["size"], to));
  const [hasAquifer, fault] = [!!useContext(Form).draft.flow.aquifer, useFault([...at, "name"])];
  return (
    <div>
      {(hasAquifer || label !== undefined) && (
        <Entry
          label={t.nameOf({ name })}
          value={label ?? ""}
          error={fault}
          onChange={(typed) => set(withValue(well, ["name"], typed || undefined))}
        />
      )}
      <Numbers label={t.placeOf({ name })} at={[...at, "at"]} shape="list" unit={DIMENSIONS.well.at} />
      <Numbers label={t.adds({ name })} at={[...at, "rate"]} unit={DIMENSIONS.well.rate} />
      {(!size || radius !== undefined) && (
        <Numbers label={t.radiusOf({ name })} at={[...at, "radius"]} unit={DIMENSIONS.well.radius} empty={t.aPoint} />
      )}
      {(!!size || (hasAquifer && radius === undefined)) && (
        <Numbers
          label={t.sizeOf({ name })}
          at={[...at, "size"]}
          shape="list"
          unit={DIMENSIONS.well.size}
          empty={t.aPoint}
          onChange={resize}
        />
      )}
      <Pollution name={name} at={at} />
    </div>
  );
}

/** A painted stroke has too many points to be typed. */
export function Wall({ number }: { number: number }) {
  const t = useTexts();
  const [name, at] = [t.wallNumber({ number: number + 1 }), ["permeability", "strokes", number]];
  const { points } = usePlace(at)[0] as { points: Pair[] };
  const { legible } = useContext(Form);
  const isAstray = points.some((point) =>
    shareOf(boundsOf(legible), point).some((share) => Math.abs(share - 0.5) > 1.5),
  );
  return (
    <div>
      {points.length === 2 &&
        [t.startsAt, t.endsAt].map((label, end) => (
          <Numbers key={end} label={label({ name })} at={[...at, "points", end]} shape="list" unit="L" />
        ))}
      {isAstray && <p class="message warning">{t.reachesFarOut({ name })}</p>}
      <Numbers label={t.halfThicknessOf({ name })} at={[...at, "radius"]} unit="L" />
      <Numbers label={t.factorOf({ name })} at={[...at, "factor"]} />
    </div>
  );
}

export function Inlet({ name }: { name: string }) {
  const t = useTexts();
  const at = (key: string) => ["transport", "boundary", name, key];
  const [inlet, set] = usePlace(["transport", "boundary", name]);
  const [earlier, { draft }] = [useEarlier(["transport", "boundary", name]), useContext(Form)];
  const choose = (to: string) => set(to === "polluted" ? (earlier() ?? { concentration: 1 }) : undefined);
  return (
    <>
      <Choice
        label={t.waterFrom({ name })}
        value={inlet ? "polluted" : "clean"}
        options={{ clean: t.clean, polluted: t.polluted }}
        error={useFault(["transport", "boundary", name], true)}
        onChange={choose}
      />
      {inlet && (
        <>
          <Numbers label={t.concentration} at={at("concentration")} unit={DIMENSIONS.inlet.concentration} />
          {(disperses(draft) || !!valueAt(inlet, ["held"])) && <Flag label={t.heldSide} at={at("held")} />}
          <Numbers label={t.fromUntil} at={at("window")} unit={DIMENSIONS.inlet.window} shape="list" empty={t.always} />
          <Numbers label={t.onlyForXFromTo} at={at("x")} unit={DIMENSIONS.inlet.x} shape="list" empty={t.everywhere} />
          <Numbers label={t.onlyForYFromTo} at={at("y")} unit={DIMENSIONS.inlet.y} shape="list" empty={t.everywhere} />
        </>
      )}
    </>
  );
}
