// Two results side by side: their figures, what was changed, and their curves.
import type { Texts } from "../../languages/texts.ts";
import type { RunResult } from "../../runtime/results.ts";
import { useTexts } from "../context.ts";
import { Plot, type Series } from "../draw/Plot.tsx";
import { type Change, changesBetween } from "../state/changes.ts";
import { differenceOf, differenceOfChances, pairedDifference, rmseOf } from "../state/comparison.ts";
import { fieldOf, nameOf } from "../state/field-names.ts";
import { lawAsText, nameOfInput, pathOfInput } from "../state/laws.ts";
import { averaged, labelOf, valueWithError } from "../state/names.ts";
import type { Pairing } from "../state/pairing.ts";
import { valueAt } from "../state/scenario-tools.ts";
import { headed, unitOf } from "../state/units.ts";
import { bandOfCurve, bandOfLaw } from "./bands.ts";
import { DataTable } from "./DataTable.tsx";

const MOST_CHANGES = 12;

interface Props {
  pinned: RunResult;
  present: RunResult;
}

function written(value: unknown, t: Texts): string {
  if (typeof value === "number") return t.exact(value);
  if (Array.isArray(value) && value.length <= 4) return `(${t.listed(value.map((item) => written(item, t)))})`;
  if (typeof value === "boolean") return value ? t.yes : t.no;
  return typeof value === "string" ? value : value === undefined ? "–" : "…";
}

function told([, before, after]: Change, t: Texts): string {
  const [from, to] = [before, after].map((value) => written(value, t));
  if (from !== "…" && to !== "…") return `${from} → ${to}`;
  return before === undefined ? t.added : after === undefined ? t.removed : t.changedWord;
}

/** A law is told as the value of its input. */
function changesOf({ pinned, present }: Props, t: Texts): [name: string, what: string][] {
  const both = [pinned.scenario, present.scenario];
  const inputs = new Set(both.flatMap(({ uncertain = [] }) => uncertain.map(({ input }) => input)));
  const ofLaws = [...inputs].flatMap((input): [string, string][] => {
    const [from, to] = both.map((scenario) => {
      const law = scenario.uncertain?.find((other) => other.input === input);
      return law ? lawAsText(law, t) : written(valueAt(scenario, pathOfInput(input)), t);
    });
    return from === to ? [] : [[nameOfInput(input, t), `${from} → ${to}`]];
  });
  const others = changesBetween(both[0], both[1]).filter(
    ([path]) => path[0] !== "uncertain" && !inputs.has(path.join(".")),
  );
  return [...ofLaws, ...others.map((change): [string, string] => [nameOf(fieldOf(change[0]), t), told(change, t)])];
}

function Changes(props: Props) {
  const t = useTexts();
  const changes = changesOf(props, t);
  return (
    <div class="features">
      <p class="panel-title">{t.whatWasChanged}</p>
      <ul>
        {changes.slice(0, MOST_CHANGES).map(([name, what], k) => (
          <li key={k} class="note">
            <b>{name}</b> {what}
          </li>
        ))}
        {changes.length > MOST_CHANGES && <li class="note">{t.andMore({ count: changes.length - MOST_CHANGES })}</li>}
      </ul>
    </div>
  );
}

function contextOf({ pinned, present }: Props, t: Texts): string {
  const quantities = new Set([pinned, present].map((one) => averaged(one, 0, t.expected, t)));
  const all = changesOf({ pinned, present }, t);
  const changes = all.slice(0, MOST_CHANGES).map((change) => change.join(" "));
  if (all.length > MOST_CHANGES) changes.push(t.andMore({ count: all.length - MOST_CHANGES }));
  return `${[...quantities].join("; ")}. ${t.whatWasChanged}: ${changes.join("; ") || "–"}.`;
}

const curveAt = ({ observations }: RunResult, site: string) => observations?.find((curve) => curve.site === site);

function lineOf(curve: RunResult["breakthrough"] | undefined): number[][] {
  return curve?.times.map((time, k) => [time, curve.mean[k]]) ?? [];
}

/** The law of the change within one soil. */
function ChangeLaw({ paired }: { paired: RunResult }) {
  const t = useTexts();
  const [{ cdf }] = paired.distributions;
  return (
    <Plot
      title={t.lawOfChange}
      description={t.lawDescription({ label: labelOf(paired, 0, t) })}
      note={t.aboutLawOfChange}
      x={{ label: headed(t.presentPinned, paired.units?.[0]) }}
      y={{ label: t.chanceOfLess, range: [0, 1] }}
      series={[
        { kind: "dashed", tone: "muted", points: [0, 1].map((chance) => [0, chance]) },
        { kind: "band", tone: "main", points: bandOfLaw(cdf) },
        { kind: "line", tone: "main", points: cdf.map(({ x, probability }) => [x, probability]) },
      ]}
    />
  );
}

