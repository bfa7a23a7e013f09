// One realisation of a random boundary flux, and the spread that it causes by two routes.
import { useTexts } from "../lab/context.ts";
import { Choice } from "../lab/controls/inputs.tsx";
import { extent } from "../lab/draw/colours.ts";
import { Marked } from "../lab/draw/Marked.tsx";
import { Plot, type Series } from "../lab/draw/Plot.tsx";
import { csvExport } from "../lab/files/tables.ts";
import type { Texts } from "../languages/texts.ts";
import type { Pair } from "../runtime/scenario.ts";
import { MoreSettings, SeedButton, SettingChoice, SettingSlider } from "./controls.tsx";
import { type Image, ImageField } from "./ImageField.tsx";
import type { ControlProps, ResultProps, StudyView } from "./view.ts";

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

function both<Row extends Both>(rows: Row[], x: (row: Row) => number, t: Texts): Series[] {
  return [
    { kind: "line", tone: "main", label: t.computed, points: rows.map((row) => [x(row), row.computed ?? NaN]) },
    { kind: "dots", tone: "rival", label: t.simulated, points: rows.map((row) => [x(row), row.simulated ?? NaN]) },
  ];
}

function Profile({ report: { profile, trusted_depth, samples, cost } }: ResultProps<Report>) {
  const t = useTexts();
  const keys = ["depth", "computed", "series", "simulated", "standard_error"] as const;
  const table = {
    title: t.spreadByDepth,
    header: [t.depth, t.computed, t.seriesWord, t.simulated, t.standardErrorWord],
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
      <Marked text={t.trustSimulation({ depth: t.figure(trusted_depth, 2) })} />{" "}
      {cost.computed_seconds !== null &&
        t.fluxCost({
          computed: t.figure(cost.computed_seconds, 2),
          samples: t.count(samples),
          simulated: t.figure(samples * cost.simulation_seconds, 2),
        })}
    </>
  );
  return (
    <Plot
      title={table.title}
      description={t.profileDescription}
      note={note}
      x={{ label: t.depth }}
      y={{ label: t.deviationWord, logarithmic: true }}
      height={320}
      exports={csvExport(table)}
      series={[
        { kind: "faint-band", tone: "muted", label: t.expansionFails, points: near },
        { kind: "band", tone: "rival", label: t.twoErrors, points: noise },
        ...both(profile, (row) => row.depth, t),
      ]}
    />
  );
}

function Correlations({ correlation: { depth, by_depth, by_lag }, fit }: Report) {
  const t = useTexts();
  const plot = (title: string, label: string, series: Series[]) => (
    <Plot
      title={title}
      description={t.against({ title, label })}
      x={{ label }}
      y={{ label: t.correlation, range: [-0.1, 1] }}
      series={series}
    />
  );
  return (
    <div class="columns narrow">
      {plot(
        t.withDepth({ depth: t.figure(depth, 2) }),
        t.depth,
        both(by_depth, (row) => row.depth, t),
      )}
      {plot(
        t.withItsOwnPast,
        t.timeLag,
        both(by_lag, (row) => row.lag, t),
      )}
      {fit &&
        plot(t.ofFluxItself, t.scaledLag, [
          { kind: "line", tone: "main", label: t.askedFor, points: fit.map(({ lag, asked }) => [lag, asked]) },
          { kind: "dots", tone: "rival", label: t.fitted, points: fit.map(({ lag, fitted }) => [lag, fitted]) },
        ])}
    </div>
  );
}

function Results(props: ResultProps<Report>) {
  const t = useTexts();
  const { images, settings } = props.report;
  const [[start, end], [, reach]] = images.flux_window;
  return (
    <>
      <div class="columns">
        <ImageField
          title={t.oneFlux}
          description={t.fluxDescription}
          note={t.fluxWindow({
            left: t.short(-reach),
            right: t.short(reach),
            start: t.short(start),
            end: t.short(end),
          })}
          label={t.fluxWord}
          kind="signed"
          image={images.flux}
          aspect={2.5}
        />
        <ImageField
          title={t.temperatureTitle}
          description={t.temperatureDescription}
          note={t.wholePlate({
            width: t.short(2 * Number(settings.half_width)),
            height: t.short(Number(settings.height)),
          })}
          label={t.temperature}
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

const presetsIn = (t: Texts) => ({ plate: t.plate, brake: t.brake });
const fluxesIn = (t: Texts) => ({ "moving-average": t.movingAverage, "on-off": t.onOrOff });
const labelsIn = (t: Texts) => ({
  samples: t.simulations,
  time: t.time,
  half_width: t.halfWidth,
  height: t.height,
  diffusivity: t.diffusivity,
  robin_sides: t.alphaAtSides,
  robin_far: t.alphaAtFarSide,
  amplitude: t.amplitude,
  power: t.power,
  order: t.order,
  probability: t.chanceOfOn,
  cells: t.rowsOfMesh,
});

function Controls(props: ControlProps) {
  const t = useTexts();
  return (
    <>
      <Choice
        label={t.preset}
        value={String(props.settings.preset)}
        options={presetsIn(t)}
        onChange={(preset) => props.reset({ preset })}
      />
      <SettingChoice {...props} name="flux" label={t.flux} options={fluxesIn(t)} />
      <SettingSlider {...props} name="correlation_time" label={t.correlationTimeEpsilon} range={[0.5, 10]} step={0.5} />
      <SettingSlider
        {...props}
        name="correlation_length"
        label={t.correlationLengthEpsilon}
        range={[0.5, 10]}
        step={0.5}
      />
      <SeedButton {...props} />
      <MoreSettings {...props} labels={labelsIn(t)} />
    </>
  );
}

export const randomFlux: StudyView<Report> = {
  defaults: {},
  Controls,
  Results,
};
