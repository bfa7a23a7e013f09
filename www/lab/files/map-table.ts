// A map as a table, with the columns that the command writes.
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { placeAt } from "../draw/paint.ts";
import { headed, unitOf } from "../state/units.ts";
import type { Table } from "./tables.ts";

/** A row for each pixel, from the top left. A pixel without a value has empty cells. */
export function mapTable(
  title: string,
  scenario: Scenario,
  { shape: [width, height], bounds }: { shape: Pair; bounds: [Pair, Pair] },
  columns: [name: string, values: number[] | null | undefined][],
): Table {
  const [earth, values] = [scenario.units?.geographic, columns[0][1] ?? []];
  const coordinates = ["x", "y"].map((axis) => headed(axis, unitOf(scenario, "L")));
  const row = (value: number, pixel: number) => {
    const place = placeAt(bounds, [((pixel % width) + 0.5) / width, (Math.floor(pixel / width) + 0.5) / height]);
    const degrees = earth
      ? place.map((metres, axis) => earth.origin[axis] + metres / earth.metres_per_degree[axis])
      : [];
    const cells = columns.map(([, column]) => (Number.isNaN(value) ? null : column?.[pixel]));
    return [...[...place, ...degrees].map((x) => Number(x.toPrecision(14))), ...cells];
  };
  return {
    title,
    header: [...coordinates, ...(earth ? ["longitude", "latitude"] : []), ...columns.map(([name]) => name)],
    rows: values.map(row),
  };
}
