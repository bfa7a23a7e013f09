// Pictures and pairs of values for the present scenario, made in the background.
import { useEffect, useLayoutEffect, useMemo, useState } from "preact/hooks";
import { messageOf } from "../../runtime/errors.ts";
import type { Picture } from "../../runtime/picture.ts";
import type { Pair } from "../../runtime/scenario.ts";
import { quickViewer, slowViewer } from "../../runtime/viewer.ts";
import { LENGTHS, finestPictureLevel, levelWithin, withValue } from "./scenario-tools.ts";
import type { Session } from "./session.ts";

/** The fine picture waits until the controls have been still for this long. */
const REFINE_MILLISECONDS = 120;
/** A picture of other inputs fades if not even a preview has replaced it by then. */
const LATE_MILLISECONDS = 300;
const SCATTER_POINTS = 300;
const SCATTER_SECONDS = 3;

export interface Pictures {
  /** One for each level asked for. */
  pictures?: Picture[];
  /** Whether they are yet to be replaced, because they are a preview or the input has changed. */
  provisional: boolean;
  /** Whether they are of other inputs, and have been for a while. */
  isLate?: boolean;
  error?: string;
}

/** Draws the same soil on `levels`: first on small meshes, then as asked. `limiter` overrides the scenario's. */
export function usePictures(session: Session, levels: number[], pixels: number, limiter?: boolean): Pictures {
  const { scenario, sample, drawnAt, awake } = session;
  const text = useMemo(
    () =>
      limiter === undefined ? session.text : JSON.stringify(withValue(scenario, ["transport", "limiter"], limiter)),
    [session.text, limiter],
  );
  const key = `${levels.join()} ${sample} ${drawnAt?.join()} ${text}`;
  const [state, setState] = useState<{ key?: string; pictures?: Picture[]; isLate?: boolean; error?: string }>({});
  const finished = state.key === key;
  // A plain effect would wait for the next frame.
  useLayoutEffect(() => {
    if (!scenario || !awake || finished) return;
    const controller = new AbortController();
    const { signal } = controller;
    const drop = Math.max(
      0,
      Math.min(
        ...levels,
        Math.max(...levels) - levelWithin(scenario, scenario.transport.scheme === "rk4" ? 130 : 1100),
      ),
    );
    const origin = drawnAt && JSON.stringify(withValue(scenario, LENGTHS, drawnAt));
    const draw = (viewer: typeof quickViewer, coarser: number, size: number, frames: number) => {
      const request = {
        soil_level: Math.max(...levels, finestPictureLevel(scenario)),
        sample,
        pixels: size,
        frames,
        streamlines: 28,
      };
      return viewer.run(
        20,
        (remote) =>
          Promise.all(
            levels.map((level) => remote.call("picture", text, { ...request, level: level - coarser }, origin)),
          ),
        signal,
      );
    };
    const timer = setTimeout(() => setState((old) => ({ ...old, isLate: true })), LATE_MILLISECONDS);
    const sequence = async () => {
      // A preview is shown even if the input has moved on, or a dragged slider would show nothing.
      setState({ pictures: await session.clock.holdFor(draw(quickViewer, drop, 96, 16)) });
      clearTimeout(timer);
      await new Promise((resolve) => setTimeout(resolve, REFINE_MILLISECONDS));
      const pictures = await draw(slowViewer, 0, pixels, 64);
      if (!signal.aborted) setState({ key, pictures });
    };
    sequence().catch((error: unknown) => {
      if (!signal.aborted) setState({ key, error: messageOf(error) });
    });
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [key, awake, finished]);
  return {
    pictures: state.pictures,
    provisional: !finished,
    isLate: !finished && state.isLate,
    error: finished ? state.error : undefined,
  };
}

/** The quantity on `level` and on the level below, for more and more soils. */
export function usePairs({ text, awake }: Session, level: number, ready: boolean): { pairs: Pair[]; error?: string } {
  const key = `${level} ${text}`;
  const [state, setState] = useState<{ key?: string; pairs: Pair[]; complete?: boolean; error?: string }>({
    pairs: [],
  });
  const current = state.key === key ? state : { pairs: [] };
  useEffect(() => {
    if (!awake || !ready || current.complete) return;
    const controller = new AbortController();
    const { signal } = controller;
    const collect = async () => {
      const started = performance.now();
      for (let { pairs } = current, complete = false; !complete;) {
        pairs = [
          ...pairs,
          ...(await slowViewer.run(20, (remote) => remote.call("pairs", text, level, pairs.length), signal)),
        ];
        complete =
          pairs.length >= SCATTER_POINTS ||
          (pairs.length >= 20 && performance.now() - started > 1000 * SCATTER_SECONDS);
        if (!signal.aborted) setState({ key, pairs, complete });
      }
    };
    collect().catch((error: unknown) => {
      if (!signal.aborted) setState({ key, pairs: [], complete: true, error: messageOf(error) });
    });
    return () => controller.abort();
  }, [key, awake, ready]);
  return current;
}
