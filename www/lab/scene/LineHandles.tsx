// A wall or a river is dragged anywhere along its length, or by either end. A river's bends are dragged too.
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import { type Line, gripOf, lineName, straightened, withLineAt, withLinePoints, withoutLine } from "../state/lines.ts";
import { boundsOf, shareOf } from "../state/scenario-tools.ts";
import type { Session } from "../state/session.ts";
import { pointAt } from "../state/sites.ts";
import { Handle } from "./Handle.tsx";

/** A line with more points is only moved as a whole. */
const MOST_POINTS = { wall: 2, river: 12 };

interface Props {
  session: Session;
  legible: Scenario;
  line: Line;
  /** The picture's, in pixels. */
  size: Pair;
  choose?: (event: Event) => void;
}

export function LineHandles({ session, legible, line, size, choose }: Props) {
  const t = useTexts();
  const [name, draft] = [lineName(legible, line, t), session.draft ?? legible];
  const shares = line.points.map((point) => shareOf(boundsOf(legible), point));
  const corners = shares.length > 1 && shares.length <= MOST_POINTS[line.kind] ? shares : [];
  const isStraight = shares.length === 2;
  const [across, down] = size.map((side, axis) => (isStraight ? side * (shares[1][axis] - shares[0][axis]) : 0));
  const remove = choose && (() => session.edit(withoutLine(draft, line) ?? draft));
  const moveCorner = (corner: number, to: Pair) => {
    const moved = pointAt(legible, straightened([shares[corner ? corner - 1 : 1], to])[1]);
    const points = line.points.map((point, k) => (k === corner ? moved : point));
    session.change((scenario) => withLinePoints(scenario, line, points));
  };
  const labelOf = (k: number) =>
    k === 0 ? t.startOf({ name }) : k === shares.length - 1 ? t.endOf({ name }) : t.bendOf({ number: k, name });
  return (
    <>
      {(isStraight || corners.length === 0) && (
        <Handle
          class="wall-handle"
          label={name}
          centre={gripOf(shares)}
          bar={{ length: Math.hypot(across, down), angle: Math.atan2(down, across) }}
          move={(to) => session.change((scenario) => withLineAt(scenario, line, pointAt(scenario, to)))}
          choose={choose}
          remove={remove}
        />
      )}
      {corners.map((corner, k) => (
        <Handle
          key={k}
          class="wall-end"
          label={labelOf(k)}
          centre={corner}
          move={(to) => moveCorner(k, to)}
          choose={choose}
          remove={remove}
        />
      ))}
    </>
  );
}
