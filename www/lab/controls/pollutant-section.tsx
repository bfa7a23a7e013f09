// The set-up's section on the pollutant: where it starts, how it moves, and how that is solved.
import type { Scenario } from "../../runtime/scenario.ts";
import { middleOf, plumeExtent, sizeOf, withValue } from "../state/scenario-tools.ts";
import { Flag, type FormProps, Kind, type Kinds, Numbers, Select, usePlace } from "./form.tsx";
import { Choice } from "./inputs.tsx";

function disperses({ transport: { dispersivity, diffusion } }: Scenario): boolean {
  return [dispersivity, diffusion].flat().some(Boolean);
}

function Processes({ session, draft }: Omit<FormProps, "valid">) {
  // Dispersion comes with the steps that suit it.
  const set = (key: string) => (value: unknown) => {
    const changed = withValue(draft, ["transport", key], value);
    const long = disperses(changed) === disperses(draft) ? draft.transport.long_steps : disperses(changed);
    session.edit(withValue(changed, ["transport", "long_steps"], long));
  };
  return (
    <>
      <Numbers
        label="Dispersivity along, across"
        at="transport.dispersivity"
        shape="list"
        unit="L"
        empty="none"
        onChange={set("dispersivity")}
      />
      <Numbers label="Diffusion" at="transport.diffusion" unit="L²/T" empty="none" onChange={set("diffusion")} />
      <Numbers label="Retardation" at="transport.retardation" empty="1" />
      <Numbers label="Decay rate" at="transport.decay" unit="1/T" empty="none" />
      <p class="note">
        Dispersion spreads a plume in proportion to the way it has come. Sorption slows it by the retardation. The decay
        rate is 0.69 over the half-life.
      </p>
    </>
  );
}

function Inlet({ name }: { name: string }) {
  const at = (key: string) => ["transport", "boundary", name, key];
  const [inlet, set] = usePlace(["transport", "boundary", name]);
  const choose = (to: string) => set(to === "polluted" ? { concentration: 1 } : undefined);
  return (
    <>
      <Choice
        label={`Water from “${name}”`}
        value={inlet ? "polluted" : "clean"}
        options={{ clean: "Clean", polluted: "Polluted" }}
        onChange={choose}
      />
      {inlet && (
        <>
          <Numbers label="Concentration" at={at("concentration")} unit="C" />
          <Numbers label="From, until" at={at("window")} unit="T" shape="list" empty="always" />
          <Numbers label="Only for x from, to" at={at("x")} unit="L" shape="list" empty="everywhere" />
          <Numbers label="Only for y from, to" at={at("y")} unit="L" shape="list" empty="everywhere" />
        </>
      )}
    </>
  );
}

export function PollutantSection({ session, draft, valid }: FormProps) {
  const center = plumeExtent(valid)?.centre ?? middleOf(valid);
  const reach = Math.min(...sizeOf(valid)) / 16;
  const [x, y] = center.map((middle) => [middle - reach, middle + reach]);
  const kinds: Kinds = {
    box: ["Box", { x, y, value: 1 }],
    "cosine-hat": ["Cosine hat", { center, radius: 2 * reach, value: 1 }],
    gaussian: ["Gaussian", { center, width: reach, value: 1 }],
    clean: ["None", {}],
  };
  const labels = {
    x: "x from, to",
    y: "y from, to",
    center: "Centre x, y",
    radius: "Radius",
    width: "Width",
    value: "Peak concentration",
  };
  const present = Object.entries(labels).filter(([key]) => key in draft.transport.initial);
  return (
    <>
      <Kind label="Initial spill" at="transport.initial" kinds={kinds} />
      {present.map(([key, label]) => (
        <Numbers
          key={key}
          label={label}
          at={`transport.initial.${key}`}
          unit={key === "value" ? "C" : "L"}
          shape={label.includes(",") ? "list" : undefined}
        />
      ))}
      {Object.keys(valid.flow.boundary).map((name) => (
        <Inlet key={name} name={name} />
      ))}
      <Numbers label="Porosity" at="transport.porosity" />
      <Processes session={session} draft={draft} />
      <Numbers label="End time" at="transport.end_time" unit="T" />
      <Numbers label="Polynomial degree" at="transport.degree" />
      <Select
        label="Time scheme"
        at="transport.scheme"
        options={{ "implicit-midpoint": "Implicit midpoint", "implicit-euler": "Implicit Euler", rk4: "Runge–Kutta 4" }}
      />
      {disperses(draft) && <Flag label="Long steps of order 5 in its place" at="transport.long_steps" />}
      <Numbers label="Steps on level 0" at="transport.steps" empty="automatic" />
      <Select
        label="Velocity"
        at="transport.velocity"
        options={{ "raviart-thomas": "Raviart–Thomas (textbook)", smooth: "Smooth" }}
      />
      <Flag label="Cut off faint tails" at="transport.cutoff" />
      <Flag label="Limiter in the estimate" at="transport.limiter" />
    </>
  );
}
