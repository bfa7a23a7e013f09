// The samples of a run in which its target's event happens, solved again to be looked at.
import { useEffect, useState } from "preact/hooks";
import { messageOf } from "../../runtime/errors.ts";
import type { Picture } from "../../runtime/picture.ts";
import type { RunResult } from "../../runtime/results.ts";
import { slowViewer } from "../../runtime/viewer.ts";
import { finestPictureLevel } from "./scenario-tools.ts";
import type { Session } from "./session.ts";

export type TailEvent = NonNullable<RunResult["event"]>;

export interface EventSoils {
  /** One that was drawn without regard to the event. */
  ordinary?: Picture;
  /** They arrive one by one. */
  examples: Picture[];
  error?: string;
}

export function useEventSoils({ text, awake }: Session, { scenario }: RunResult, event: TailEvent): EventSoils {
  const key = `${event.level} ${event.samples.join()} ${event.shift} ${text}`;
  const [state, setState] = useState<EventSoils & { key?: string; isComplete?: boolean }>({ examples: [] });
  useEffect(() => {
    if (!awake || (state.key === key && state.isComplete)) return;
    const controller = new AbortController();
    const { signal } = controller;
    const level = Math.min(event.level, finestPictureLevel(scenario));
    const draw = (sample: number, tilt?: TailEvent["tilt"]) => {
      const request = { level, soil_level: event.level, sample, tilt, pixels: 128, frames: 2, streamlines: 16 };
      return slowViewer.run(20, (remote) => remote.call("picture", text, request), signal);
    };
    const collect = async () => {
      const [ordinary, examples] = [await draw(0), [] as Picture[]];
      for (const sample of event.samples) {
        examples.push(await draw(sample, event.tilt));
        signal.throwIfAborted();
        setState({ key, ordinary, examples: [...examples], isComplete: examples.length === event.samples.length });
      }
    };
    collect().catch((error: unknown) => {
      if (!signal.aborted) setState({ key, examples: [], error: messageOf(error), isComplete: true });
    });
    return () => controller.abort();
  }, [key, awake]);
  return state.key === key ? state : { examples: [] };
}
