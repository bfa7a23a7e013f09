// A wall is dragged anywhere along its length, or by either end.
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import { boundsOf, shareOf } from "../state/scenario-tools.ts";
import type { Session } from "../state/session.ts";
import { pointAt } from "../state/sites.ts";
import { gripOf, straightened, withWallAt, withWallPoints, withoutWall } from "../state/walls.ts";
import { Handle } from "./Handle.tsx";

interface Props {
  session: Session;
  legible: Scenario;
  number: number;
  points: Pair[];
  /** The picture's, in pixels. */
  size: Pair;
  choose?: (event: Event) => void;
}

export function WallHandles({ session, legible, number, points, size, choose }: Props) {
  const t = useTexts();
  const name = t.wallNumber({ number: number + 1 });
  const shares = points.map((point) => shareOf(boundsOf(legible), point));
  const ends = shares.length === 2 ? shares : [];
  const [across, down] = size.map((side, axis) => (ends.length > 0 ? side * (ends[1][axis] - ends[0][axis]) : 0));
  const remove = choose && (() => session.edit(withoutWall(session.draft ?? legible, number)));
  const moveEnd = (end: number, to: Pair) => {
    const moved = pointAt(legible, straightened([ends[1 - end], to])[1]);
    session.change((scenario) =>
      withWallPoints(
        scenario,
        number,
        points.map((point, k) => (k === end ? moved : point)),
      ),
    );
  };
  return (
    <>
      <Handle
        class="wall-handle"
        label={name}
        centre={gripOf(shares)}
        bar={{ length: Math.hypot(across, down), angle: Math.atan2(down, across) }}
        move={(to) => session.change((scenario) => withWallAt(scenario, number, pointAt(scenario, to)))}
        choose={choose}
        remove={remove}
      />
      {ends.map((end, k) => (
        <Handle
          key={k}
          class="wall-end"
          label={[t.startOf, t.endOf][k]({ name })}
          centre={end}
          move={(to) => moveEnd(k, to)}
          choose={choose}
          remove={remove}
        />
      ))}
    </>
  );
}
