// One realisation of a random boundary flux, and the spread that it causes by two routes.
import { Choice } from "../lab/controls/inputs.tsx";
import { extent } from "../lab/draw/colours.ts";
import { count, figure, short } from "../lab/draw/format.ts";
import { Plot, type Series } from "../lab/draw/Plot.tsx";
import { tableExports } from "../lab/files/tables.ts";
import type { Pair } from "../runtime/scenario.ts";
import { MoreSettings, SeedButton, SettingChoice, SettingSlider } from "./controls.tsx";
import { type Image, ImageField } from "./ImageField.tsx";
import type { ResultProps, StudyView } from "./view.ts";

interface Both {
  computed: number | null;
  simulated: number | null;
}

interface Report {
  profile: (Both & { depth: number; series: number | null; simulated: number; standard_error: number })[];
  trusted_depth: number;
  correlation: { depth: number; by_depth: (Both & { depth: number })[]; by_lag: (Both & { lag: number })[] };
  fit: { lag: number; asked: number; fitted: number }[] | null;
  samples: number;
  cost: { computed_seconds: number | null; simulation_seconds: number };
  images: { flux: Image; flux_window: [Pair, Pair]; temperature: Image };
}

function both<Row extends Both>(rows: Row[], x: (row: Row) => number): Series[] {
  return [
    { kind: "line", tone: "main", label: "computed", points: rows.map((row) => [x(row), row.computed ?? NaN]) },
    { kind: "dots", tone: "rival", label: "simulated", points: rows.map((row) => [x(row), row.simulated ?? NaN]) },
  ];
}

function Profile({ report: { profile, trusted_depth, samples, cost }, provenance }: ResultProps<Report>) {
  const keys = ["depth", "computed", "series", "simulated", "standard_error"] as const;
  const table = {
    title: "The spread by depth",
    header: [...keys],
    rows: profile.map((row) => keys.map((key) => row[key])),
  };
  const range = extent(profile.flatMap(({ computed, simulated }) => [computed ?? simulated, simulated]));
  const near = [0, Math.min(trusted_depth, profile[profile.length - 1].depth)].map((depth) => [depth, ...range]);
  const noise = profile.map(({ depth, simulated, standard_error }) => [
    depth,
    ...[-2, 2].map((z) => simulated + z * standard_error),
  ]);
  const note = (
    <>
      <strong>Nearer the surface than depth {figure(trusted_depth, 2)}, trust the simulation.</strong> The computed
      curve takes the flux for white noise, and that expansion in ε fails within a few correlation lengths.{" "}
      {cost.computed_seconds !== null &&
        `Computing took ${figure(cost.computed_seconds, 2)} core-seconds, and the ${count(samples)} simulations ${figure(samples * cost.simulation_seconds, 2)}.`}
    </>
  );
  return (
    <Plot
      title={table.title}
      description="The temperature’s standard deviation on the centre line against depth, computed and simulated."
      note={note}
      x={{ label: "depth" }}
      y={{ label: "standard deviation", logarithmic: true }}
      height={320}
      exports={{ CSV: tableExports(table, provenance).CSV }}
      series={[
        { kind: "faint-band", tone: "muted", label: "expansion fails", points: near },
        { kind: "band", tone: "rival", label: "± 2 standard errors", points: noise },
        ...both(profile, (row) => row.depth),
      ]}
    />
  );
}

function Correlations({ correlation: { depth, by_depth, by_lag }, fit }: Report) {
  const plot = (title: string, label: string, series: Series[]) => (
    <Plot
      title={title}
      description={`${title}, against ${label}.`}
      x={{ label }}
      y={{ label: "correlation", range: [-0.1, 1] }}
      series={series}
    />
  );
  return (
    <div class="columns narrow">
      {plot(
        `With depth ${figure(depth, 2)}`,
        "depth",
        both(by_depth, (row) => row.depth),
      )}
      {plot(
        "With its own past",
        "time lag",
        both(by_lag, (row) => row.lag),
      )}
      {fit &&
        plot("Of the flux itself", "lag / ε", [
          { kind: "line", tone: "main", label: "asked for", points: fit.map(({ lag, asked }) => [lag, asked]) },
          { kind: "dots", tone: "rival", label: "fitted", points: fit.map(({ lag, fitted }) => [lag, fitted]) },
        ])}
    </div>
  );
}

function Results(props: ResultProps<Report>) {
  const { images, settings } = props.report;
  const [[start, end], [, reach]] = images.flux_window;
  return (
    <>
      <div class="columns">
        <ImageField
          title="One flux, less its mean"
          description="The random flux along the middle of the surface, with time running upwards."
          note={`The surface from ${short(-reach)} to ${short(reach)}, with time running up from ${short(start)} to ${short(end)}.`}
          label="flux"
          kind="signed"
          image={images.flux}
          aspect={2.5}
        />
        <ImageField
          title="The temperature that it leaves"
          description="The temperature at the end, less its mean. It is patchy at the surface and smooth below."
          note={`The whole plate, ${short(2 * Number(settings.half_width))} by ${short(Number(settings.height))}, with the surface on top.`}
          label="temperature"
          kind="signed"
          image={images.temperature}
          aspect={2.5}
        />
      </div>
      <Profile {...props} />
      <Correlations {...props.report} />
    </>
  );
}

const PRESETS = { plate: "Plate", brake: "Brake, in µm, µs and K" };
const FLUXES = { "moving-average": "Moving average", "on-off": "On or off" };
const LABELS = {
  samples: "Simulations",
  time: "Time",
  half_width: "Half width",
  height: "Height",
  diffusivity: "Diffusivity",
  robin_sides: "α at the sides",
  robin_far: "α at the far side",
  amplitude: "Amplitude",
  power: "Power",
  order: "Order",
  probability: "Chance of “on”",
  cells: "Rows of the mesh",
};

export const randomFlux: StudyView<Report> = {
  defaults: {},
  Controls: (props) => (
    <>
      <Choice
        label="Preset"
        value={String(props.settings.preset)}
        options={PRESETS}
        onChange={(preset) => props.reset({ preset })}
      />
      <SettingChoice {...props} name="flux" label="Flux" options={FLUXES} />
      <SettingSlider {...props} name="correlation_time" label="Correlation time ε₁" range={[0.5, 10]} step={0.5} />
      <SettingSlider {...props} name="correlation_length" label="Correlation length ε₂" range={[0.5, 10]} step={0.5} />
      <SeedButton {...props} />
      <MoreSettings {...props} labels={LABELS} />
    </>
  ),
  Results,
};
