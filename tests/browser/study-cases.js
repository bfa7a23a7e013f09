// The studies as the browser tests run them.
import { execFileSync } from "node:child_process";
import { COMMAND, assertClose } from "./helpers.js";

/** Quick settings for each study, and a figure of its result. */
export const STUDIES = {
  upscaling: [{ level: 5, samples: 2, modes: 100 }, (result) => result.rules[1].scales[3].squared_flux_error],
  multigrid: [{ method: "CN-CP,MG-SC", variance: 2, level: 5, samples: 1, modes: 100 }, (result) => result.rate],
  perturbed: [{ tolerance: 0.15, subdomains: 2 }, (result) => result.cdf[20].bound],
  "random-flux": [
    { preset: "brake", cells: 10, samples: 200 },
    ({ profile }) => profile[5].computed * profile[5].simulated,
  ],
};

export const element = (name, settings = STUDIES[name][0]) =>
  `<seepage-study id="s" study="${name}" ${Object.entries(settings)
    .map(([key, value]) => `${key}="${value}"`)
    .join(" ")}></seepage-study>`;

/** Runs the command line that a figure shows, and compares it with the figure's result. */
export function assertRepeats(name, result, line) {
  const figure = STUDIES[name][1];
  const repeated = JSON.parse(execFileSync(COMMAND, [...line.split(" ").slice(1), "--json"]));
  assertClose(figure(result), figure(repeated), 1e-5);
}
