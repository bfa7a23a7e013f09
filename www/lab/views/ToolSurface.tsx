// Lies over the soil while a tool is chosen: a drag paints a stroke, or picks boundary edges.
import { useState } from "preact/hooks";
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import type { ViewProps } from "../controls/SoilControls.tsx";
import { extent } from "../draw/colours.ts";
import { nudged, shareUnder } from "../draw/Field.tsx";
import { placeAt } from "../draw/paint.ts";
import { boundsOf, sizeOf, valueAt, withValue } from "../state/scenario-tools.ts";
import type { Tool } from "../state/session.ts";

/** As in src/scenario/permeability.rs. */
const MAX_POINTS = 200;

function withMark(scenario: Scenario, tool: Tool, path: Pair[]): Scenario {
  const longer = Math.max(...sizeOf(scenario));
  const round = (value: number) => Number(value.toFixed(Math.max(0, 4 - Math.floor(Math.log10(longer)))));
  const [points, radius] = [
    path.map((share) => placeAt(boundsOf(scenario), share).map(round)),
    round(tool.size * longer),
  ];
  const span = (axis: number) => {
    const [low, high] = extent(points.flatMap((point) => [point[axis] - radius, point[axis] + radius]));
    return [round(low), round(high)];
  };
  const [list, mark] =
    "factor" in tool
      ? [["permeability", "strokes"], { points, radius, factor: tool.factor }]
      : [["domain", "picks"], { name: tool.name, x: span(0), y: span(1) }];
  return withValue(scenario, list, [...((valueAt(scenario, list) as unknown[] | undefined) ?? []), mark]);
}

export function ToolSurface({ session, scenario, tool }: ViewProps & { tool: Tool }) {
  const t = useTexts();
  const [{ path, cursor }, setState] = useState<{ path?: Pair[]; cursor: Pair }>({ cursor: [0.5, 0.5] });
  const finish = (points: Pair[] | undefined) => {
    if (points) session.edit(withMark(session.problem ? scenario : (session.draft ?? scenario), tool, points));
    setState({ cursor });
  };
  const move = (to: Pair | undefined) => {
    if (!to) return;
    const last = path?.at(-1);
    const grows = path && last && path.length < MAX_POINTS && Math.hypot(to[0] - last[0], to[1] - last[1]) > 0.015;
    setState({ cursor: to, path: grows ? [...path, to] : path });
  };
  const [width, height] = sizeOf(scenario);
  const line = (path ?? [cursor]).map(([x, y]) => `${x * width},${y * height}`).join("L");
  return (
    <button
      type="button"
      class="tool no-print"
      aria-label={`${"factor" in tool ? t.dragToPaint : t.dragToPick(tool)} ${t.strokeKeys}`}
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        const start = shareUnder(event, event.currentTarget);
        setState({ cursor: start, path: [start] });
      }}
      onPointerMove={(event) => move(shareUnder(event, event.currentTarget))}
      onLostPointerCapture={() => finish(path)}
      onKeyDown={(event) => {
        if (event.key !== "Enter") move(nudged(event, cursor));
        else if (path) finish(path);
        else setState({ cursor, path: [cursor] });
      }}
    >
      <svg viewBox={`0 0 ${width} ${height}`} preserveAspectRatio="none" aria-hidden="true">
        <path d={`M${line}l0,0`} stroke-width={2 * tool.size * Math.max(width, height)} />
      </svg>
    </button>
  );
}
