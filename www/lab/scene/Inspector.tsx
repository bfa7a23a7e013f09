// The inputs for the side, the point, the wall or the river that has been chosen in the picture.
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Pair } from "../../runtime/scenario.ts";
import { useTexts } from "../context.ts";
import { ExchangeInputs } from "../controls/exchange-inputs.tsx";
import { Form, Numbers, formOf } from "../controls/form.tsx";
import { Toggle } from "../controls/inputs.tsx";
import { MeasurementInputs } from "../controls/measurement-section.tsx";
import { Boundary, Inlet, Wall, Well } from "../controls/site-inputs.tsx";
import type { ViewProps } from "../controls/SoilControls.tsx";
import { type Line, lineName, withoutLine } from "../state/lines.ts";
import { valueAt } from "../state/scenario-tools.ts";
import { type Site, hasPeakAt, withPeakAt, withSiteAt, withoutSite } from "../state/sites.ts";
import { siteName } from "./marks.tsx";

interface Props extends ViewProps {
  /** A side is given by its name. */
  chosen: string | Site | Line;
  /** Whether it lies in the right half, which the inputs then leave free. */
  isOnRight: boolean;
  close: () => void;
}

export function Inspector({ session, scenario, chosen, isOnRight, close }: Props) {
  const t = useTexts();
  const [card, draft] = [useRef<HTMLDivElement>(null), session.draft ?? scenario];
  const site = typeof chosen === "object" && "at" in chosen ? chosen : undefined;
  const line = typeof chosen === "object" && "points" in chosen ? chosen : undefined;
  useLayoutEffect(() => {
    // A gauge waits for its reading, and keys that went to the card would be lost.
    const reading = site?.kind === "gauge" ? card.current?.querySelector("input") : undefined;
    (reading ?? card.current)?.focus({ preventScroll: true });
    reading?.select();
  }, []);
  const [name, without] =
    typeof chosen === "string"
      ? [t.sideNamed({ name: chosen })]
      : "points" in chosen
        ? [lineName(draft, chosen, t), withoutLine(draft, chosen)]
        : [siteName(chosen, t), withoutSite(draft, chosen)];
  const observes = site?.paths.some((path) => valueAt(draft, [...path.slice(0, -1), "kind"]) === "concentration");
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
      <Form.Provider value={formOf(session, scenario)}>
        {line?.kind === "wall" && <Wall number={line.number} />}
        {line?.kind === "river" && <ExchangeInputs number={line.number} />}
        {typeof chosen === "string" && <Boundary name={chosen} />}
        {typeof chosen === "string" && Object.hasOwn(draft.flow.boundary, chosen) && <Inlet name={chosen} />}
        {site?.kind === "well" && <Well name={name} at={["flow", "wells", site.number]} />}
        {site?.kind === "gauge" && <MeasurementInputs number={site.number} />}
        {(site?.kind === "point" || site?.kind === "start") && (
          <Numbers
            label={t.placeOf({ name })}
            at={site.paths[0]}
            shape="list"
            unit="L"
            onChange={(at) => session.edit(withSiteAt(draft, site, at as Pair))}
          />
        )}
      </Form.Provider>
      {site && observes && (
        <>
          <p class="note">{t.aboutPoint}</p>
          <Toggle
            label={t.alsoThePeak}
            checked={hasPeakAt(draft, site.at)}
            onChange={(on) => session.edit(withPeakAt(draft, site.at, on))}
          />
        </>
      )}
      {site?.kind === "gauge" && !draft.truth && <p class="note">{t.aboutFreshGauge}</p>}
      {site && !without && <p class="note">{t.siteInUse}</p>}
      {line && !without && <p class="note">{t.exchangeInUse}</p>}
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
