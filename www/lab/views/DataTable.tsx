// A table on the page that can be saved as CSV or LaTeX.
import type { ComponentChildren } from "preact";
import { useTexts } from "../context.ts";
import { Panel } from "../draw/Panel.tsx";
import { type Provenance, type ShownTable, tableExports } from "../files/tables.ts";

interface Props extends ShownTable {
  result: Provenance;
  /** Dresses a cell's text on the screen. */
  decorate?: (text: string, row: number, column: number) => ComponentChildren;
}

export function DataTable({ result, decorate = (text) => text, ...shown }: Props) {
  const t = useTexts();
  const { data: table, header, rows } = shown;
  return (
    <Panel title={table.title} exports={tableExports(shown, result, t)}>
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
                <th scope="row">{decorate(head, row, 0)}</th>
                {cells.map((cell, column) => (
                  <td key={column}>{decorate(cell, row, column + 1)}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </Panel>
  );
}
