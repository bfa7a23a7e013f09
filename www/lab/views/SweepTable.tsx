// A paired sweep's figures: each value's own mean, its change, and the chances of either sign.
import { useTexts } from "../context.ts";
import { rmseOf } from "../state/comparison.ts";
import { valueWithError } from "../state/names.ts";
import type { Sweep } from "../state/sweep.ts";
import { headed } from "../state/units.ts";
import { DataTable } from "./DataTable.tsx";

interface Figure {
  estimate: number;
  standard_error: number | null;
  bias: number | null;
}

function withRmse(figure: Figure) {
  return { estimate: figure.estimate, rmse: rmseOf(figure) };
}

export function SweepTable({ sweep: { record, parameter } }: { sweep: Sweep }) {
  const t = useTexts();
  const points = record.points.flatMap(({ value, result, change }) =>
    result && change
      ? { value, result, figures: [result, change, change.quantities.at(3), change.quantities.at(4)] }
      : [],
  );
  if (points.length === 0) return null;
  const [name, { seepage, seed, units }] = [parameter.label(t), points[0].result];
  const rows = points.map(({ value, figures }) => ({ value, figures: figures.map((one) => one && withRmse(one)) }));
  const keys = ["estimate", "change", "lower", "higher"].flatMap((key) => [key, `${key}_rmse`]);
  return (
    <DataTable
      result={{ seepage, seed, scenario: record.scenario, progress: record.points.length < record.values.length }}
      data={{
        title: t.sweepFigures,
        header: [name, ...keys],
        rows: rows.map(({ value, figures }) => [value, ...figures.flatMap((one) => [one?.estimate, one?.rmse])]),
      }}
      header={[name, headed(t.valueAndError, units?.[0]), t.changeColumn, t.lowerColumn, t.higherColumn]}
      rows={rows.map(({ value, figures }) => [
        t.exact(value),
        ...figures.map((one) => (one ? valueWithError(one, t) : "–")),
      ])}
    />
  );
}
