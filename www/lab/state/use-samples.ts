// Some of a run's own samples, solved again to be looked at. The run itself is not touched.
import { useEffect, useRef, useState } from "preact/hooks";
import type { Picture } from "../../runtime/picture.ts";
import type { Level } from "../../runtime/results.ts";
import { quickViewer, slowViewer } from "../../runtime/viewer.ts";
import { finestPictureLevel } from "./scenario-tools.ts";
import type { Session } from "./session.ts";

/** The share of one core that the pictures may take while a run is under way, and afterwards. */
const SHARE_OF_A_CORE = { running: 0.05, idle: 0.25 };
/** The least time between two pictures of the level with the most samples. Others wait longer. */
const FLICKER_MILLISECONDS = 180;
/** The first pictures are the dearest, and would be a large part of a shorter run. */
const HEAD_START_MILLISECONDS = 800;
/** Quicker samples are drawn by the worker that is there already. */
const QUICK_SECONDS = 0.01;
const KEPT_VALUES = 40;

export interface Sighting {
  /** Which of its level's samples, from 0. */
  index: number;
  /** The level's own, then any coarse partner. */
  pictures: Picture[];
  /** Of the term, in the latest samples that were seen. */
  values: number[];
}

/** By level. While `isPlaying` they keep coming; otherwise each level gets one when the run has ended. */
export function useSamples(
  session: Session,
  isWanted: boolean,
  isPlaying: boolean,
): Record<number, Sighting | undefined> {
  const { estimation, awake } = session;
  // A run starts again when it drops a level, and when it takes up importance sampling.
  const startOf = ({ generation, result }: Session["estimation"]) =>
    `${generation} ${result?.levels[0].level} ${result?.event?.shift ?? 0}`;
  const key = startOf(estimation);
  const [state, setState] = useState<{ key?: string; seen: Record<number, Sighting | undefined> }>({ seen: {} });
  const seen = useRef(state.seen);
  seen.current = state.key === key ? state.seen : {};
  useEffect(() => {
    if (!awake || !isWanted) return;
    const controller = new AbortController();
    const { signal } = controller;
    /** When each level last had a picture, and how long that took. */
    const last: Record<number, { at: number; took: number } | undefined> = {};
    const start = performance.now();
    const isRunning = () => ["running", "waiting"].includes(estimation.phase);
    const isDue = ({ level, samples, seconds }: Level, levels: Level[]) => {
      const shown = seen.current[level];
      if (!shown && !isRunning()) return true;
      // The first picture of a level has to make its mesh too.
      const { at, took } = last[level] ?? {
        at: start + (isRunning() ? HEAD_START_MILLISECONDS : 0),
        took: (3000 * seconds) / samples,
      };
      const share = SHARE_OF_A_CORE[isRunning() ? "running" : "idle"] / levels.length;
      const pause = Math.max(took / share, FLICKER_MILLISECONDS * Math.sqrt(levels[0].samples / samples));
      return (
        isPlaying && performance.now() > at + pause && samples > 1 && (!isRunning() || shown?.index !== samples - 1)
      );
    };
    const look = async ({ level, samples, seconds }: Level, isCoarsest: boolean) => {
      const before = seen.current[level];
      const index = isRunning() ? samples - 1 : ((before?.index ?? -1) + 1) % samples;
      const tilt = estimation.result?.event?.tilt;
      const request = { soil_level: level, sample: index, tilt, pixels: 80, frames: 2, streamlines: 0 };
      const { text } = session;
      const pictures = await (seconds / samples < QUICK_SECONDS ? quickViewer : slowViewer).run(
        20,
        async (remote) => {
          const began = performance.now();
          const made = await Promise.all(
            (isCoarsest ? [level] : [level, level - 1]).map((own) =>
              remote.call("picture", text, { ...request, level: own }),
            ),
          );
          last[level] = { at: performance.now(), took: performance.now() - began };
          return made;
        },
        signal,
      );
      signal.throwIfAborted();
      const value = pictures[0].quantity - (pictures.at(1)?.quantity ?? 0);
      seen.current = {
        ...seen.current,
        [level]: { index, pictures, values: [...(before?.values ?? []), value].slice(-KEPT_VALUES) },
      };
      setState({ key, seen: seen.current });
    };
    const watch = async () => {
      while (!signal.aborted) {
        const { result } = estimation;
        const levels = result?.levels.filter(({ level }) => level <= finestPictureLevel(result.scenario)) ?? [];
        const due = levels.findLast((level) => isDue(level, levels));
        if (due && key === startOf(estimation)) await look(due, due === levels[0]);
        else await new Promise((resolve) => setTimeout(resolve, FLICKER_MILLISECONDS / 3));
      }
    };
    // A sample that cannot be solved ends the run as well, which then says why.
    watch().catch(() => undefined);
    return () => controller.abort();
  }, [key, awake, isWanted, isPlaying]);
  return seen.current;
}
