// Spreads the first drawing of several figures over as many frames, so that no task is long.
import { type ComponentChildren, toChildArray } from "preact";
import { useEffect, useState } from "preact/hooks";

export function InTurn({ children }: { children: ComponentChildren }) {
  const [shown, setShown] = useState(0);
  const all = toChildArray(children);
  // Effects run after the frame has been painted.
  useEffect(() => (shown < all.length ? setShown(shown + 1) : undefined), [shown, all.length]);
  return <>{all.slice(0, shown)}</>;
}
