// Small pictures of some of a scenario's samples, drawn one after another.
import { useEffect, useState } from "preact/hooks";
import { messageOf } from "../../runtime/errors.ts";
import type { Picture } from "../../runtime/picture.ts";
import { slowViewer } from "../../runtime/viewer.ts";

export interface Soils {
  pictures: Picture[];
  error?: string;
}

/** The first `count` samples of a scenario, which is given as JSON. */
export function useSoils(text: string, level: number, count: number, isDue: boolean): Soils {
  const key = `${level} ${count} ${text}`;
  const [state, setState] = useState<Soils & { key?: string }>({ pictures: [] });
  const current = state.key === key ? state : { pictures: [] };
  useEffect(() => {
    if (!isDue || current.error) return;
    const controller = new AbortController();
    const { signal } = controller;
    const collect = async () => {
      for (let { pictures } = current; pictures.length < count;) {
        const request = { level, soil_level: level, sample: pictures.length, pixels: 192, frames: 1, streamlines: 16 };
        pictures = [...pictures, await slowViewer.run(20, (remote) => remote.call("picture", text, request), signal)];
        if (!signal.aborted) setState({ key, pictures });
      }
    };
    collect().catch((error: unknown) => signal.aborted || setState({ key, pictures: [], error: messageOf(error) }));
    return () => controller.abort();
  }, [key, isDue]);
  return current;
}
