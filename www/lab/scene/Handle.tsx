// Something on the picture that can be dragged, or moved by the arrow keys.
import { useRef } from "preact/hooks";
import type { Pair } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import { nudged, shareUnder } from "../draw/Field.tsx";

/** In pixels. A finger that moves less has tapped. */
const SLACK = 4;

interface Props {
  class: string;
  label: string;
  /** As shares of the picture. */
  centre: Pair;
  size?: Pair;
  /** In pixels and radians, for one that lies along a line. */
  bar?: { length: number; angle: number };
  move: (to: Pair) => void;
  choose?: (event: Event) => void;
  remove?: () => void;
}

export function Handle({ class: name, label, centre, size, bar, move, choose, remove }: Props) {
  const t = useTexts();
  const drag = useRef<{ grip: Pair; start: Pair; hasMoved?: boolean; hasEnded?: boolean } | undefined>(undefined);
  const offset = (event: PointerEvent, [x, y]: Pair): Pair => {
    const [u, v] = shareUnder(event, (event.currentTarget as Element).parentElement ?? document.body);
    return [u - x, v - y];
  };
  const follow = (event: PointerEvent) => {
    const held = drag.current;
    if (!held || held.hasEnded) return;
    held.hasMoved ||= Math.hypot(event.clientX - held.start[0], event.clientY - held.start[1]) > SLACK;
    if (held.hasMoved) move(offset(event, held.grip));
  };
  const press = (event: KeyboardEvent) => {
    drag.current = undefined;
    const to = nudged(event, centre);
    if (to) move(to);
    else if (["Delete", "Backspace"].includes(event.key)) remove?.();
  };
  const [left, top, width, height] = [...centre, ...(size ?? [])].map((share) => `${100 * share}%`);
  // A place that has been mistyped cannot be shown.
  if (!centre.every((share) => share > -0.05 && share < 1.05)) return null;
  return (
    <button
      type="button"
      class={`handle no-print ${name}`}
      aria-label={`${label}. ${t.handleKeys}`}
      title={label}
      style={bar ? { left, top, width: `${bar.length}px`, "--angle": `${bar.angle}rad` } : { left, top, width, height }}
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        drag.current = { grip: offset(event, centre), start: [event.clientX, event.clientY] };
      }}
      onPointerMove={follow}
      onLostPointerCapture={() => drag.current && (drag.current.hasEnded = true)}
      onKeyDown={press}
      // The tap that placed it ends in a click on it too, which it did not see begin.
      onClick={(event) => (event.detail === 0 || (drag.current && !drag.current.hasMoved)) && choose?.(event)}
    />
  );
}
