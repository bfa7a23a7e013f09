// The inputs for one river, lake, drain or fixed head, which the set-up and the picture share.
import { useContext } from "preact/hooks";
import { DIMENSIONS } from "../../generated/facts.ts";
import { useTexts } from "../context.ts";
import { type Exchange, exchangeName, withExchangeNamed } from "../state/exchanges.ts";
import { withValue } from "../state/scenario-tools.ts";
import { Form, Numbers, useFault, usePlace } from "./form.tsx";
import { Entry } from "./inputs.tsx";
import { Pollution } from "./site-inputs.tsx";

/** The picture has handles for the place of a line, so only the set-up shows it `withPlace`. */
export function ExchangeInputs({ number, withPlace }: { number: number; withPlace?: boolean }) {
  const t = useTexts();
  const [{ session, draft }, own] = [useContext(Form), ["flow", "exchanges", number]];
  const [{ points, polygon, ...exchange }, at] = [usePlace(own)[0] as Exchange, (key: string) => [...own, key]];
  const [name, units] = [exchangeName(draft, number, t), DIMENSIONS.exchange];
  // Along a line, a height is one number, two for the ends, or one for each point.
  const height = (key: "head" | "floor", label: string, empty?: string) => (
    <Numbers
      label={label}
      at={at(key)}
      unit={units[key]}
      shape={points && "list"}
      empty={empty}
      onChange={(typed) =>
        session.edit(withValue(draft, at(key), Array.isArray(typed) && typed.length < 2 ? (typed[0] ?? "") : typed))
      }
    />
  );
  return (
    <div>
      <Entry
        label={t.nameOf({ name: t.exchangeNumber({ number: number + 1 }) })}
        value={exchange.name}
        error={useFault(at("name"))}
        onChange={(typed) => session.edit(withExchangeNamed(draft, number, typed))}
      />
      {withPlace &&
        points?.length === 2 &&
        [t.startsAt, t.endsAt].map((label, end) => (
          <Numbers key={end} label={label({ name })} at={[...at("points"), end]} shape="list" unit={units.points} />
        ))}
      {!(points ?? polygon) &&
        (["x", "y"] as const).map((axis) => (
          <Numbers
            key={axis}
            label={t.rangeOf({ name, axis })}
            at={at(axis)}
            shape="list"
            unit={units[axis]}
            empty={t.everywhere}
          />
        ))}
      {points && <Numbers label={t.widthOf({ name })} at={at("width")} unit={units.width} />}
      {height("head", t.stageOf({ name }))}
      <Numbers label={t.bedOf({ name })} at={at("conductance")} unit={units.conductance} empty={t.headIsFixed} />
      {height("floor", t.floorOf({ name }), t.neverLosesContact)}
      <Pollution name={name} at={own} />
      {points && !withPlace && <p class="note">{t.aboutStages}</p>}
    </div>
  );
}
