// The set-up's section on what is estimated.
import type { Texts } from "../../languages/texts.ts";
import type { Scenario } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import {
  type Path,
  boundaryNames,
  middleOf,
  peakConcentration,
  pixelsFor,
  plumeExtent,
} from "../state/scenario-tools.ts";
import { dimensionOf } from "../state/units.ts";
import { Flag, type FormProps, Kind, type Kinds, ListButtons, Numbers, Select, usePlace } from "./form.tsx";
import { Choice, Toggle } from "./inputs.tsx";

const meaningsIn = (t: Texts): Record<string, string> => ({
  "peak-concentration": t.aboutPeak,
  "arrival-time": t.aboutArrival,
  "travel-time": t.aboutTravel,
});

/** The wells that pump, by their numbers in the scenario. */
function pumpsOf({ flow }: Scenario): number[] {
  return (flow.wells ?? []).flatMap(({ rate }, k) => (rate < 0 ? k : []));
}

/** What a new quantity or map starts from. There is no `zone` without a well that pumps. */
function startingValues(valid: Scenario) {
  const first = pumpsOf(valid).at(0);
  return {
    site: first === undefined ? { at: middleOf(valid) } : { well: first },
    zone: first === undefined ? undefined : { well: first, time: valid.transport.end_time },
    limit: peakConcentration(valid) / 100,
    from: plumeExtent(valid)?.centre ?? middleOf(valid),
  };
}

function WellChoice({ label, at, valid, orPoint }: { label: string; at: Path; valid: Scenario; orPoint?: boolean }) {
  const t = useTexts();
  const [value, set] = usePlace(at);
  const own = value as { well?: number };
  const choose = (to: string) =>
    set(
      to === "point" ? { ...own, well: undefined, at: middleOf(valid) } : { ...own, at: undefined, well: Number(to) },
    );
  const pumps = Object.fromEntries(pumpsOf(valid).map((k) => [k, t.wellNumber({ number: k + 1 })]));
  const options = { ...pumps, ...(orPoint && { point: t.pointSite }) };
  return <Choice label={label} value={String(own.well ?? "point")} options={options} onChange={choose} />;
}

function QuantityInputs({ label, at, valid }: { label: string; at: Path; valid: Scenario }) {
  const t = useTexts();
  const quantity = usePlace(at)[0] as Scenario["quantity"];
  const heads = Object.entries(valid.flow.boundary).flatMap(([name, condition]) =>
    "head" in condition ? [{ name, ...condition }] : [],
  );
  const [boundary, { site, zone, limit, from }] = [
    heads.sort((a, b) => a.head - b.head)[0].name,
    startingValues(valid),
  ];
  const kinds: Kinds = {
    "mass-fraction": [t.massFraction, {}],
    mass: [t.massLeft, {}],
    outflow: [t.massThatHasLeft, {}],
    decayed: [t.massThatHasDecayed, {}],
    discharge: [t.discharge, { boundary }],
    "log-discharge": [t.logDischarge, { boundary }],
    head: [t.headAtPoint, { at: middleOf(valid) }],
    concentration: [t.concentrationAtEnd, site],
    "peak-concentration": [t.peakConcentration, site],
    "arrival-time": [t.timeUntilLimit, { ...site, limit }],
    "travel-time": [t.travelTime, { from }],
    "capture-chance": [t.chanceOfCapture, zone && { from, ...zone }],
    "capture-area": [t.areaOfCaptureZone, zone],
  };
  const sides = Object.fromEntries(boundaryNames(valid).map((name) => [name, name]));
  const hasSite = /concentration|arrival/.test(quantity.kind);
  const input = (key: string, name: string, unit: string, shape?: "list") =>
    (quantity as Record<string, unknown>)[key] !== undefined && (
      <Numbers label={name} at={[...at, key]} unit={unit} shape={shape} />
    );
  return (
    <>
      <Kind label={label} at={at} kinds={kinds} />
      {"boundary" in quantity && <Select label={t.through} at={[...at, "boundary"]} options={sides} />}
      {(hasSite || "well" in quantity) && (
        <WellChoice label={hasSite ? t.observedIn : t.byWell} at={at} valid={valid} orPoint={hasSite} />
      )}
      {input("at", t.atXY, "L", "list")}
      {input("from", t.fromXY, "L", "list")}
      {input("limit", t.limit, "C")}
      {input("time", t.within, "T")}
      {meaningsIn(t)[quantity.kind] && <p class="note">{meaningsIn(t)[quantity.kind]}</p>}
    </>
  );
}

function ChanceMaps({ draft: { outputs }, valid }: Omit<FormProps, "session">) {
  const t = useTexts();
  const [[, setExceedance], [, setCapture]] = [usePlace("outputs.exceedance_map"), usePlace("outputs.capture_map")];
  const [{ zone, limit }, pixels] = [startingValues(valid), pixelsFor(valid, 48)];
  return (
    <>
      <Toggle
        label={t.mapExceedance}
        checked={!!outputs.exceedance_map}
        onChange={(on) => setExceedance(on ? { limit, pixels } : undefined)}
      />
      {outputs.exceedance_map && <Numbers label={t.mapLimit} at="outputs.exceedance_map.limit" unit="C" />}
      {(zone ?? outputs.capture_map) && (
        <Toggle
          label={t.mapCapture}
          checked={!!outputs.capture_map}
          onChange={(on) => setCapture(on ? { ...zone, pixels } : undefined)}
        />
      )}
      {outputs.capture_map && (
        <>
          <WellChoice label={t.zoneWell} at={["outputs", "capture_map"]} valid={valid} />
          <Numbers label={t.zoneTime} at="outputs.capture_map.time" unit="T" />
        </>
      )}
    </>
  );
}

export function OutputSection({ draft, valid }: FormProps) {
  const t = useTexts();
  return (
    <>
      <QuantityInputs label={t.quantity} at={["quantity"]} valid={valid} />
      {draft.outputs.quantities.map((_, index) => (
        <QuantityInputs
          key={index}
          label={`${t.quantity} ${index + 2}`}
          at={["outputs", "quantities", index]}
          valid={valid}
        />
      ))}
      <ListButtons
        add={t.addAQuantity}
        remove={t.removeLastQuantity}
        at="outputs.quantities"
        fresh={{ kind: "outflow" }}
      />
      <Numbers label={t.quantiles} at="outputs.quantiles" shape="list" />
      <Numbers
        label={t.chanceOfExceeding}
        at="outputs.thresholds"
        shape="list"
        unit={dimensionOf(draft.quantity)}
        empty={t.noneWord}
      />
      <Numbers label={t.breakthroughBins} at="outputs.breakthrough" />
      <Numbers label={t.mapPixelsInXY} at="outputs.map" shape="list" empty={t.noMapWord} />
      <ChanceMaps draft={draft} valid={valid} />
      <Flag label={t.smoothOutNoise} at="outputs.smoothing" />
    </>
  );
}
