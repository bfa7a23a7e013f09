// What the run has found beyond the mean: maps, curves in time and the distribution.
import type { Texts } from "../../languages/texts.ts";
import type { RunResult } from "../../runtime/results.ts";
import { useTexts } from "../context.ts";
import { ToleranceControls } from "../controls/RunControls.tsx";
import { SeedControl, type ViewProps } from "../controls/SoilControls.tsx";
import { extent } from "../draw/colours.ts";
import { Plot } from "../draw/Plot.tsx";
import { csvExport } from "../files/tables.ts";
import { labelOf } from "../state/names.ts";
import { aspectOf } from "../state/scenario-tools.ts";
import { headed, unitOf } from "../state/units.ts";
import { usePrior } from "../state/use-prior.ts";
import { bandOfCurve, bandOfLaw } from "./bands.ts";
import { DataTable } from "./DataTable.tsx";
import { EventSoils } from "./EventSoils.tsx";
import { Headline } from "./Headline.tsx";
import { DrillBar, TrueSoil } from "./HiddenSoil.tsx";
import { InTurn } from "./InTurn.tsx";
import { Layout } from "./Layout.tsx";
import { Maps } from "./Maps.tsx";
import { BeforeAndAfter, FitsPlot, FitsTable } from "./Measurements.tsx";
import { PassingSoils } from "./PassingSoils.tsx";
import { budgetTable, figuresTable, hasLaw } from "./result-tables.ts";
import { UncertainInputs } from "./UncertainInputs.tsx";

/** A band without the bias must not pass for the whole error. */
function bandLabel(hasBias: boolean, t: Texts): string {
  return hasBias ? t.band95 : t.samplingErrorOnly;
}

interface CurveProps {
  result: RunResult;
  curve: NonNullable<RunResult["breakthrough"]>;
  title: string;
  /** What it shows, and that one's dimension. */
  name: string;
  dimension: string;
}

function Curve({ result, curve, title, name, dimension }: CurveProps) {
  const t = useTexts();
  const [timeUnit, unit] = ["T", dimension].map((of) => unitOf(result.scenario, of));
  const columns = ["times", "mean", "standard_error", "bias", "standard_deviation"] as const;
  const table = {
    title,
    header: columns.map((key, k) => headed(key, k ? unit : timeUnit)),
    rows: curve.times.map((_, k) => columns.map((key) => curve[key]?.[k])),
  };
  return (
    <Plot
      title={table.title}
      description={t.curveDescription({ name, peak: t.figure(extent(curve.mean)[1]) })}
      x={{ label: headed(t.timeWord, timeUnit) }}
      y={{ label: headed(name, unit) }}
      height={240}
      exports={csvExport(table)}
      series={[
        {
          kind: "faint-band",
          tone: "muted",
          label: t.oneDeviation,
          points: bandOfCurve(result, curve, (k) => curve.standard_deviation?.[k] ?? 0),
        },
        {
          kind: "band",
          tone: "main",
          label: `${t.meanWord}, ${bandLabel(!!curve.bias, t)}`,
          points: bandOfCurve(result, curve),
        },
        { kind: "line", tone: "main", points: curve.times.map((time, k) => [time, curve.mean[k]]) },
      ]}
    />
  );
}

function Distribution({ result, prior }: { result: RunResult; prior?: RunResult }) {
  const t = useTexts();
  const shown = result.quantities.findIndex((_, k) => hasLaw(result, k));
  if (shown < 0 || result.distributions[shown].cdf.length === 0) return null;
  const before =
    shown === 0
      ? prior?.distributions[0].cdf.filter(({ probability }) => probability > 0.01 && probability < 0.96)
      : undefined;
  const [{ cdf, quantiles }, label, unit] = [
    result.distributions[shown],
    labelOf(result, shown, t),
    result.units?.[shown],
  ];
  const columns = ["x", "probability", "standard_error", "bias"] as const;
  const table = {
    title: t.distribution,
    header: columns.map((key, k) => headed(key, k ? "" : unit)),
    rows: cdf.map((point) => columns.map((key) => point[key])),
  };
  return (
    <Plot
      title={table.title}
      description={t.lawDescription({ label })}
      x={{ label: headed(label, unit) }}
      y={{ label: t.chanceOfLess, range: [0, 1] }}
      height={240}
      exports={csvExport(table)}
      series={[
        {
          kind: "band",
          tone: "main",
          label: bandLabel(
            cdf.every(({ bias }) => bias !== null),
            t,
          ),
          points: bandOfLaw(cdf),
        },
        { kind: "line", tone: "main", points: cdf.map(({ x, probability }) => [x, probability]) },
        {
          kind: "dots",
          tone: "rival",
          label: t.quantilesWord,
          points: quantiles.map(({ x, probability }) => [x, probability]),
        },
        {
          kind: "dashed",
          tone: "muted",
          label: before && t.beforeTheData,
          points: before?.map(({ x, probability }) => [x, probability]) ?? [],
        },
      ]}
    />
  );
}

export function AnswerView(props: ViewProps) {
  const t = useTexts();
  const [{ session, scenario }, prior] = [props, usePrior(props.session)];
  const [{ result, error }, { truth, measurements }] = [session.estimation, scenario];
  const isRevealed = !!truth && session.revealed === truth.seed;
  const controls = (
    <>
      <ToleranceControls {...props} />
      <SeedControl {...props} />
    </>
  );
  const more = result && (
    <InTurn>
      <div class="columns">
        <InTurn>
          {result.observations?.map((curve, k) => (
            <Curve
              key={curve.site}
              result={result}
              curve={curve}
              title={`${t.concentration} ${t.say(curve.site, result.phrases?.sites?.[k])}`}
              name={t.concentrationWord}
              dimension="C"
            />
          ))}
          {result.breakthrough && (
            <Curve
              result={result}
              curve={result.breakthrough}
              title={t.breakthroughCurve}
              name={t.rateOfOutflow}
              dimension="C·V/T"
            />
          )}
          <Distribution result={result} prior={prior?.result} />
          {result.measurements && <FitsPlot result={result} />}
        </InTurn>
      </div>
      <DataTable result={result} {...figuresTable(result, t)} />
      {result.budget && <DataTable result={result} {...budgetTable(result, t)} />}
      {result.measurements && <FitsTable result={result} />}
    </InTurn>
  );
  return (
    <Layout view="answer" controls={controls} more={more} error={error}>
      <Headline {...props} />
      {truth && <DrillBar {...props} truth={truth} />}
      <InTurn>
        <EventSoils session={props.session} />
        {scenario.uncertain && <UncertainInputs {...props} />}
        <Maps {...props} />
      </InTurn>
      {prior && <BeforeAndAfter prior={prior} result={result} />}
      {(measurements ?? isRevealed) && (
        <div class="maps soils" style={{ "--aspect": aspectOf(scenario) }}>
          {measurements && <PassingSoils {...props} />}
          {isRevealed && <TrueSoil {...props} truth={truth} />}
        </div>
      )}
    </Layout>
  );
}
