import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Texts } from "../languages/texts.ts";

export const CONTROLS = [
  "time",
  "level",
  "variance",
  "length",
  "layers",
  "seed",
  "drag",
  "tools",
  "fullscreen",
  "run",
  "tolerance",
  "samples",
  "counts",
  "pin",
  "sweep",
  "export",
  "explanation",
] as const;
export type Control = (typeof CONTROLS)[number];

/** Whether the figure's author wants a control in view. */
export const Shown = createContext<(control: Control) => boolean>(() => true);

export const Language = createContext<Texts>(undefined as never);

/** The texts and numbers of the figure's language. */
export function useTexts(): Texts {
  return useContext(Language);
}

/** By how much the figure is drawn larger than it is laid out. */
export const Magnification = createContext(1);

/** Whether the figure fills the screen. */
export const Projection = createContext({ isOn: false, toggle: (): void => undefined });
