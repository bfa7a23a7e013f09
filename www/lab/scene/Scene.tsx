// The problem drawn over one soil: its boundaries, sources and scale, and the handles that change them.
import { useContext, useMemo, useRef, useState } from "preact/hooks";
import type { Picture } from "../../runtime/picture.ts";
import type { Pair } from "../../runtime/scenario.ts";
import { Shown, useTexts } from "../context.ts";
import type { ViewProps } from "../controls/SoilControls.tsx";
import { pixelAt } from "../draw/paint.ts";
import { boundsOf, plumeExtent, shareOf, sizeOf, withPlumeAt } from "../state/scenario-tools.ts";
import { pointAt, sitesOf, withSiteAt, withoutSite } from "../state/sites.ts";
import { Handle } from "./Handle.tsx";
import { Inspector } from "./Inspector.tsx";
import { Annotations, siteName } from "./marks.tsx";
import { runsOf } from "./outline.ts";
import { Side } from "./Side.tsx";
import { ToolSurface } from "./ToolSurface.tsx";

/** With more sites, handles would cover the picture and make a long way for the Tab key. */
const MOST_HANDLES = 40;

export function Scene({ picture, size, ...props }: ViewProps & { picture: Picture; size: Pair }) {
  const t = useTexts();
  const [{ session, scenario }, shown] = [props, useContext(Shown)];
  const draft = session.problem ? scenario : (session.draft ?? scenario);
  const runs = useMemo(() => runsOf(picture, size), [picture, ...size]);
  const [bounds, sites, spill] = [boundsOf(scenario), sitesOf(draft), plumeExtent(draft)];
  /** A side's name, or a site's place in the list. */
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
  const canEdit = shown("tools") && !session.tool;
  const inspected =
    typeof chosen === "number" ? sites.at(chosen) : picture.boundary_names.find((name) => name === chosen);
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
      {session.tool && <ToolSurface session={session} scenario={draft} tool={session.tool} isInside={isInside} />}
      {!session.tool && shown("drag") && spill && (
        <Handle
          class={`spill ${draft.transport.initial.kind}`}
          label={t.theInitialSpill}
          centre={shareOf(bounds, spill.centre)}
          size={sizeOf(draft).map((side, axis) => (2 * spill.half[axis]) / side) as Pair}
          move={(to) => {
            session.clock.set(0, session.clock.playing);
            session.edit(withPlumeAt(draft, pointAt(draft, to)));
          }}
        />
      )}
      {!session.tool &&
        shown("drag") &&
        sites.length <= MOST_HANDLES &&
        sites.map((site, k) => (
          <Handle
            key={k}
            class="site-handle"
            label={siteName(site, t)}
            centre={shareOf(bounds, site.at)}
            move={(to) => isInside(to) && session.edit(withSiteAt(draft, site, pointAt(draft, to)))}
            choose={canEdit ? choose(k) : undefined}
            remove={() => canEdit && session.edit(withoutSite(draft, site) ?? draft)}
          />
        ))}
      {canEdit && inspected !== undefined && (
        <Inspector
          key={chosen}
          {...props}
          chosen={inspected}
          close={close}
          isOnRight={typeof inspected === "string" ? inspected === "right" : shareOf(bounds, inspected.at)[0] > 0.5}
        />
      )}
    </>
  );
}
