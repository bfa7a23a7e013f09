// The inputs for the side or the point that has been chosen in the picture.
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Pair } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import { Form, Numbers } from "../controls/form.tsx";
import { Boundary, Inlet, Well } from "../controls/site-inputs.tsx";
import type { ViewProps } from "../controls/SoilControls.tsx";
import { type Site, withSiteAt, withoutSite } from "../state/sites.ts";
import { siteName } from "./marks.tsx";

interface Props extends ViewProps {
  /** A side's name, or a site. */
  chosen: string | Site;
  /** Whether it lies in the right half, which the inputs then leave free. */
  isOnRight: boolean;
  close: () => void;
}

export function Inspector({ session, scenario, chosen, isOnRight, close }: Props) {
  const t = useTexts();
  const [card, draft] = [useRef<HTMLDivElement>(null), session.draft ?? scenario];
  useLayoutEffect(() => card.current?.focus({ preventScroll: true }), []);
  const site = typeof chosen === "string" ? undefined : chosen;
  const [name, without] = site
    ? [siteName(site, t), withoutSite(scenario, site)]
    : [t.sideNamed({ name: chosen as string })];
  const remove = () => {
    close();
    if (without) session.edit(without);
  };
  const escape = (event: KeyboardEvent) => {
    if (event.key !== "Escape") return;
    event.preventDefault();
    close();
  };
  return (
    <div
      ref={card}
      class={isOnRight ? "inspector left no-print" : "inspector no-print"}
      role="dialog"
      aria-label={name}
      tabIndex={-1}
      onKeyDown={escape}
    >
      <Form.Provider value={{ session, draft, valid: scenario }}>
        {typeof chosen === "string" && <Boundary name={chosen} />}
        {typeof chosen === "string" && Object.hasOwn(draft.flow.boundary, chosen) && <Inlet name={chosen} />}
        {site?.kind === "well" && <Well name={name} at={["flow", "wells", site.number]} />}
        {site && site.kind !== "well" && (
          <Numbers
            label={t.placeOf({ name })}
            at={site.paths[0]}
            shape="list"
            unit="L"
            onChange={(at) => session.edit(withSiteAt(draft, site, at as Pair))}
          />
        )}
      </Form.Provider>
      {site && !without && <p class="note">{t.siteInUse}</p>}
      <div class="row">
        <button type="button" class="primary" onClick={close}>
          {t.done}
        </button>
        {without && (
          <button type="button" onClick={remove}>
            {t.remove}
          </button>
        )}
      </div>
    </div>
  );
}
