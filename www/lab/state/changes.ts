// Where two scenarios differ.
import type { Scenario } from "../../runtime/scenario.ts";
import { type Path, valueAt, withValue } from "./scenario-tools.ts";

export type Change = [path: Path, before: unknown, after: unknown];

function hasFields(value: unknown): value is Record<string, unknown> {
  return (
    typeof value === "object" && !!value && (!Array.isArray(value) || (value.length > 0 && value.every(hasFields)))
  );
}

/** A list of numbers counts as one field. A list of objects that is left out counts as empty. */
export function changesBetween(before: unknown, after: unknown, path: Path = []): Change[] {
  if (before === after) return [];
  const isList = [before, after].some((value) => Array.isArray(value) && hasFields(value));
  const isEmpty = (value: unknown) => isList && (value === undefined || (Array.isArray(value) && value.length === 0));
  const [from, to] = [before, after].map((value) => (isEmpty(value) ? {} : value));
  if (!hasFields(from) || !hasFields(to))
    return JSON.stringify(from) === JSON.stringify(to) ? [] : [[path, before, after]];
  return Object.keys({ ...from, ...to }).flatMap((key) =>
    changesBetween(from[key], to[key], [...path, isList ? Number(key) : key]),
  );
}

function isNumeric(value: unknown): boolean {
  return typeof value === "number" || (Array.isArray(value) && value.every(isNumeric));
}

/**
 * The draft with its last valid numbers wherever it holds text or a list of another length, so that
 * a picture or a slider can compute with it. `retyped` puts those entries back into a change of it.
 */
export function legibleOf(
  draft: Scenario,
  valid: Scenario,
): { legible: Scenario; retyped: (changed: Scenario) => Scenario } {
  const isUnfit = ([, usual, typed]: Change) => {
    // A list that may be left out, such as the origin, is a pair.
    const like = usual ?? (Array.isArray(typed) && !hasFields(typed) ? [0, 0] : undefined);
    const hasOtherLength = Array.isArray(like) && like.length !== (typed as unknown[] | undefined)?.length;
    return isNumeric(like) && typed !== undefined && (!isNumeric(typed) || hasOtherLength);
  };
  const slips = changesBetween(valid, draft).filter(isUnfit);
  const putBack = (changed: Scenario, [path, usual, typed]: Change) =>
    valueAt(changed, path) === usual ? withValue(changed, path, typed) : changed;
  return {
    legible: slips.reduce((legible, [path, usual]) => withValue(legible, path, usual), draft),
    retyped: (changed) => slips.reduce(putBack, changed),
  };
}
