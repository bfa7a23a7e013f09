// Lies over the soil while a tool is chosen: a tap places something, and a drag paints, draws a wall or a river, or picks edges.
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { MAX_STROKE_POINTS } from "../../generated/facts.ts";
import type { Texts } from "../../languages/texts.ts";
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import type { ViewProps } from "../controls/SoilControls.tsx";
import { extent } from "../draw/colours.ts";
import { nudged, shareUnder } from "../draw/Field.tsx";
import { NEAR, straightened } from "../state/lines.ts";
import { sizeOf, valueAt, withValue } from "../state/scenario-tools.ts";
import { GAUGE, type Tool } from "../state/session.ts";
import { pointAt, withPlaced } from "../state/sites.ts";
import { drill } from "../state/truth.ts";

function withMark(scenario: Scenario, tool: Exclude<Tool, { isRiver: true }>, path: Pair[]): Scenario {
  const points = path.map((share) => pointAt(scenario, share));
  if ("places" in tool)
    return tool.places === "gauge" ? scenario : withPlaced(scenario, tool.places, points[points.length - 1]);
  const radius = Number((tool.size * ("isWall" in tool ? Math.min : Math.max)(...sizeOf(scenario))).toPrecision(3));
  const span = (axis: number) =>
    extent(points.flatMap((point) => [point[axis] - radius, point[axis] + radius])).map((end) =>
      Number(end.toPrecision(12)),
    );
  const [list, mark] =
    "factor" in tool
      ? [["permeability", "strokes"], { points, radius, factor: tool.factor }]
      : [["domain", "picks"], { name: tool.name, x: span(0), y: span(1) }];
  return withValue(scenario, list, [...((valueAt(scenario, list) as unknown[] | undefined) ?? []), mark]);
}

export function hintFor(tool: Tool, t: Texts): string {
  if ("places" in tool) return t.tapToPlace;
  if ("name" in tool) return t.dragToPick(tool);
  if ("isRiver" in tool) return t.dragRiver;
  return "isWall" in tool ? t.dragWall : t.dragToPaint;
}

interface Props extends ViewProps {
  tool: Tool;
  isInside: (share: Pair) => boolean;
  /** For a gauge whose reading is to be typed. */
  placeGauge?: (share: Pair) => void;
  drawRiver?: (ends: Pair[]) => void;
}

export function ToolSurface({ session, scenario, tool, isInside, placeGauge, drawRiver }: Props) {
  const t = useTexts();
  const [{ path, cursor }, setState] = useState<{ path?: Pair[]; cursor: Pair }>({ cursor: [0.5, 0.5] });
  const surface = useRef<HTMLButtonElement>(null);
  const [isLine, places] = ["isWall" in tool || "isRiver" in tool, "places" in tool];
  // The picture's own tools serve once, and then hand the focus back.
  useLayoutEffect(() => {
    if (!isLine && !places) return;
    const opener = (surface.current?.getRootNode() as ShadowRoot).activeElement as HTMLElement | null;
    surface.current?.focus({ preventScroll: true });
    return () => opener?.focus({ preventScroll: true });
  }, [tool]);
  const marked = places || !path ? [cursor] : isLine ? straightened([path[0], cursor]) : path;
  const finish = () => {
    setState({ cursor });
    if ((places && !isInside(cursor)) || (isLine && marked[0].join() === marked.at(-1)?.join())) return;
    // The drill stays in hand, since one hole is seldom enough.
    if (tool === GAUGE && scenario.truth)
      return void drill(session, scenario, scenario.truth, pointAt(scenario, cursor));
    if (tool === GAUGE) placeGauge?.(cursor);
    else if ("isRiver" in tool) drawRiver?.(marked);
    else session.change((legible) => withMark(legible, tool, marked));
    if (isLine || places) session.update({ tool: undefined });
  };
  const move = (to: Pair | undefined) => {
    if (!to) return;
    const last = path?.at(-1);
    const grows =
      path && last && path.length < MAX_STROKE_POINTS && Math.hypot(to[0] - last[0], to[1] - last[1]) > NEAR;
    setState({ cursor: to, path: grows ? [...path, to] : path });
  };
  const press = (event: KeyboardEvent) => {
    if (event.key === "Escape" && (isLine || places)) session.update({ tool: undefined });
    else if (!["Enter", " "].includes(event.key)) return move(nudged(event, cursor));
    else if (path || places) finish();
    else setState({ cursor, path: [cursor] });
    event.preventDefault();
  };
  const [width, height] = sizeOf(scenario);
  const line = marked.map(([x, y]) => `${x * width},${y * height}`).join("L");
  return (
    <button
      ref={surface}
      type="button"
      class="tool no-print"
      aria-label={`${hintFor(tool, t)} ${places ? t.placeKeys : t.strokeKeys}`}
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        const start = shareUnder(event, event.currentTarget);
        setState({ cursor: start, path: [start] });
      }}
      onPointerMove={(event) => move(shareUnder(event, event.currentTarget))}
      onLostPointerCapture={() => path && finish()}
      onKeyDown={press}
    >
      <svg viewBox={`0 0 ${width} ${height}`} preserveAspectRatio="none" aria-hidden="true">
        <path d={`M${line}l0,0`} stroke-width={2 * ("size" in tool ? tool.size : NEAR) * Math.max(width, height)} />
      </svg>
    </button>
  );
}
