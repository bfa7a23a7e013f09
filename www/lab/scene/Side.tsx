// One boundary with its condition: a hatched wall, standing water, a leaky bed, or arrows of inflow.
import type { Texts } from "../../languages/texts.ts";
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import { numberOrLaw } from "../state/laws.ts";
import { boundsOf, shareOf } from "../state/scenario-tools.ts";
import { amount, sideDimensions, unitOf } from "../state/units.ts";
import { type Run, along, pathOf, placesOn, within } from "./outline.ts";

type Condition = Scenario["flow"]["boundary"][string];

/** Symbols, with x along the boundary and y outward. A list of points is one stroke. */
const SYMBOLS = {
  closed: [[0, 1, 6, 8]],
  inflow: [
    [0, 14, 0, 2],
    [-3, 6, 0, 2, 3, 6],
  ],
  outflow: [
    [0, 1, 0, 13],
    [-3, 9, 0, 13, 3, 9],
  ],
  water: [[-5, 7, -2.5, 5.5, 0, 7, 2.5, 8.5, 5, 7]],
};

function symbolsOn(runs: Run[], kind: keyof typeof SYMBOLS): string {
  return placesOn(runs, kind === "closed" ? 9 : 22)
    .flatMap(({ at: [x, y], outward: [nx, ny] }) =>
      SYMBOLS[kind].flatMap((stroke) =>
        stroke.map((u, k) => {
          const v = stroke[k + 1];
          return k % 2 ? "" : `${k ? "L" : "M"}${(x + u * ny + v * nx).toFixed(1)},${(y - u * nx + v * ny).toFixed(1)}`;
        }),
      ),
    )
    .join("");
}

const own = <T,>(table: Record<string, T>, name: string | undefined) =>
  name !== undefined && Object.hasOwn(table, name) ? table[name] : undefined;

/** Only under rain is the picture known to be a vertical section, with a water table below. */
function wordsFor(scenario: Scenario, name: string | undefined, condition: Condition | undefined, t: Texts): string {
  const value = (key: "head" | "inflow") => {
    const text = numberOrLaw(scenario, ["flow", "boundary", name ?? "", key], t);
    // The word says which way a plain inflow goes.
    return amount(
      key === "inflow" ? text.replace(/^−(?=\S+$)/, "") : text,
      unitOf(scenario, sideDimensions(scenario)[key]),
    );
  };
  if (!condition) return t.closedWord;
  const top = own(scenario.flow.boundary, "top");
  const rains = top && "inflow" in top && top.inflow > 0;
  if ("inflow" in condition) {
    const word = rains && name === "top" ? t.rainWord : condition.inflow < 0 ? t.drainWord : t.inflowWord;
    return `${word} ${value("inflow")}`;
  }
  const head = t.headIs({ head: value("head") });
  if ("conductance" in condition) return `${t.leakyWord}, ${head}`;
  return rains && name === "bottom" ? `${t.waterTable}, ${head}` : head;
}

interface Props {
  scenario: Scenario;
  /** None for the edges that belong to no boundary. */
  name?: string;
  runs: Run[];
  size: Pair;
  isChosen: boolean;
  choose?: (event: Event) => void;
}

export function Side({ scenario, name, runs, size, isChosen, choose }: Props) {
  const t = useTexts();
  const [condition, inlet] = [own(scenario.flow.boundary, name), own(scenario.transport.boundary, name)];
  const kind = !condition ? "closed" : "head" in condition ? "water" : condition.inflow < 0 ? "outflow" : "inflow";
  const bounds = boundsOf(scenario);
  const [x, y] = [inlet?.x ?? [-Infinity, Infinity], inlet?.y ?? [-Infinity, Infinity]];
  const [low, high] = [shareOf(bounds, [x[0], y[1]]), shareOf(bounds, [x[1], y[0]])];
  const polluted =
    inlet && condition
      ? within(
          runs,
          size.map((side, axis) => [low[axis] * side, high[axis] * side]),
        )
      : [];

  const title = name === undefined || ["top", "bottom", "left", "right"].includes(name) ? "" : `${name}: `;
  const words = title + wordsFor(scenario, name, condition, t);
  const leak =
    inlet && polluted.length > 0
      ? ` · ${t.leakWord} ${amount(numberOrLaw(scenario, ["transport", "boundary", name ?? "", "concentration"], t), unitOf(scenario, "C"))}`
      : "";
  const longest = runs.reduce((a, b) => (b.length > a.length ? b : a));
  const [[nx, ny], middle] = [longest.outward, along(longest, 0.5)];
  // Along the run, and never upside down.
  const angle = ((((Math.atan2(nx, -ny) * 180) / Math.PI + 270) % 180) - 90) * (nx > 0.999 ? -1 : 1);
  // A long label shrinks to fit a short picture.
  const fontSize = Math.max(
    9,
    Math.min(13, ((Math.abs(nx) > 0.7 ? size[1] : size[0]) + 40) / (0.58 * (words + leak).length)),
  );
  // On a ragged outline the words would lie across other marks, and the hatching says the same.
  const hasLabel = kind !== "closed" || runs.length === 1 || longest.length > 0.58 * fontSize * words.length;
  const press = (event: KeyboardEvent) => {
    if (!["Enter", " "].includes(event.key)) return;
    event.preventDefault();
    choose?.(event);
  };
  const asButton = choose && {
    role: "button" as const,
    tabindex: 0,
    "aria-label": `${t.sideNamed({ name: name ?? "" })}: ${words}${leak}`,
    "aria-expanded": isChosen,
    onClick: choose,
    onKeyDown: press,
  };
  return (
    <g class={`boundary ${kind}`} {...asButton}>
      {choose && <path class="reach" d={pathOf(runs, 13)} />}
      {kind === "water" && <path class="pool" d={pathOf(runs, 7)} />}
      <path class="symbols" d={symbolsOn(runs, kind)} />
      <path
        class="edge"
        d={pathOf(runs)}
        stroke-dasharray={condition && "conductance" in condition ? "5 4" : undefined}
      />
      <path class="inlet" d={pathOf(polluted, 4)} />
      <text
        transform={`translate(${middle[0] + 23 * nx} ${middle[1] + 23 * ny}) rotate(${angle})`}
        font-size={fontSize}
        dy="0.35em"
        text-anchor="middle"
        paint-order="stroke"
      >
        {hasLabel && words}
        <tspan class="leak">{leak}</tspan>
      </text>
    </g>
  );
}
