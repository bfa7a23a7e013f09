// A titled figure with its export buttons.
import type { ComponentChildren } from "preact";
import { useContext } from "preact/hooks";
import { Shown, useTexts } from "../context.ts";

interface Props {
  title: string;
  note?: ComponentChildren;
  /** By format. */
  exports?: Record<string, () => void>;
  children: ComponentChildren;
}

export function Panel({ title, note, exports = {}, children }: Props) {
  const t = useTexts();
  const shown = useContext(Shown);
  return (
    <figure class="panel">
      <figcaption>
        <span class="panel-title">{title}</span>
        {shown("export") && (
          <span class="exports no-print">
            {Object.entries(exports).map(([format, save]) => (
              <button key={format} type="button" class="quiet" aria-label={t.saveAs({ title, format })} onClick={save}>
                {format}
              </button>
            ))}
          </span>
        )}
      </figcaption>
      {children}
      {note && <p class="note">{note}</p>}
    </figure>
  );
}
