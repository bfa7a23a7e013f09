// A plot in SVG, drawn at its true size so that text stays legible at any width.
import type { ComponentChildren } from "preact";
import { useId, useRef } from "preact/hooks";
import { useTexts } from "../context.ts";
import { type Axis, type AxisScale, scaleFor } from "./axes.ts";
import { Panel } from "./Panel.tsx";
import { useWidth } from "./use-width.ts";

export interface Series {
  /** In the legend, if given. */
  label?: string;
  kind: "line" | "dashed" | "dots" | "marked-line" | "ring" | "band" | "faint-band" | "error-bars";
  /** The last three are in the studies' style sheet. */
  tone: "main" | "rival" | "muted" | "green" | "purple" | "gold";
  /** x and y; for a band or error bars x, low and high. */
  points: number[][];
}

interface Props {
  title: string;
  /** The text alternative. */
  description: string;
  note?: ComponentChildren;
  x: Axis;
  y: Axis;
  series: Series[];
  height?: number;
  exports?: Record<string, () => void>;
}

const MARGIN = { left: 56, right: 14, bottom: 38 };
const LEGEND_ROW = 17;
/** About the width of a letter, in pixels. */
const LETTER = 6.8;

function Marks({ kind, tone, points }: Series) {
  const path = (column: number, list = points) =>
    list.map((point) => `${point[0].toFixed(1)},${point[column].toFixed(1)}`).join("L");
  if (points.length === 0) return null;
  if (kind.endsWith("band"))
    return <path class={`${kind} ${tone}`} d={`M${path(1)}L${path(2, [...points].reverse())}Z`} />;
  if (kind === "error-bars")
    return (
      <g class={tone}>
        <path d={points.map(([x, low, high]) => `M${x - 4},${low}h8m-4,0V${high}m-4,0h8`).join("")} />
      </g>
    );
  const radius = { dots: 2.2, ring: 6, "marked-line": 3 }[kind as string] ?? (points.length === 1 ? 3 : 0);
  return (
    <g class={`${kind} ${tone}`}>
      {kind !== "dots" && kind !== "ring" && <path d={`M${path(1)}`} />}
      {radius > 0 &&
        points.map(([x, y], index) => <circle key={index} cx={x.toFixed(1)} cy={y.toFixed(1)} r={radius} />)}
    </g>
  );
}

/** Entries flow into rows. Their widths are guessed from their lengths. */
function layOutLegend(series: Series[], width: number) {
  let [x, y] = [MARGIN.left, 9];
  return series.flatMap((entry) => {
    if (!entry.label) return [];
    const span = 34 + LETTER * entry.label.length;
    if (x > MARGIN.left && x + span > width) [x, y] = [MARGIN.left, y + LEGEND_ROW];
    x += span;
    return { ...entry, x: x - span, y };
  });
}

function swatch(kind: Series["kind"], x: number, y: number): number[][] {
  if (kind === "error-bars") return [[x + 8, y - 5, y + 5]];
  if (kind.endsWith("band")) return [x, x + 16].map((end) => [end, y - 5, y + 5]);
  return kind === "line" || kind === "dashed" ? [x, x + 16].map((end) => [end, y]) : [[x + 8, y]];
}

/** An axis's label shrinks to fit its room. */
function fitted(label: string, room: number) {
  return { fontSize: `${12 * Math.max(0.7, Math.min(1, room / (LETTER * label.length)))}px` };
}

function placed({ points }: Series, across: AxisScale, up: AxisScale): number[][] {
  return points
    .map(([x, ...ys]) => [across.place(x), ...ys.map(up.place)])
    .filter((point) => point.every(Number.isFinite));
}

export function Plot({ title, description, note, x, y, series, height = 220, exports }: Props) {
  const t = useTexts();
  const [frame, width] = useWidth<HTMLDivElement>();
  const [svg, clip] = [useRef<SVGSVGElement>(null), useId()];
  const legend = layOutLegend(series, width);
  const [top, bottom] = [(legend.at(-1)?.y ?? -6) + 14, height - MARGIN.bottom];
  const points = width > 0 ? series.flatMap((entry) => entry.points) : [];
  const up = scaleFor(
    y,
    points.flatMap((point) => point.slice(1)),
    [bottom, top],
    Math.round((bottom - top) / 40),
  );
  const left = Math.max(MARGIN.left, ...up.ticks.map((tick) => 24 + 7.6 * t.short(tick).length));
  const right = Math.max(left + 1, width - MARGIN.right);
  const across = scaleFor(
    x,
    points.map((point) => point[0]),
    [left, right],
    Math.max(3, Math.round((right - left) / 80)),
  );
  const save = (format: "svg" | "png") => () => {
    void import("../files/images.ts").then(({ savePlot }) => svg.current && savePlot(title, svg.current, format));
  };
  return (
    <Panel title={title} note={note} exports={{ SVG: save("svg"), PNG: save("png"), ...exports }}>
      <div class="plot" ref={frame} style={{ height: `${height}px` }}>
        <svg ref={svg} viewBox={`0 0 ${width || 1} ${height}`} role="img" aria-label={description}>
          <clipPath id={clip}>
            <rect x={left} y={top - 4} width={right - left + 4} height={bottom - top + 4} />
          </clipPath>
          {points.length > 0 &&
            up.ticks.map((tick) => (
              <g key={tick} transform={`translate(0 ${up.place(tick)})`}>
                <line class="grid" x1={left} x2={right} />
                <text x={left - 6} y={4} text-anchor="end">
                  {t.short(tick)}
                </text>
              </g>
            ))}
          {points.length > 0 &&
            across.ticks.map((tick) => (
              <g key={tick} transform={`translate(${across.place(tick)} ${bottom})`}>
                <line class="axis" y2={4} />
                <text y={17} text-anchor="middle">
                  {t.short(tick)}
                </text>
              </g>
            ))}
          <line class="axis" x1={left} x2={right} y1={bottom} y2={bottom} />
          <text x={(left + right) / 2} y={height - 4} text-anchor="middle" style={fitted(x.label, right - left + 40)}>
            {x.label}
          </text>
          <text
            transform={`translate(10 ${(top + bottom) / 2}) rotate(-90)`}
            text-anchor="middle"
            style={fitted(y.label, bottom - top + 40)}
          >
            {y.label}
          </text>
          <g clip-path={`url(#${clip})`}>
            {width > 0 &&
              series.map((entry, index) => <Marks key={index} {...entry} points={placed(entry, across, up)} />)}
          </g>
          {legend.map((entry) => (
            <g key={entry.label}>
              <Marks {...entry} points={swatch(entry.kind, entry.x, entry.y)} />
              <text x={entry.x + 21} y={entry.y + 4}>
                {entry.label}
              </text>
            </g>
          ))}
        </svg>
      </div>
    </Panel>
  );
}
