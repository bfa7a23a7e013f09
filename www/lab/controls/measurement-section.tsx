// The inputs for measured heads and discharges, which the set-up and the picture share.
import { useContext } from "preact/hooks";
import { solve } from "../../runtime/api.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import { exchangeNames } from "../state/exchanges.ts";
import {
  type Measurement,
  priorOf,
  roundedReading,
  withMeasurement,
  withoutMeasurement,
} from "../state/measurements.ts";
import { measurementName } from "../state/names.ts";
import { levelWithin, withFirstMeanOnly } from "../state/scenario-tools.ts";
import { GAUGE, type Session } from "../state/session.ts";
import { Form, type FormProps, Numbers, Select, usePlace } from "./form.tsx";

/** The inputs of earlier ones would bury the set-up. The picture and the JSON have them all. */
const MOST_LISTED = 12;
/** A fresh discharge's error, as a share of its value. */
const FIRST_ERROR = 0.1;

/** Only a side with a head, or an exchange, has a discharge that depends on the soil. */
function sidesWithHead(scenario: Scenario): string[] {
  const { boundary } = scenario.flow;
  return [...Object.keys(boundary).filter((name) => "head" in boundary[name]), ...exchangeNames(scenario)];
}

export function MeasurementInputs({ number }: { number: number }) {
  const t = useTexts();
  const at = (key: string) => ["measurements", number, key];
  const measurement = usePlace(["measurements", number])[0] as Measurement;
  const [name, unit] = [measurementName(measurement, number, t), measurement.kind === "head" ? "L" : "V/T"];
  const sides = Object.fromEntries(sidesWithHead(useContext(Form).legible).map((side) => [side, side]));
  return (
    <div>
      <Numbers label={t.readingOf({ name })} at={at("value")} unit={unit} />
      <Numbers label={t.errorOf({ name })} at={at("error")} unit={unit} />
      {measurement.kind === "head" ? (
        <Numbers label={t.placeOf({ name })} at={at("at")} shape="list" unit="L" />
      ) : (
        <Select label={t.through} at={at("boundary")} options={sides} />
      )}
    </div>
  );
}

export function PlaceGauge({ session }: { session: Session }) {
  const t = useTexts();
  return (
    <button type="button" onClick={() => session.update({ tool: GAUGE, view: "soil" })}>
      {t.placeAGauge}
    </button>
  );
}

/** Until its reading is typed, it has the discharge of the prior's first soil. */
async function addDischarge(session: Session, legible: Scenario, boundary: string): Promise<void> {
  const flowAlone = { ...withFirstMeanOnly(priorOf(legible)), quantity: { kind: "discharge" as const, boundary } };
  const { quantity } = await solve(flowAlone, { level: levelWithin(legible, 2100) });
  const error = Number((FIRST_ERROR * Math.abs(quantity)).toPrecision(1)) || 1;
  session.change((now) =>
    withMeasurement(now, { kind: "discharge", boundary, value: roundedReading(quantity, error), error }),
  );
}

export function MeasurementSection({ session, draft, legible }: FormProps) {
  const t = useTexts();
  const [numbers, side] = [[...(draft.measurements ?? []).keys()], sidesWithHead(legible).at(0)];
  return (
    <>
      <p class="note">{t.aboutMeasurements}</p>
      {numbers.length > MOST_LISTED && (
        <p class="note">{t.earlierMeasurements({ count: numbers.length - MOST_LISTED })}</p>
      )}
      {numbers.slice(-MOST_LISTED).map((number) => (
        <MeasurementInputs key={number} number={number} />
      ))}
      <div class="row">
        <PlaceGauge session={session} />
        {side !== undefined && (
          <button
            type="button"
            onClick={() => void addDischarge(session, legible, side).catch((error: unknown) => session.fail(error))}
          >
            {t.addADischarge}
          </button>
        )}
        {numbers.length > 0 && (
          <button type="button" onClick={() => session.edit(withoutMeasurement(draft, numbers.length - 1))}>
            {t.removeLastMeasurement}
          </button>
        )}
      </div>
      {(numbers.length > 0 || draft.conditioning) && (
        <Select
          label={t.conditioningMethod}
          at="conditioning"
          options={{ "randomise-then-optimise": t.randomiseThenOptimise, "plain-weighting": t.plainWeighting }}
        />
      )}
    </>
  );
}
