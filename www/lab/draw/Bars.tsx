// Shares between 0 and 1 as horizontal bars with their errors, some to each name.
import { useRef } from "preact/hooks";
import { useTexts } from "../context.ts";
import { Panel } from "./Panel.tsx";
import type { Series } from "./Plot.tsx";
import { useWidth } from "./use-width.ts";

interface Props {
  title: string;
  /** The text alternative. */
  description: string;
  note: string;
  axis: string;
  /** What each of a name's bars shows. */
  kinds: { label: string; tone: Series["tone"] }[];
  rows: { name: string; bars: [share: number, error: number | null][] }[];
  exports: Record<string, () => void>;
}

/** In pixels. A name stands above its bars, so that a long one needs no margin. */
const [LEFT, RIGHT, LEGEND, NAME, BAR, AXIS] = [14, 20, 17, 20, 9, 42];
const TICKS = [0, 0.25, 0.5, 0.75, 1];

export function Bars({ title, description, note, axis, kinds, rows, exports }: Props) {
  const t = useTexts();
  const [[frame, width], svg] = [useWidth<HTMLDivElement>(), useRef<SVGSVGElement>(null)];
  const [top, row] = [LEGEND * kinds.length + 2, NAME + BAR * kinds.length];
  const bottom = top + row * rows.length + 6;
  const place = (share: number) => LEFT + Math.max(0, Math.min(1, share)) * Math.max(0, width - LEFT - RIGHT);
  const save = (format: "svg" | "png") => () => {
    void import("../files/images.ts").then(({ savePlot }) => svg.current && savePlot(title, svg.current, format));
  };
  return (
    <Panel title={title} note={note} exports={{ SVG: save("svg"), PNG: save("png"), ...exports }}>
      <div class="plot bars" ref={frame} style={{ height: `${bottom + AXIS}px` }}>
        <svg ref={svg} viewBox={`0 0 ${width || 1} ${bottom + AXIS}`} role="img" aria-label={description}>
          {kinds.map(({ label, tone }, k) => (
            <g key={label} transform={`translate(${LEFT} ${LEGEND * k})`}>
              <rect class={tone} y={4} width={16} height={BAR} />
              <text x={21} y={13}>
                {label}
              </text>
            </g>
          ))}
          {TICKS.map((tick) => (
            <g key={tick} transform={`translate(${place(tick)} 0)`}>
              <line class="grid" y1={top + 4} y2={bottom + 4} />
              <text y={bottom + 17} text-anchor="middle">
                {t.percent({ percent: 100 * tick })}
              </text>
            </g>
          ))}
          <text x={place(0.5)} y={bottom + AXIS - 6} text-anchor="middle">
            {axis}
          </text>
          {rows.map(({ name, bars }, k) => (
            <g key={name} transform={`translate(0 ${top + row * k + NAME})`}>
              <text class="name" x={LEFT + 3} y={-4}>
                {name}
              </text>
              {bars.map(([share, error], own) => (
                <g key={own} transform={`translate(0 ${BAR * own})`}>
                  <rect class={kinds[own].tone} x={LEFT} width={place(share) - LEFT} height={BAR - 1} />
                  {error !== null && (
                    <line class="reach" x1={place(share - error)} x2={place(share + error)} y1={4} y2={4} />
                  )}
                </g>
              ))}
            </g>
          ))}
        </svg>
      </div>
    </Panel>
  );
}
