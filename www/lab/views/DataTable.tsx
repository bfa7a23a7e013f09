// A table on the page that can be saved as CSV or LaTeX.
import type { ComponentChildren } from "preact";
import { Panel } from "../draw/Panel.tsx";
import { type Provenance, type Table, tableExports } from "../files/tables.ts";

interface Props {
  result: Provenance;
  /** The numbers to save. */
  table: Table;
  /** What is shown; the first cell of a row heads it. */
  header: string[];
  rows: ComponentChildren[][];
}

export function DataTable({ result, table, header, rows }: Props) {
  return (
    <Panel title={table.title} exports={tableExports(table, result)}>
      <div class="table" tabIndex={0} role="group" aria-label={table.title}>
        <table>
          <thead>
            <tr>
              {header.map((name) => (
                <th key={name} scope="col">
                  {name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map(([head, ...cells], row) => (
              <tr key={row}>
                <th scope="row">{head}</th>
                {cells.map((cell, column) => (
                  <td key={column}>{cell}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </Panel>
  );
}
