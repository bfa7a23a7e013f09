// The set-up's sections on the physical problem.
import type { Pair } from "../../runtime/scenario.ts";
import { boundaryNames, boundsOf, plumeExtent, sizeOf } from "../state/scenario-tools.ts";
import { Flag, type FormProps, Kind, type Kinds, Numbers, Select, usePlace } from "./form.tsx";
import { Choice, Entry } from "./inputs.tsx";

export function DomainSection({ draft, valid }: FormProps) {
  const [, setTitle, error] = usePlace("title");
  return (
    <>
      <Entry label="Title" value={draft.title ?? ""} error={error} onChange={(title) => setTitle(title || undefined)} />
      <Kind
        label="Shape"
        at="domain"
        kinds={{ rectangle: ["Rectangle", { size: sizeOf(valid), cells: [1, 1] }], mesh: ["Triangle mesh"] }}
      />
      {draft.domain.kind === "rectangle" && (
        <>
          <Numbers label="Width, height" at="domain.size" shape="list" />
          <Numbers label="Lower left x, y" at="domain.origin" shape="list" empty="0, 0" />
          {draft.domain.active ? (
            <p class="note">An outline fixes the cells on level 0. It is in the JSON below.</p>
          ) : (
            <Numbers label="Cells on level 0" at="domain.cells" shape="list" />
          )}
        </>
      )}
    </>
  );
}

const GENERATORS: Kinds = { circulant: ["Circulant embedding", {}], kraichnan: ["Kraichnan’s modes", { modes: 1000 }] };

export function SoilSection({ draft: { permeability }, valid }: FormProps) {
  const usual = 0.15 * Math.min(...sizeOf(valid));
  const length = permeability.kind === "lognormal" ? permeability.covariance.length : [usual, usual];
  const covariance = { kind: "powered-exponential", length, power: 1.5 };
  const kinds: Kinds = {
    lognormal: ["Lognormal", { log_mean: 0, log_variance: 1, covariance }],
    constant: ["Constant", { value: 1 }],
    raster: [
      "Raster",
      {
        values: [
          [1, 1],
          [0.1, 1],
        ],
      },
    ],
  };
  const { angle, nugget } = permeability.kind === "lognormal" ? permeability.covariance : {};
  const covariances: Kinds = {
    "powered-exponential": ["Powered exp.", { ...covariance, angle, nugget }],
    matern: ["Matérn", { length, smoothness: 1.5, angle, nugget }],
    spherical: ["Spherical", { length, angle, nugget }],
  };
  return (
    <>
      <Kind label="Permeability" at="permeability" kinds={kinds} />
      {permeability.kind === "constant" && <Numbers label="Value" at="permeability.value" />}
      {permeability.kind === "raster" && <p class="note">The raster’s values are in the JSON below.</p>}
      {permeability.kind === "lognormal" && (
        <>
          <Numbers label="Mean of ln κ" at="permeability.log_mean" />
          <Numbers label="Variance of ln κ" at="permeability.log_variance" />
          <Kind label="Covariance" at="permeability.covariance" kinds={covariances} />
          <Numbers label="Lengths in x, y" at="permeability.covariance.length" shape="list" />
          {permeability.covariance.kind === "matern" && (
            <Numbers label="Smoothness" at="permeability.covariance.smoothness" />
          )}
          {permeability.covariance.kind === "powered-exponential" && (
            <Numbers label="Power" at="permeability.covariance.power" />
          )}
          <Numbers label="Angle in radians" at="permeability.covariance.angle" empty="0" />
          {(permeability.boreholes ?? nugget) !== undefined && (
            <Numbers label="Nugget" at="permeability.covariance.nugget" empty="0" />
          )}
          <Kind label="Generator" at="permeability.generator" kinds={GENERATORS} />
          {permeability.generator?.kind === "kraichnan" && <Numbers label="Modes" at="permeability.generator.modes" />}
          {Object.keys((valid.domain.kind === "mesh" && valid.domain.regions) || {}).map((name) => (
            <div key={name}>
              <Numbers
                label={`Mean in “${name}”`}
                at={["permeability", "regions", name, "log_mean"]}
                empty="as above"
              />
              <Numbers
                label={`Variance in “${name}”`}
                at={["permeability", "regions", name, "log_variance"]}
                empty="as above"
              />
            </div>
          ))}
          {permeability.boreholes && (
            <Numbers label="Boreholes’ error in ln κ" at="permeability.measurement_error" empty="exact" />
          )}
        </>
      )}
      <Numbers label="Tensor xx, xy, yx, yy" at="permeability.anisotropy" shape="matrix" empty="isotropic" />
    </>
  );
}

function Boundary({ name }: { name: string }) {
  const [condition, set] = usePlace(["flow", "boundary", name]);
  const kind = Object.keys(condition ?? {})[0] ?? "closed";
  const choose = (to: string) => set(to === "closed" ? undefined : { [to]: to === "head" ? 0 : 1 });
  return (
    <>
      <Choice
        label={`Side “${name}”`}
        value={kind}
        options={{ closed: "Closed", head: "Fixed head", inflow: "Inflow" }}
        onChange={choose}
      />
      {kind !== "closed" && (
        <Numbers label={`${kind === "head" ? "Head" : "Inflow"} at “${name}”`} at={["flow", "boundary", name, kind]} />
      )}
    </>
  );
}

export function FlowSection({ draft, valid }: FormProps) {
  const [wells, [, setWells]] = [draft.flow.wells ?? [], usePlace("flow.wells")];
  return (
    <>
      {boundaryNames(valid).map((name) => (
        <Boundary key={name} name={name} />
      ))}
      <Numbers label="Source" at="flow.source" />
      {wells.map((_, k) => (
        <div key={k}>
          <Numbers label={`Well ${k + 1} at x, y`} at={["flow", "wells", k, "at"]} shape="list" />
          <Numbers label={`Well ${k + 1} adds`} at={["flow", "wells", k, "rate"]} />
          <Numbers label={`Well ${k + 1} has the radius`} at={["flow", "wells", k, "radius"]} empty="a point" />
        </div>
      ))}
      <div class="row">
        <button type="button" onClick={() => setWells([...wells, { at: middleOf(valid), rate: -0.25 }])}>
          Add a well
        </button>
        {wells.length > 0 && (
          <button type="button" onClick={() => setWells(wells.slice(0, -1))}>
            Remove the last well
          </button>
        )}
      </div>
      <Numbers label="Solver tolerance" at="flow.tolerance" />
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
          <Numbers label="Concentration" at={at("concentration")} />
          <Numbers label="From, until" at={at("window")} shape="list" empty="always" />
          <Numbers label="Only for x from, to" at={at("x")} shape="list" empty="everywhere" />
          <Numbers label="Only for y from, to" at={at("y")} shape="list" empty="everywhere" />
        </>
      )}
    </>
  );
}

export function middleOf(scenario: FormProps["valid"]): Pair {
  const [low, high] = boundsOf(scenario);
  return [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2];
}

export function PollutantSection({ draft, valid }: FormProps) {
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
          shape={label.includes(",") ? "list" : undefined}
        />
      ))}
      {Object.keys(valid.flow.boundary).map((name) => (
        <Inlet key={name} name={name} />
      ))}
      <Numbers label="Porosity" at="transport.porosity" />
      <Numbers label="End time" at="transport.end_time" />
      <Numbers label="Polynomial degree" at="transport.degree" />
      <Select
        label="Time scheme"
        at="transport.scheme"
        options={{ "implicit-midpoint": "Implicit midpoint", "implicit-euler": "Implicit Euler", rk4: "Runge–Kutta 4" }}
      />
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
