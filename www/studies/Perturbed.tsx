// A distribution function with its bound, and the four errors as they are driven down.
import { useTexts } from "../lab/context.ts";
import { Plot, type Series } from "../lab/draw/Plot.tsx";
import { csvExport } from "../lab/files/tables.ts";
import { DataTable } from "../lab/views/DataTable.tsx";
import type { Texts } from "../languages/texts.ts";
import { MoreSettings, SeedButton, SettingChoice, SettingSlider } from "./controls.tsx";
import { type Image, ImageField } from "./ImageField.tsx";
import type { ControlProps, ResultProps, StudyView } from "./view.ts";

const errorsIn = (t: Texts) =>
  ({
    mesh: [t.meshError, "rival"],
    iteration: [t.iterationError, "green"],
    truncation: [t.seriesError, "purple"],
    sampling: [t.samplesError, "main"],
  }) as const;
const PARTS = ["mesh", "iteration", "truncation", "sampling"] as const;
type Part = (typeof PARTS)[number];

interface Report {
  cdf: { x: number; estimate: number; bound: number; direct: number; exact: number | null }[];
  rounds: {
    cells: number;
    iterations: number;
    terms: number;
    samples: number;
    errors: Record<Part, number>;
    bound: number;
  }[];
  cost: {
    factorisations: number;
    decomposition_seconds: number;
    error_estimate_seconds: number;
    direct_seconds: number;
  };
  images: { coefficient: Image; solution: Image };
}

function Distribution({ report: { cdf, settings } }: ResultProps<Report>) {
  const t = useTexts();
  const keys = ["x", "estimate", "bound", "direct", "exact"] as const;
  const table = {
    title: t.theDistributionFunction,
    header: [t.middleMean, t.estimateWord, t.boundWord, t.directSolves, t.exactWord],
    rows: cdf.map((row) => keys.map((key) => row[key])),
  };
  const line = (key: "estimate" | "direct" | "exact") => cdf.map((row) => [row.x, row[key] ?? NaN]);
  const band = cdf.map(({ x, estimate, bound }) => [x, Math.max(0, estimate - bound), Math.min(1, estimate + bound)]);
  const exact: Series[] =
    cdf[0].exact === null ? [] : [{ kind: "line", tone: "green", label: t.exactWord, points: line("exact") }];
  return (
    <Plot
      title={table.title}
      description={t.boundDescription}
      note={t.aboutBand({ percent: Math.round(100 * Number(settings.confidence)) })}
      x={{ label: t.middleMean }}
      y={{ label: t.chanceOfLess, range: [0, 1] }}
      height={300}
      exports={csvExport(table)}
      series={[
        { kind: "band", tone: "main", label: t.boundWord, points: band },
        { kind: "line", tone: "main", label: t.estimateWord, points: line("estimate") },
        { kind: "dashed", tone: "rival", label: t.directSolves, points: line("direct") },
        ...exact,
      ]}
    />
  );
}

function Results(props: ResultProps<Report>) {
  const t = useTexts();
  const { rounds, cost, images, settings } = props.report;
  const tolerance = [0.7, rounds.length + 0.3].map((round) => [round, Number(settings.tolerance)]);
  const milliseconds = (seconds: number) => `${t.figure(1000 * seconds, 2)} ms`;
  return (
    <>
      <div class="columns">
        <Distribution {...props} />
        <Plot
          title={t.theFourErrors}
          description={t.roundsDescription}
          note={t.roundsNote}
          x={{ label: t.roundWord, whole: true, range: [1, Math.max(2, rounds.length)] }}
          y={{ label: t.shareInBound, logarithmic: true }}
          height={300}
          series={[
            ...PARTS.map((part): Series => ({
              kind: "marked-line",
              label: errorsIn(t)[part][0],
              tone: errorsIn(t)[part][1],
              points: rounds.map(({ errors }, k) => [k + 1, errors[part]]),
            })),
            { kind: "dashed", tone: "muted", label: t.toleranceWord, points: tolerance },
          ]}
        />
      </div>
      <DataTable
        result={props.provenance}
        data={{
          title: t.theAdaptiveLoop,
          header: ["h", "J", "P", "N", t.mesh, t.iteration, t.series, t.sampling, t.bound],
          rows: rounds.map((row) => [
            1 / (row.cells * Number(settings.subdomains)),
            row.iterations,
            row.terms,
            row.samples,
            ...PARTS.map((part) => row.errors[part]),
            row.bound,
          ]),
        }}
        header={[t.round, "h", "J", "P", "N", t.mesh, t.iteration, t.series, t.sampling, t.bound]}
        rows={rounds.map((row, k) => [
          String(k + 1),
          `1/${row.cells * Number(settings.subdomains)}`,
          String(row.iterations),
          String(row.terms),
          t.count(row.samples),
          ...[...PARTS.map((part) => row.errors[part]), row.bound].map((error) => t.figure(error, 2)),
        ])}
      />
      <p class="note">
        {t.aboutCost({
          count: cost.factorisations,
          sample: milliseconds(cost.decomposition_seconds),
          estimate: milliseconds(cost.error_estimate_seconds),
          direct: milliseconds(cost.direct_seconds),
        })}
      </p>
      <div class="maps small">
        <ImageField
          title={t.oneCoefficient}
          description={t.coefficientDescription}
          label="a + δ"
          kind="plain"
          image={images.coefficient}
        />
        <ImageField
          title={t.itsSolution}
          description={t.solutionDescription}
          label="u"
          kind="plain"
          image={images.solution}
        />
      </div>
    </>
  );
}

const problemsIn = (t: Texts) => ({ "uniform-load": t.uniformLoad, manufactured: t.knownAnswer });

function Controls(props: ControlProps) {
  const t = useTexts();
  return (
    <>
      <SettingChoice {...props} name="problem" label={t.problem} options={problemsIn(t)} />
      <SettingSlider {...props} name="perturbation" label={t.largestDelta} range={[0.1, 1.1]} step={0.05} />
      <SettingSlider {...props} name="tolerance" label={t.tolerance} range={[0.03, 0.2]} step={0.01} />
      <SettingSlider {...props} name="subdomains" label={t.subdomainsASide} range={[2, 6]} step={1} />
      <SeedButton {...props} />
      <MoreSettings {...props} labels={{ confidence: t.confidence }} />
    </>
  );
}

export const perturbed: StudyView<Report> = {
  defaults: {},
  Controls,
  Results,
};
