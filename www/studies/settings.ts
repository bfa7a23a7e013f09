// A study's settings as attributes, in a link, and as a command. The study's own reader checks them.
import type { Message } from "../languages/texts.ts";
import type { Settings } from "./runner.ts";

const LINK_VERSION = "1";
const MAX_LINK_LENGTH = 2000;

export function valueOf(text: string): string | number {
  return text.trim() !== "" && Number.isFinite(Number(text)) ? Number(text) : text;
}

/** The attributes that are among the `known` settings, which have underscores for their dashes. */
export function settingsIn(element: Element, known: string[]): Settings {
  return Object.fromEntries(
    known.flatMap((name) => {
      const text = element.getAttribute(name.replaceAll("_", "-"));
      return text === null ? [] : [[name, valueOf(text)]];
    }),
  );
}

export function writeFragment(changes: Settings): string {
  const pairs = Object.entries({ v: LINK_VERSION, ...changes }).map(([name, value]) => [name, String(value)]);
  return `#${new URLSearchParams(pairs)}`;
}

/** No changes if the fragment only points to a place in the page. */
export function readFragment(fragment: string): { changes?: Settings; notice?: Message } {
  if (!fragment.includes("=")) return {};
  const pairs = new URLSearchParams(fragment.slice(1, MAX_LINK_LENGTH));
  if (fragment.length > MAX_LINK_LENGTH || pairs.get("v") !== LINK_VERSION)
    return { changes: {}, notice: (t) => t.studyLinkDamaged };
  const changes: Settings = {};
  pairs.forEach((text, name) => name !== "v" && (changes[name] = valueOf(text)));
  return { changes };
}

export function commandFor(name: string, settings: Settings): string {
  const options = Object.entries(settings).map(
    ([option, value]) => `--${option.replaceAll("_", "-")} ${String(value).replace(/[\s,]+/g, ",")}`,
  );
  return ["seepage study", name, ...options].join(" ");
}
