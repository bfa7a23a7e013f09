// The set-up's section on the water: its aquifer, boundaries, wells, recharge and exchanges.
import { DIMENSIONS } from "../../generated/facts.ts";
import { useTexts } from "../context.ts";
import { listedExchanges, withoutExchange } from "../state/exchanges.ts";
import { type Path, boundaryNames, middleOf, sizeOf, thicknessOf } from "../state/scenario-tools.ts";
import { RIVER } from "../state/session.ts";
import { freshWell } from "../state/sites.ts";
import { ExchangeInputs } from "./exchange-inputs.tsx";
import { Flag, type FormProps, ListButtons, Numbers, useEarlier, usePlace } from "./form.tsx";
import { Toggle } from "./inputs.tsx";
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
      {usePlace([...at, "pattern"])[0] !== undefined && <p class="note">{t.aboutPattern}</p>}
      <Pollution name={name} at={at} />
    </div>
  );
}

function Aquifer({ draft: { flow } }: Pick<FormProps, "draft">) {
  const t = useTexts();
  const [[, set], earlier, { aquifer }] = [usePlace("flow.aquifer"), useEarlier("flow.aquifer"), flow];
  const labels = { bottom: t.aquiferBottom, top: t.aquiferTop, unconfined: t.unconfined };
  const input = (key: keyof typeof labels) => {
    const [label, at] = [labels[key], ["flow", "aquifer", key]];
    if (typeof aquifer?.[key] === "object")
      return (
        <p key={key} class="note">
          {t.variesInPlace({ label })}
        </p>
      );
    return key === "unconfined" ? (
      <Flag key={key} label={label} at={at} />
    ) : (
      <Numbers key={key} label={label} at={at} unit="L" />
    );
  };
  return (
    <>
      <Toggle
        label={t.hasAnAquifer}
        checked={!!aquifer}
        onChange={(on) => set(on ? (earlier() ?? { bottom: 0, top: 1, unconfined: false }) : undefined)}
      />
      {aquifer && (["bottom", "top", "unconfined"] as const).map(input)}
    </>
  );
}

function Exchanges({ session, draft }: FormProps) {
  const t = useTexts();
  const listed = listedExchanges(draft);
  const others = draft.flow.exchanges?.filter((_, k) => !listed.includes(k)) ?? [];
  const names = [...new Set(others.map(({ name }) => name))].slice(0, 12).join(", ");
  const without = listed.length > 0 ? withoutExchange(draft, listed[listed.length - 1]) : undefined;
  return (
    <>
      {listed.map((k) => (
        <ExchangeInputs key={k} number={k} withPlace />
      ))}
      {listed.length > 0 && <p class="note">{t.aboutExchanges}</p>}
      {others.length > 0 && <p class="note">{t.manyExchanges({ count: others.length, names })}</p>}
      <div class="row">
        <button type="button" onClick={() => session.update({ tool: RIVER, view: "soil" })}>
          {t.drawARiver}
        </button>
        {without && (
          <button type="button" onClick={() => session.edit(without)}>
            {t.removeLastExchange}
          </button>
        )}
      </div>
    </>
  );
}

export function FlowSection(props: FormProps) {
  const t = useTexts();
  const [{ draft, legible }, { flow }] = [props, props.draft];
  const [middle, size] = [middleOf(legible), sizeOf(legible)];
  const [x, y] = middle.map((centre, axis) => [centre - size[axis] / 8, centre + size[axis] / 8]);
  // Enough to fill the box's pores once by the end time.
  const rate = Number(
    ((legible.transport.porosity * thicknessOf(legible)) / legible.transport.end_time).toPrecision(2),
  );
  return (
    <>
      <Aquifer draft={draft} />
      {boundaryNames(legible).map((name) => (
        <Boundary key={name} name={name} />
      ))}
      <Numbers label={t.source} at="flow.source" unit={DIMENSIONS.uniform.source} />
      {flow.wells?.map((_, k) => (
        <Well key={k} name={t.wellNumber({ number: k + 1 })} at={["flow", "wells", k]} />
      ))}
      {flow.wells && <p class="note">{flow.aquifer ? t.aboutPumpingAnAquifer : t.aboutPumping}</p>}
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
      <Exchanges {...props} />
      <Numbers label={t.solverTolerance} at="flow.tolerance" />
    </>
  );
}
