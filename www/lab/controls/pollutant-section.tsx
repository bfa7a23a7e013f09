// The set-up's section on the pollutant: where it starts, how it moves, and how that is solved.
import { DIMENSIONS } from "../../generated/facts.ts";
import { useTexts } from "../context.ts";
import { disperses, middleOf, peakConcentration, plumeExtent, sizeOf, withValue } from "../state/scenario-tools.ts";
import { Flag, type FormProps, Kind, type Kinds, Numbers, Select } from "./form.tsx";
import { Inlet } from "./site-inputs.tsx";

function Processes({ session, draft }: Omit<FormProps, "legible">) {
  const t = useTexts();
  // Dispersion comes with the steps that suit it.
  const set = (key: string) => (value: unknown) => {
    const changed = withValue(draft, ["transport", key], value);
    const long = disperses(changed) === disperses(draft) ? draft.transport.long_steps : disperses(changed);
    session.edit(withValue(changed, ["transport", "long_steps"], long));
  };
  return (
    <>
      <Numbers
        label={t.dispersivityAlongAcross}
        at="transport.dispersivity"
        shape="list"
        unit="L"
        empty={t.noneWord}
        onChange={set("dispersivity")}
      />
      <Numbers
        label={t.diffusion}
        at="transport.diffusion"
        unit="L²/T"
        empty={t.noneWord}
        onChange={set("diffusion")}
      />
      <Numbers label={t.retardation} at="transport.retardation" empty="1" />
      <Numbers label={t.decayRate} at="transport.decay" unit="1/T" empty={t.noneWord} />
      <p class="note">{t.aboutProcesses}</p>
    </>
  );
}

export function PollutantSection({ session, draft, legible }: FormProps) {
  const t = useTexts();
  const center = plumeExtent(legible)?.centre ?? middleOf(legible);
  const { initial } = draft.transport;
  const tidy = (value: number) => Number(value.toPrecision(12));
  const reach = tidy(Math.max(...(plumeExtent(legible)?.half ?? [Math.min(...sizeOf(legible)) / 8])) / 2);
  const [x, y] = center.map((middle) => [middle - 2 * reach, middle + 2 * reach].map(tidy));
  const value = initial.kind === "clean" ? peakConcentration(legible) : initial.value;
  // Each shape takes the place and the strength of the last.
  const [box, round] =
    initial.kind === "clean"
      ? [{}, {}]
      : [
          { x, y, value },
          { center, value },
        ];
  const kinds: Kinds = {
    box: [t.box, { x, y, value }, box],
    "cosine-hat": [t.cosineHat, { center, radius: 2 * reach, value }, round],
    gaussian: [t.gaussian, { center, width: reach, value }, round],
    clean: [t.noSpill, {}],
  };
  const labels = {
    x: t.xFromTo,
    y: t.yFromTo,
    center: t.centreXY,
    radius: t.radius,
    width: t.width,
    value: t.peakConcentration,
  };
  const present = Object.entries(labels).filter(([key]) => key in draft.transport.initial);
  return (
    <>
      <Kind label={t.initialSpill} at="transport.initial" kinds={kinds} />
      {present.map(([key, label]) => (
        <Numbers
          key={key}
          label={label}
          at={`transport.initial.${key}`}
          unit={DIMENSIONS.plume[key as keyof typeof DIMENSIONS.plume]}
          shape={["x", "y", "center"].includes(key) ? "list" : undefined}
        />
      ))}
      {Object.keys({ ...legible.flow.boundary, ...legible.transport.boundary }).map((name) => (
        <Inlet key={name} name={name} />
      ))}
      <Numbers label={t.porosity} at="transport.porosity" />
      {draft.transport.porosity_pattern !== undefined && <p class="note">{t.aboutPattern}</p>}
      <Processes session={session} draft={draft} />
      <Numbers label={t.endTime} at="transport.end_time" unit="T" />
      <Numbers label={t.polynomialDegree} at="transport.degree" />
      <Select
        label={t.timeScheme}
        at="transport.scheme"
        options={{ "implicit-midpoint": t.implicitMidpoint, "implicit-euler": t.implicitEuler, rk4: t.rungeKutta4 }}
      />
      {disperses(draft) && <Flag label={t.longSteps} at="transport.long_steps" />}
      <Numbers label={t.stepsOnLevel0} at="transport.steps" empty={t.automatic} />
      <Select
        label={t.velocity}
        at="transport.velocity"
        options={{ "raviart-thomas": t.raviartThomasTextbook, smooth: t.smooth }}
      />
      <Flag label={t.cutOffFaintTails} at="transport.cutoff" />
      <Flag label={t.limiterInEstimate} at="transport.limiter" />
    </>
  );
}
