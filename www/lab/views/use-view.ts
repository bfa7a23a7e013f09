// A figure downloads only the views that it shows.
import type { FunctionComponent } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { ViewProps } from "../controls/SoilControls.tsx";
import type { View } from "../state/session.ts";

const loaded: Partial<Record<View, FunctionComponent<ViewProps>>> = {};

export async function loadView(view: View): Promise<void> {
  const showsPictures = view === "soil" || view === "levels";
  Object.assign(loaded, await (showsPictures ? import("./picture-views.ts") : import("./run-views.ts")));
}

/** The view's component once it has arrived. */
export function useView(view: View, onError: (error: unknown) => void): FunctionComponent<ViewProps> | undefined {
  const [, setArrived] = useState<View>();
  useLayoutEffect(() => {
    if (!loaded[view]) loadView(view).then(() => setArrived(view), onError);
  }, [view]);
  return loaded[view];
}
