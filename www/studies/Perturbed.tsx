// A distribution function with its bound, and the four errors as they are driven down.
import { count, figure } from "../lab/draw/format.ts";
import { Plot, type Series } from "../lab/draw/Plot.tsx";
import { tableExports } from "../lab/files/tables.ts";
import { DataTable } from "../lab/views/DataTable.tsx";
import { MoreSettings, SeedButton, SettingChoice, SettingSlider } from "./controls.tsx";
import { type Image, ImageField } from "./ImageField.tsx";
import type { ResultProps, StudyView } from "./view.ts";

const ERRORS = {
  mesh: ["mesh, h", "rival"],
  iteration: ["iteration, J", "green"],
  truncation: ["series, P", "purple"],
  sampling: ["sampling, N", "main"],
} as const;
type Part = keyof typeof ERRORS;
const PARTS = Object.keys(ERRORS) as Part[];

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

function Distribution({ report: { cdf, settings }, provenance }: ResultProps<Report>) {
  const keys = ["x", "estimate", "bound", "direct", "exact"] as const;
  const table = {
    title: "The distribution function",
    header: [...keys],
    rows: cdf.map((row) => keys.map((key) => row[key])),
  };
  const line = (key: "estimate" | "direct" | "exact") => cdf.map((row) => [row.x, row[key] ?? NaN]);
  const band = cdf.map(({ x, estimate, bound }) => [x, Math.max(0, estimate - bound), Math.min(1, estimate + bound)]);
  const exact: Series[] =
    cdf[0].exact === null ? [] : [{ kind: "line", tone: "green", label: "exact", points: line("exact") }];
  return (
    <Plot
      title={table.title}
      description="The chance that the quantity is below each value, with the bound on its error."
      note={`At each point, the band holds the true value with a probability of about ${Math.round(100 * Number(settings.confidence))}% or more.`}
      x={{ label: "mean of u on the middle subdomain" }}
      y={{ label: "chance of less", range: [0, 1] }}
      height={300}
      exports={{ CSV: tableExports(table, provenance).CSV }}
      series={[
        { kind: "band", tone: "main", label: "bound", points: band },
        { kind: "line", tone: "main", label: "estimate", points: line("estimate") },
        { kind: "dashed", tone: "rival", label: "direct solves", points: line("direct") },
        ...exact,
      ]}
    />
  );
}

function Results(props: ResultProps<Report>) {
  const { rounds, cost, images, settings } = props.report;
  const tolerance = [0.7, rounds.length + 0.3].map((round) => [round, Number(settings.tolerance)]);
  const milliseconds = (seconds: number) => `${figure(1000 * seconds, 2)} ms`;
  return (
    <>
      <div class="columns">
        <Distribution {...props} />
        <Plot
          title="The four errors"
          description="What each error adds to the bound, round by round. The table below has the values."
          note="The first three are settled on a few samples. Then N takes what is left of the tolerance."
          x={{ label: "round", whole: true, range: [1, Math.max(2, rounds.length)] }}
          y={{ label: "share in the bound", logarithmic: true }}
          height={300}
          series={[
            ...PARTS.map((part): Series => ({
              kind: "marked-line",
              label: ERRORS[part][0],
              tone: ERRORS[part][1],
              points: rounds.map(({ errors }, k) => [k + 1, errors[part]]),
            })),
            { kind: "dashed", tone: "muted", label: "tolerance", points: tolerance },
          ]}
        />
      </div>
      <DataTable
        result={props.provenance}
        table={{
          title: "The adaptive loop",
          header: ["cells", "iterations", "terms", "samples", ...PARTS, "bound"],
          rows: rounds.map((row) => [
            row.cells,
            row.iterations,
            row.terms,
            row.samples,
            ...PARTS.map((part) => row.errors[part]),
            row.bound,
          ]),
        }}
        header={["Round", "h", "J", "P", "N", "Mesh", "Iteration", "Series", "Sampling", "Bound"]}
        rows={rounds.map((row, k) => [
          k + 1,
          `1/${row.cells * Number(settings.subdomains)}`,
          row.iterations,
          row.terms,
          count(row.samples),
          ...[...PARTS.map((part) => row.errors[part]), row.bound].map((error) => figure(error, 2)),
        ])}
      />
      <p class="note">
        All samples share {cost.factorisations} small factorisations. A sample takes{" "}
        {milliseconds(cost.decomposition_seconds)} and its error estimate {milliseconds(cost.error_estimate_seconds)}. A
        direct solve takes {milliseconds(cost.direct_seconds)}.
      </p>
      <div class="maps small">
        <ImageField
          title="One coefficient"
          description="The first sample’s coefficient, with a jump at each interface."
          label="a + δ"
          kind="plain"
          image={images.coefficient}
        />
        <ImageField
          title="Its solution"
          description="The first sample’s solution, which is zero on the rim."
          label="u"
          kind="plain"
          image={images.solution}
        />
      </div>
    </>
  );
}

const PROBLEMS = { "uniform-load": "Uniform load", manufactured: "Known answer" };

export const perturbed: StudyView<Report> = {
  defaults: {},
  Controls: (props) => (
    <>
      <SettingChoice {...props} name="problem" label="Problem" options={PROBLEMS} />
      <SettingSlider {...props} name="perturbation" label="Largest |δ|" range={[0.1, 1.1]} step={0.05} />
      <SettingSlider {...props} name="tolerance" label="Tolerance" range={[0.03, 0.2]} step={0.01} />
      <SettingSlider {...props} name="subdomains" label="Subdomains a side" range={[2, 6]} step={1} />
      <SeedButton {...props} />
      <MoreSettings {...props} labels={{ confidence: "Confidence" }} />
    </>
  ),
  Results,
};
