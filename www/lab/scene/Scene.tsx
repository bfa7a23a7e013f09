// The problem drawn over one soil: its boundaries, sources and scale, and the handles that change them.
import { useContext, useMemo, useRef, useState } from "preact/hooks";
import type { Picture } from "../../runtime/picture.ts";
import type { Pair } from "../../runtime/scenario.ts";
import { Shown, useTexts } from "../context.ts";
import type { ViewProps } from "../controls/SoilControls.tsx";
import { extent } from "../draw/colours.ts";
import { pixelAt } from "../draw/paint.ts";
import { withRiver } from "../state/exchanges.ts";
import { gripOf, linesOf } from "../state/lines.ts";
import { freshGauge, roundedReading, withMeasurement } from "../state/measurements.ts";
import { boundsOf, plumeExtent, shareOf, sizeOf, withPlumeAt } from "../state/scenario-tools.ts";
import { type Site, pointAt, sitesOf, withSiteAt, withoutSite } from "../state/sites.ts";
import { Handle } from "./Handle.tsx";
import { Inspector } from "./Inspector.tsx";
import { LineHandles } from "./LineHandles.tsx";
import { Annotations, siteName } from "./marks.tsx";
import { runsOf } from "./outline.ts";
import { Side } from "./Side.tsx";
import { ToolSurface } from "./ToolSurface.tsx";

/** With more sites, handles would cover the picture and make a long way for the Tab key. */
const MOST_HANDLES = 40;
/** A fresh river lies below the heads along it by this share of their range, so that it drains the ground. */
const FIRST_DEPTH = 0.1;

export function Scene({ picture, size, ...props }: ViewProps & { picture: Picture; size: Pair }) {
  const t = useTexts();
  const [{ session, scenario }, shown] = [props, useContext(Shown)];
  // The handles and the tools work on the draft, though the picture is of the last valid scenario.
  const [draft = scenario, legible = scenario] = [session.draft, session.legible];
  const runs = useMemo(() => runsOf(picture, size), [picture, ...size]);
  const [bounds, sites, spill] = [boundsOf(legible), sitesOf(legible), plumeExtent(legible)];
  const lines = linesOf(legible);
  /** A side's name, or a place in the list of the sites and then the lines. */
  const [chosen, setChosen] = useState<string | number>();
  const opener = useRef<HTMLElement | null>(null);
  const choose =
    (what: string | number) =>
    ({ currentTarget }: Event) => {
      opener.current = currentTarget as HTMLElement;
      setChosen(what === chosen ? undefined : what);
    };
  const close = () => {
    setChosen(undefined);
    opener.current?.focus({ preventScroll: true });
  };
  const isInside = (share: Pair) =>
    share.every((part) => part > 0 && part < 1) && !Number.isNaN(picture.head[pixelAt(picture.shape, share)]);
  const placeGauge = (share: Pair) => {
    const [[low, high], head] = [extent(picture.head), picture.head[pixelAt(picture.shape, share)]];
    session.change((now) => withMeasurement(now, freshGauge(now, pointAt(now, share), head, high - low)));
    setChosen(sites.length);
  };
  const drawRiver = (ends: Pair[]) => {
    const [[low, high], points] = [extent(picture.head), ends.map((share) => pointAt(legible, share))];
    const heads = [...ends, gripOf(ends)].map((share) => picture.head[pixelAt(picture.shape, share)]);
    const depth = FIRST_DEPTH * (high - low);
    const head = roundedReading(Math.min(high, ...heads.filter(Number.isFinite)) - depth, depth);
    session.change((now) => withRiver(now, points, head, t.riverWord));
    setChosen(sites.length + linesOf(session.legible ?? legible).length - 1);
  };
  const canEdit = shown("tools") && !session.tool;
  const things = [...sites, ...lines];
  const inspected =
    typeof chosen === "number" ? things.at(chosen) : picture.boundary_names.find((name) => name === chosen);
  const isOnRight = (thing: NonNullable<typeof inspected>) =>
    typeof thing === "string"
      ? thing === "right"
      : shareOf(bounds, "points" in thing ? gripOf(thing.points) : thing.at)[0] > 0.5;
  // Its reading belongs to its place.
  const isDrilled = ({ kind }: Site) => kind === "gauge" && !!legible.truth;
  const canDrag = !session.tool && shown("drag");
  return (
    <>
      <Annotations scenario={scenario} size={size}>
        {runs.map((own, k) => {
          const name = picture.boundary_names.at(k);
          return (
            own.length > 0 && (
              <Side
                key={k}
                scenario={scenario}
                name={name}
                runs={own}
                size={size}
                isChosen={name === chosen}
                choose={canEdit && name !== undefined ? choose(name) : undefined}
              />
            )
          );
        })}
      </Annotations>
      {session.tool && (
        <ToolSurface
          session={session}
          scenario={legible}
          tool={session.tool}
          isInside={isInside}
          placeGauge={placeGauge}
          drawRiver={drawRiver}
        />
      )}
      {canDrag && spill && (
        <Handle
          class={`spill ${legible.transport.initial.kind}`}
          label={t.theInitialSpill}
          centre={shareOf(bounds, spill.centre)}
          size={sizeOf(legible).map((side, axis) => (2 * spill.half[axis]) / side) as Pair}
          move={(to) => {
            session.clock.set(0, session.clock.playing);
            session.change((now) => withPlumeAt(now, pointAt(now, to)));
          }}
        />
      )}
      {canDrag &&
        lines.length <= MOST_HANDLES &&
        lines.map((line, k) => (
          <LineHandles
            key={k}
            session={session}
            legible={legible}
            line={line}
            size={size}
            choose={canEdit ? choose(sites.length + k) : undefined}
          />
        ))}
      {canDrag &&
        sites.length <= MOST_HANDLES &&
        sites.map((site, k) => (
          <Handle
            key={k}
            class="site-handle"
            label={siteName(site, t)}
            centre={shareOf(bounds, site.at)}
            move={(to) =>
              isInside(to) && !isDrilled(site) && session.change((now) => withSiteAt(now, site, pointAt(now, to)))
            }
            choose={canEdit ? choose(k) : undefined}
            remove={() => canEdit && session.edit(withoutSite(draft, site) ?? draft)}
          />
        ))}
      {canEdit && inspected !== undefined && (
        <Inspector key={chosen} {...props} chosen={inspected} close={close} isOnRight={isOnRight(inspected)} />
      )}
    </>
  );
}
