// What is drawn within the soil: walls, rivers, recharge, wells, gauges, points and the scale.
import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import { DIMENSIONS } from "../../generated/facts.ts";
import type { Texts } from "../../languages/texts.ts";
import type { Pair, Scenario } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import { areaOf, exchangeNames } from "../state/exchanges.ts";
import { numberOrLaw } from "../state/laws.ts";
import { gripOf } from "../state/lines.ts";
import { type Path, aspectOf, boundsOf, shareOf, spanOf } from "../state/scenario-tools.ts";
import { type Site, sitesOf } from "../state/sites.ts";
import { amount, unitOf } from "../state/units.ts";

interface Props {
  scenario: Scenario;
  size: Pair;
  /** What the picture covers. */
  frame: [Pair, Pair];
}

/** The room around the soil for symbols and labels, in pixels. As in scene.css. */
const RIM = 32;
/** With more, the labels would hide the soil. */
const MOST_LABELS = 6;
const PIXELS_A_LABEL = 18_000;

const mostLabels = ([width, height]: Pair) => Math.min(MOST_LABELS, (width * height) / PIXELS_A_LABEL);

export function siteName({ kind, number }: Site, t: Texts): string {
  const names = { well: t.wellNumber, gauge: t.gaugeNumber, point: t.pointNumber, start: t.startNumber };
  return names[kind]({ number: number + 1 });
}

const isShown = (frame: Props["frame"], point: Pair) =>
  shareOf(frame, point).every((share) => Math.abs(share - 0.5) < 0.501);

/** Centred below a point or above it, and kept within the picture. */
function Label({ at: [x, y], size, text, above }: { at: Pair; size: Pair; text: string; above?: boolean }) {
  const half = 3.6 * text.length;
  return (
    <text
      x={Math.max(half, Math.min(size[0] - half, x))}
      y={y + 26 > size[1] || (above && y > 26) ? y - 14 : y + 23}
      text-anchor="middle"
      paint-order="stroke"
    >
      {text}
    </text>
  );
}

/** 1, 2 or 5 times a power of ten. */
function roundLength(most: number): number {
  const decade = 10 ** Math.floor(Math.log10(most));
  return decade * ([5, 2].find((factor) => factor * decade <= most) ?? 1);
}

/** A domain that is drawn stretched gets a bar for each axis. */
function ScaleBar({ scenario, size, frame }: Props) {
  const t = useTexts();
  const extent = spanOf(frame);
  const isStretched = aspectOf(scenario, frame) !== extent[0] / extent[1];
  return (
    <g class="scale-bar" transform={`translate(10 ${size[1] - 9})`}>
      {(isStretched ? [0, 1] : [0]).map((axis) => {
        const length = roundLength(extent[axis] * (axis ? 0.6 : 0.2));
        const pixels = (length / extent[axis]) * size[axis];
        const bar = axis ? `M4,0H0V${-pixels}h4` : `M0,-4V0H${pixels}v-4`;
        return (
          <g key={axis}>
            <path class="halo" d={bar} />
            <path d={bar} />
            <text x={axis ? 8 : pixels + 5} y={axis ? 6 - pixels : 2} paint-order="stroke">
              {amount(t.short(length), unitOf(scenario, "L"))}
            </text>
          </g>
        );
      })}
    </g>
  );
}

/** The hydrologist's sign of a water level, with its tip on the place. Many are drawn small, and without their readings. */
function Gauges({ scenario, size, frame }: Props) {
  const t = useTexts();
  const gauges = (scenario.measurements ?? []).flatMap((one) =>
    one.kind === "head" && isShown(frame, one.at) ? one : [],
  );
  const room = (size[0] * size[1]) / gauges.length;
  const half = Math.max(2.5, Math.min(6, Math.sqrt(room) / 12));
  return (
    <>
      {gauges.map(({ at, value }, k) => {
        const [x, y] = shareOf(frame, at).map((share, axis) => share * size[axis]);
        return (
          <g key={k}>
            <path class="gauge" d={`M${x},${y}l${-half},${-1.7 * half}h${2 * half}z`} />
            {room >= PIXELS_A_LABEL && <Label at={[x, y - 8]} size={size} text={t.short(value)} />}
          </g>
        );
      })}
    </>
  );
}

