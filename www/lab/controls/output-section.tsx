// The set-up's section on what is estimated.
import type { Scenario } from "../../runtime/scenario.ts";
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

const MEANINGS: Record<string, string> = {
  "peak-concentration": "The highest value in each soil, whenever it comes. Its mean is above the mean curve’s peak.",
  "arrival-time": "When the concentration first passes the limit. Soils in which it never does are counted apart.",
  "travel-time": "Of the water itself, until it reaches the boundary or a well. Sorption and dispersion play no part.",
};

/** The wells that pump, by their numbers in the scenario. */
function pumpsOf({ flow }: Scenario): Record<string, string> {
  return Object.fromEntries((flow.wells ?? []).flatMap(({ rate }, k) => (rate < 0 ? [[k, `Well ${k + 1}`]] : [])));
}

/** What a new quantity or map starts from. There is no `zone` without a well that pumps. */
function startingValues(valid: Scenario) {
  const [first] = Object.keys(pumpsOf(valid)).map(Number) as (number | undefined)[];
  return {
    site: first === undefined ? { at: middleOf(valid) } : { well: first },
    zone: first === undefined ? undefined : { well: first, time: valid.transport.end_time },
    limit: peakConcentration(valid) / 100,
    from: plumeExtent(valid)?.centre ?? middleOf(valid),
  };
}

function WellChoice({ label, at, valid, orPoint }: { label: string; at: Path; valid: Scenario; orPoint?: boolean }) {
  const [value, set] = usePlace(at);
  const own = value as { well?: number };
  const choose = (to: string) =>
    set(
      to === "point" ? { ...own, well: undefined, at: middleOf(valid) } : { ...own, at: undefined, well: Number(to) },
    );
  const options = { ...pumpsOf(valid), ...(orPoint && { point: "A point" }) };
  return <Choice label={label} value={String(own.well ?? "point")} options={options} onChange={choose} />;
}

function QuantityInputs({ label, at, valid }: { label: string; at: Path; valid: Scenario }) {
  const quantity = usePlace(at)[0] as Scenario["quantity"];
  const heads = Object.entries(valid.flow.boundary).flatMap(([name, condition]) =>
    "head" in condition ? [{ name, ...condition }] : [],
  );
  const [boundary, { site, zone, limit, from }] = [
    heads.sort((a, b) => a.head - b.head)[0].name,
    startingValues(valid),
  ];
  const kinds: Kinds = {
    "mass-fraction": ["Mass fraction", {}],
    mass: ["Mass left", {}],
    outflow: ["Mass that has left", {}],
    decayed: ["Mass that has decayed", {}],
    discharge: ["Discharge", { boundary }],
    "log-discharge": ["Log discharge", { boundary }],
    head: ["Head at a point", { at: middleOf(valid) }],
    concentration: ["Concentration at the end", site],
    "peak-concentration": ["Peak concentration", site],
    "arrival-time": ["Time until a limit", { ...site, limit }],
    "travel-time": ["Travel time", { from }],
    "capture-chance": ["Chance of capture", zone && { from, ...zone }],
    "capture-area": ["Area of a capture zone", zone],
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
      {"boundary" in quantity && <Select label="Through" at={[...at, "boundary"]} options={sides} />}
      {(hasSite || "well" in quantity) && (
        <WellChoice label={hasSite ? "Observed in" : "By"} at={at} valid={valid} orPoint={hasSite} />
      )}
      {input("at", "At x, y", "L", "list")}
      {input("from", "From x, y", "L", "list")}
      {input("limit", "Limit", "C")}
      {input("time", "Within", "T")}
      {MEANINGS[quantity.kind] && <p class="note">{MEANINGS[quantity.kind]}</p>}
    </>
  );
}

function ChanceMaps({ draft: { outputs }, valid }: Omit<FormProps, "session">) {
  const [[, setExceedance], [, setCapture]] = [usePlace("outputs.exceedance_map"), usePlace("outputs.capture_map")];
  const [{ zone, limit }, pixels] = [startingValues(valid), pixelsFor(valid, 48)];
  return (
    <>
      <Toggle
        label="Map the chance of passing a limit"
        checked={!!outputs.exceedance_map}
        onChange={(on) => setExceedance(on ? { limit, pixels } : undefined)}
      />
      {outputs.exceedance_map && <Numbers label="The map’s limit" at="outputs.exceedance_map.limit" unit="C" />}
      {(zone ?? outputs.capture_map) && (
        <Toggle
          label="Map a well’s capture zone"
          checked={!!outputs.capture_map}
          onChange={(on) => setCapture(on ? { ...zone, pixels } : undefined)}
        />
      )}
      {outputs.capture_map && (
        <>
          <WellChoice label="The zone’s well" at={["outputs", "capture_map"]} valid={valid} />
          <Numbers label="The zone’s time" at="outputs.capture_map.time" unit="T" />
        </>
      )}
    </>
  );
}

export function OutputSection({ draft, valid }: FormProps) {
  return (
    <>
      <QuantityInputs label="Quantity" at={["quantity"]} valid={valid} />
      {draft.outputs.quantities.map((_, index) => (
        <QuantityInputs
          key={index}
          label={`Quantity ${index + 2}`}
          at={["outputs", "quantities", index]}
          valid={valid}
        />
      ))}
      <ListButtons name="quantity" at="outputs.quantities" fresh={{ kind: "outflow" }} />
      <Numbers label="Quantiles" at="outputs.quantiles" shape="list" />
      <Numbers
        label="Chance of exceeding"
        at="outputs.thresholds"
        shape="list"
        unit={dimensionOf(draft.quantity)}
        empty="none"
      />
      <Numbers label="Breakthrough bins" at="outputs.breakthrough" />
      <Numbers label="Map pixels in x, y" at="outputs.map" shape="list" empty="no map" />
      <ChanceMaps draft={draft} valid={valid} />
      <Flag label="Smooth out the noise" at="outputs.smoothing" />
    </>
  );
}
