// The set-up's sections on the domain and the soil.
import { sizeOf } from "../state/scenario-tools.ts";
import { type FormProps, Kind, type Kinds, Numbers, Text } from "./form.tsx";

export function DomainSection({ draft, valid }: FormProps) {
  return (
    <>
      <Text label="Title" at="title" />
      <Text label="Unit of length" at="units.length" empty="none" />
      <Text label="Unit of time" at="units.time" empty="none" />
      <Text label="Unit of concentration" at="units.concentration" empty="none" />
      {draft.units && <p class="note">Units label the numbers, and convert none of them.</p>}
      <Kind
        label="Shape"
        at="domain"
        kinds={{ rectangle: ["Rectangle", { size: sizeOf(valid), cells: [1, 1] }], mesh: ["Triangle mesh"] }}
      />
      {draft.domain.kind === "rectangle" && (
        <>
          <Numbers label="Width, height" at="domain.size" unit="L" shape="list" />
          <Numbers label="Lower left x, y" at="domain.origin" unit="L" shape="list" empty="0, 0" />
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
      {permeability.kind === "constant" && <Numbers label="Value" at="permeability.value" unit="L/T" />}
      {permeability.kind === "raster" && <p class="note">The raster’s values are in the JSON below.</p>}
      {permeability.kind === "lognormal" && (
        <>
          <Numbers label="Mean of ln κ" at="permeability.log_mean" />
          <Numbers label="Variance of ln κ" at="permeability.log_variance" />
          <Kind label="Covariance" at="permeability.covariance" kinds={covariances} />
          <Numbers label="Lengths in x, y" at="permeability.covariance.length" unit="L" shape="list" />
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