/** Each name is written once, at its middle entry. */
function Exchanges({ scenario, size, frame }: Props) {
  const [{ exchanges = [] }, names] = [scenario.flow, exchangeNames(scenario)];
  const place = (point: Pair) =>
    shareOf(frame, point).map((share, axis) => Number((share * size[axis]).toFixed(1))) as Pair;
  const pathOf = (points: Pair[] = []) => (points.length > 0 ? `M${points.map(place).join("L")}` : "");
  const areas = useMemo(
    () => exchanges.map((one) => pathOf(areaOf(scenario, one)).replace(/.$/, "$&Z")).join(""),
    [scenario, ...size],
  );
  const labelOf = (name: string) => {
    const own = exchanges.filter((one) => one.name === name);
    const corners = own.map((one) => one.points ?? areaOf(scenario, one) ?? []).filter((all) => all.length > 0);
    const at = corners.length > 0 ? gripOf(corners[corners.length >> 1]) : undefined;
    return at && isShown(frame, at) && <Label key={name} at={place(at)} size={size} text={name} />;
  };
  return (
    <>
      {areas && <path class="waters" d={areas} />}
      {exchanges.map(
        ({ points, width = 0 }, k) =>
          points && (
            <path
              key={k}
              class="river"
              d={pathOf(points)}
              style={{ strokeWidth: Math.max(4, (width * size[0]) / spanOf(frame)[0]) }}
            />
          ),
      )}
      {names.length <= mostLabels(size) && names.map(labelOf)}
    </>
  );
}

function Marks(props: Props) {
  const t = useTexts();
  const { scenario, size, frame } = props;
  const [bounds, { wells = [], recharge = [] }] = [boundsOf(scenario), scenario.flow];
  const sites = sitesOf(scenario).filter(({ kind, at }) => kind !== "gauge" && isShown(frame, at));
  const place = (point: number[]) => shareOf(frame, point).map((share, axis) => share * size[axis]) as Pair;
  const stated = (path: Path, dimension: string) => amount(numberOrLaw(scenario, path, t), unitOf(scenario, dimension));
  const hasLabels = sites.length + recharge.length <= mostLabels(size);
  return (
    <g class="marks">
      {/* A nested picture cuts off what lies outside the domain's box. */}
      <svg width={size[0]} height={size[1]}>
        {scenario.flow.exchanges && <Exchanges {...props} />}
        {scenario.permeability.strokes?.map(({ points, factor }, k) => (
          <path key={k} class={factor < 1 ? "wall" : "seam"} d={`M${points.map(place).join("L")}`} />
        ))}
        {recharge.map(({ concentration, pattern, ...box }, k) => {
          const { x = [bounds[0][0], bounds[1][0]], y = [bounds[0][1], bounds[1][1]] } = box;
          const [[left, top], [right, bottom]] = [place([x[0], y[1]]), place([x[1], y[0]])];
          const text = concentration
            ? `${t.leakWord} ${stated(["flow", "recharge", k, "concentration"], "C")}`
            : `${t.rechargeWord} ${pattern === undefined ? "" : "≤ "}${stated(["flow", "recharge", k, "rate"], DIMENSIONS.recharge.rate)}`;
          return (
            <g key={k}>
              {!!(box.x ?? box.y ?? concentration) && (
                <path
                  class={concentration ? "recharge leak" : "recharge"}
                  d={`M${left},${top}H${right}V${bottom}H${left}Z`}
                />
              )}
              {hasLabels && <Label at={[(left + right) / 2, Math.max(-8, top - 29)]} size={size} text={text} />}
            </g>
          );
        })}
      </svg>
      <Gauges {...props} />
      {sites.map((site, k) => {
        const [at, well] = [place(site.at), site.kind === "well" ? wells[site.number] : undefined];
        const sign = {
          well: well && well.rate > 0 ? "M-4,0h8M0,-4v8" : "M-4,0h8",
          gauge: "",
          point: "M-1,0h2",
          start: "M-2,-4l4,4l-4,4",
        }[site.kind];
        return (
          <g key={k}>
            <g class="site" transform={`translate(${at.join(" ")})`}>
              {site.kind === "point" ? <path d="M0,-9L9,0L0,9L-9,0Z" /> : <circle r={8} />}
              <path d={sign} />
            </g>
            {hasLabels && (
              <Label
                at={at}
                size={size}
                above={!!well}
                text={
                  (well?.name ?? siteName(site, t)) +
                  (well ? `: ${stated(["flow", "wells", site.number, "rate"], DIMENSIONS.well.rate)}` : "")
                }
              />
            )}
          </g>
        );
      })}
      <ScaleBar {...props} />
    </g>
  );
}

/** The marks over a field, after whatever is drawn around it. */
export function Annotations({
  children,
  frame,
  ...props
}: Omit<Props, "frame"> & Partial<Props> & { children?: ComponentChildren }) {
  const t = useTexts();
  const [width, height] = props.size.map((side) => side + 2 * RIM);
  return (
    <svg class="annotations" viewBox={`${-RIM} ${-RIM} ${width} ${height}`} role="group" aria-label={t.sceneLabel}>
      {children}
      <Marks {...props} frame={frame ?? boundsOf(props.scenario)} />
    </svg>
  );
}
