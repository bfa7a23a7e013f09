// Checks that a saved result has the shape that the views rely on.
import { SeepageError } from "../../runtime/errors.ts";
import type { RunResult } from "../../runtime/results.ts";
import { single } from "../state/pairing.ts";
import type { SweepRecord } from "../state/sweep.ts";

/** A type's name, a list of one shape, or an object of shapes. A key ending in ? may be null. */
type Shape = "number" | "string" | "boolean" | [Shape] | { [key: string]: Shape };

function all(keys: string, shape: Shape): Record<string, Shape> {
  return Object.fromEntries(keys.split(" ").map((key) => [key, shape]));
}

const ESTIMATE: Record<string, Shape> = {
  ...all("estimate? standard_error? bias?", "number"),
  "confidence_interval?": ["number"],
};
const SERIES = all("mean standard_error? bias? standard_deviation? standard_deviation_error?", ["number"]);
const MAP: Record<string, Shape> = { ...SERIES, shape: ["number"], bounds: [["number"]] };
const RESULT: Record<string, Shape> = {
  ...ESTIMATE,
  ...all("rmse? seconds seed", "number"),
  ...all("warnings warning_kinds labels", ["string"]),
  seepage: "string",
  converged: "boolean",
  "features?": [{ name: "string", "level?": "number" }],
  rates: {
    ...all("alpha? beta? gamma?", "number"),
    ...all("alpha_interval? beta_interval? gamma_interval?", ["number"]),
  },
  levels: [
    all(
      "level samples mean variance? standard_error? quantity_mean quantity_variance? cost seconds effective_samples? failed_samples?",
      "number",
    ),
  ],
  quantities: [
    {
      ...ESTIMATE,
      ...all("variance? variance_standard_error?", "number"),
      "never?": all("probability standard_error? bias?", "number"),
    },
  ],
  distributions: [all("cdf quantiles exceedance", [all("x probability standard_error? bias?", "number")])],
  "breakthrough?": { ...SERIES, times: ["number"] },
  "observations?": [{ ...SERIES, site: "string", times: ["number"] }],
  "units?": ["string"],
  ...all("map? exceedance_map? capture_map?", MAP),
  ...all("soil_map? head_map?", { ...MAP, inside: ["boolean"] }),
  "measurements?": [{ ...all("value error", "number"), ...all("prior_range? posterior_range?", ["number"]) }],
  "inputs?": [
    { input: "string", ...all("prior_mean prior_standard_deviation mean mean_error? standard_deviation?", "number") },
  ],
  "sensitivity?": [{ input: "string", ...all("first_order first_order_error? total total_error?", "number") }],
  "worth?": { ...all("borehole head", { ...MAP, inside: ["boolean"] }), head_error: "number" },
  "comparison?": { paired: "boolean", ...all("lower? higher?", all("probability standard_error? bias?", "number")) },
  scenario: {
    "title?": "string",
    ...all("domain permeability quantity", { kind: "string" }),
    ...all("flow outputs", {}),
    transport: { initial: { kind: "string" }, boundary: {}, end_time: "number" },
    estimator: { method: "string", seed: "number" },
  },
};

/** The path of the first part that does not fit. */
function misfit(value: unknown, shape: Shape, path: string): string | undefined {
  if (typeof shape === "string") return typeof value === shape ? undefined : path;
  if (typeof value !== "object" || !value || Array.isArray(value) !== Array.isArray(shape)) return path;
  if (Array.isArray(shape))
    return (value as unknown[]).map((item, index) => misfit(item, shape[0], `${path}[${index}]`)).find(Boolean);
  const check = ([key, inner]: [string, Shape]) => {
    const field = (value as Record<string, unknown>)[key.replace("?", "")];
    return key.endsWith("?") && (field ?? null) === null
      ? undefined
      : misfit(field, inner, `${path}.${key.replace("?", "")}`);
  };
  return Object.entries(shape).map(check).find(Boolean);
}

/** The result in a file's text, or undefined if it is something else. Throws if it is a damaged one. */
export function resultIn(text: string): RunResult | undefined {
  let result: RunResult;
  try {
    result = JSON.parse(text) as RunResult;
    if (!("levels" in result && "scenario" in result)) return undefined;
  } catch {
    return undefined;
  }
  return checked(result);
}

function checked(result: RunResult): RunResult {
  if ((result.version as number) !== 1)
    throw new SeepageError("input", "version: this Seepage reads result files of version 1", "version");
  const whole = ({
    map,
    exceedance_map,
    capture_map,
    soil_map,
    head_map,
    worth,
    levels,
    quantities,
    distributions,
  }: RunResult) =>
    Math.min(levels.length, quantities.length, distributions.length) > 0 &&
    [map, exceedance_map, capture_map, soil_map, head_map, worth?.borehole, worth?.head].every(
      (one) => !one || one.shape[0] * one.shape[1] === one.mean.length,
    );
  const field = misfit(result, RESULT, "result") ?? (whole(result) ? undefined : "result");
  if (field) throw new SeepageError("input", `${field}: the result file is damaged here`, field);
  single(result.scenario);
  return result;
}

/** What a link or an element brings beside its scenario. */
export interface Findings {
  result?: RunResult;
  pinned?: RunResult;
  sweep?: SweepRecord;
}

const SWEEP: Shape = {
  ...all("logarithmic isStopped", "boolean"),
  "paired?": "boolean",
  "tolerance?": "number",
  key: "string",
  values: ["number"],
  points: [{ value: "number", "error?": "string" }],
  scenario: RESULT.scenario,
};

/** Throws if they are damaged. */
export function findingsIn(json: unknown): Findings {
  const field = misfit(json, { "result?": {}, "pinned?": {}, "sweep?": SWEEP }, "findings");
  if (field) throw new SeepageError("input", `${field}: is damaged`, field);
  const { result, pinned, sweep } = json as Findings;
  for (const point of sweep?.points ?? [])
    for (const own of [point.result, point.change]) if (sweep && own) checked({ ...own, scenario: sweep.scenario });
  return { result: result && checked(result), pinned: pinned && checked(pinned), sweep };
}

/** A Windows shell saves redirected output as UTF-16. */
export function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const encoding = first === 0xff || second === 0 ? "utf-16le" : first === 0xfe || first === 0 ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}
