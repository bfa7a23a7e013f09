// What <seepage-figure>'s attributes and JSON child ask for.
import { CONTROLS, type Control } from "../lab/context.ts";
import { lengthsIn } from "../lab/files/link.ts";
import { type Findings, decode, findingsIn } from "../lab/files/result-file.ts";
import { withCorrelationLength, withStop, withValue } from "../lab/state/scenario-tools.ts";
import { LAYERS, type Layer, USUAL_LAYERS, VIEWS, type View } from "../lab/state/session.ts";
import { SeepageError, messageOf } from "../runtime/errors.ts";
import type { Pair, Scenario } from "../runtime/scenario.ts";

type Setter = (scenario: Scenario, value: number) => Scenario;
const at =
  (path: string): Setter =>
  (scenario, value) =>
    withValue(scenario, path.split("."), value);

/** Attributes that each set one number of the scenario. */
const SETTERS: Record<string, Setter> = {
  "log-mean": at("permeability.log_mean"),
  "log-variance": at("permeability.log_variance"),
  "correlation-length": withCorrelationLength,
  "end-time": at("transport.end_time"),
  degree: at("transport.degree"),
  seed: at("estimator.seed"),
  rmse: (scenario, value) => withStop(scenario, "rmse", value),
};

export const SCENARIO_ATTRIBUTES = Object.keys(SETTERS);
export const OBSERVED = [
  ...SCENARIO_ATTRIBUTES,
  "preset",
  "src",
  "view",
  "level",
  "sample",
  "drawn",
  "layers",
  "time",
  "controls",
  "theme",
  "lang",
];

function refuse(attribute: string, why: string): never {
  throw new SeepageError("input", `The attribute ${attribute} ${why}.`, attribute);
}

export function numberIn(element: Element, attribute: string): number | undefined {
  const text = element.getAttribute(attribute)?.trim();
  if (text === undefined) return undefined;
  return text !== "" && Number.isFinite(Number(text)) ? Number(text) : refuse(attribute, "must be a number");
}

export function wholeNumberIn(element: Element, attribute: string): number | undefined {
  const value = numberIn(element, attribute);
  return value === undefined || (Number.isSafeInteger(value) && value >= 0)
    ? value
    : refuse(attribute, "must be a whole number");
}

function wordsIn(element: Element, attribute: string, known: readonly string[]): string[] | undefined {
  const words = element
    .getAttribute(attribute)
    ?.split(/[\s,]+/)
    .filter(Boolean);
  return words?.some((word) => !known.includes(word)) ? refuse(attribute, `takes only ${known.join(", ")}`) : words;
}

/** `all` is the whole laboratory, and may be followed by the view that it opens on. */
export function viewIn(element: Element): { whole: boolean; view: View } {
  const words = wordsIn(element, "view", ["all", ...VIEWS]) ?? [];
  return { whole: words.includes("all"), view: VIEWS.find((view) => words.includes(view)) ?? "soil" };
}

export function layersIn(element: Element): readonly Layer[] {
  const words = wordsIn(element, "layers", LAYERS);
  return words ? LAYERS.filter((layer) => words.includes(layer)) : USUAL_LAYERS;
}

export function drawnIn(element: Element): Pair | undefined {
  const text = element.getAttribute("drawn");
  return text === null ? undefined : (lengthsIn(text) ?? refuse("drawn", "must be two lengths joined by _"));
}

/** The pinned result and the sweep that the element holds, if any. */
export function findingsOf(element: Element): Findings {
  return findingsIn(JSON.parse(element.querySelector(":scope > script[data-findings]")?.textContent ?? "{}"));
}

/** A single view leaves the explaining to its host. */
export function controlsIn(element: Element, whole: boolean): readonly Control[] {
  const words = wordsIn(element, "controls", ["all", "none", ...CONTROLS]);
  return CONTROLS.filter((control) =>
    words ? words.includes(control) || words.includes("all") : whole || control !== "explanation",
  );
}

export function withAttributes(element: Element, scenario: Scenario, attributes = SCENARIO_ATTRIBUTES): Scenario {
  return attributes.reduce((changed, attribute) => {
    const value = numberIn(element, attribute);
    return value === undefined ? changed : SETTERS[attribute](changed, value);
  }, scenario);
}

/** The text of the scenario or result that the element points to or holds, if any. */
export async function dataOf(element: Element): Promise<string | undefined> {
  const address = element.getAttribute("src");
  if (address === null)
    return element.querySelector(':scope > script[type="application/json"]:not([data-findings])')?.textContent;
  try {
    const response = await fetch(address);
    if (!response.ok) throw new Error(`status ${response.status}`);
    return decode(new Uint8Array(await response.arrayBuffer()));
  } catch (error) {
    return refuse("src", `names a file that could not be loaded (${messageOf(error)})`);
  }
}