export function Comparison({ pinned, present, pairing }: Props & { pairing?: Pairing }) {
  const t = useTexts();
  const [difference, unit] = [differenceOf(pinned, present), present.units?.[0]];
  const names = [t.pinned, t.present];
  type Row = [name: string, estimate: number, standardError: number | null, bias: number | null, rmse: number | null];
  const ofChances = differenceOfChances(pinned, present)?.difference;
  const rows = [pinned, present].map((one, k): Row => [
    headed(names[k], one.units?.[0]) + (one.quantities[0].never?.probability ? `, ${t.ifItComes}` : ""),
    one.estimate,
    one.standard_error,
    one.bias,
    one.rmse,
  ]);
  const paired = pairing?.paired;
  const isPaired = !!paired && !ofChances;
  const compared = isPaired ? pairedDifference(paired) : (ofChances ?? difference);
  if (compared) {
    const own = isPaired ? `${t.presentPinned}, ${t.inTheSameSoils}` : t.presentPinned;
    const name = ofChances ? t.chanceItComes({ name: own }) : headed(own, unit);
    rows.push([name, compared.estimate, compared.standardError, compared.bias, compared.rmse]);
  }
  // Measurements of the pinned state make the present one another than its own run has.
  const further = {
    2: paired?.measurements && headed(t.presentGivenPinned, unit),
    3: t.chanceLower,
    4: t.chanceHigher,
  };
  paired?.quantities.forEach((figure, k) => {
    const name = further[k as keyof typeof further];
    if (name) rows.push([name, figure.estimate, figure.standard_error, figure.bias, rmseOf(figure)]);
  });
  const both = (band: (one: RunResult) => number[][], line: (one: RunResult) => number[][]) =>
    [pinned, present].flatMap((one, k): Series[] => [
      { kind: "band", tone: k ? "main" : "rival", points: band(one) },
      { kind: k ? "line" : "dashed", tone: k ? "main" : "rival", label: names[k], points: line(one) },
    ]);
  const [timeUnit, rateUnit] = ["T", "C·V/T"].map((of) => unitOf(present.scenario, of));
  const hasCurves =
    pinned.breakthrough &&
    present.breakthrough &&
    unitOf(pinned.scenario, "C·V/T") === rateUnit &&
    unitOf(pinned.scenario, "T") === timeUnit;
  const sites = (hasCurves ? (present.observations ?? []) : [])
    .map(({ site }, k) => ({ site, said: t.say(site, present.phrases?.sites?.[k]) }))
    .filter(({ site }) => curveAt(pinned, site));
  return (
    <>
      <DataTable
        result={paired ?? present}
        data={{ title: t.comparison, header: ["result", "estimate", "standard error", "bias", "rmse"], rows }}
        context={contextOf({ pinned, present }, t)}
        header={[t.resultColumn, t.valueAndError, t.samplingError, t.bias]}
        rows={rows.map(([name, estimate, error, bias, rmse]) => [
          name,
          valueWithError({ estimate, rmse }, t),
          t.figure(error, 2),
          t.figure(bias, 2),
        ])}
      />
      {!!compared?.rmse && (
        <p class="note">
          {isPaired ? t.aboutPairing : `${compared.sharesSeed ? t.aboutSharedSeed : t.aboutOwnSeeds} ${t.aboutBiases}`}
        </p>
      )}
      <Changes pinned={pinned} present={present} />
      <div class="columns">
        {!!paired?.quantities[0].variance &&
          paired.distributions[0].cdf.length > 0 &&
          present.scenario.quantity.kind !== "capture-chance" && <ChangeLaw paired={paired} />}
        {difference && present.scenario.quantity.kind !== "capture-chance" && (
          <Plot
            title={t.bothDistributions}
            description={t.bothLaws}
            x={{ label: headed(labelOf(present, 0, t), unit) }}
            y={{ label: t.chanceOfLess, range: [0, 1] }}
            series={both(
              ({ distributions }) => bandOfLaw(distributions[0].cdf),
              ({ distributions }) => distributions[0].cdf.map(({ x, probability }) => [x, probability]),
            )}
          />
        )}
        {sites.map(({ site, said }) => (
          <Plot
            key={site}
            title={`${t.concentration} ${said}`}
            description={t.bothConcentrations}
            x={{ label: headed(t.timeWord, timeUnit) }}
            y={{ label: headed(t.concentrationWord, unitOf(present.scenario, "C")) }}
            series={both(
              (one) => [curveAt(one, site) ?? []].flat().flatMap((curve) => bandOfCurve(one, curve)),
              (one) => lineOf(curveAt(one, site)),
            )}
          />
        ))}
        {hasCurves && (
          <Plot
            title={t.bothBreakthroughCurves}
            description={t.bothCurves}
            note={(present.scenario.flow.wells ?? pinned.scenario.flow.wells) ? t.aboutAllOutflow : undefined}
            x={{ label: headed(t.timeWord, timeUnit) }}
            y={{ label: headed(t.rateOfOutflow, rateUnit) }}
            series={both(
              (one) => (one.breakthrough ? bandOfCurve(one, one.breakthrough) : []),
              ({ breakthrough }) => lineOf(breakthrough),
            )}
          />
        )}
      </div>
    </>
  );
}
