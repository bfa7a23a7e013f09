// The present state as HTML for someone else's page, or as a page of its own.
import { fileAddress, standaloneScript } from "../../runtime/home.ts";
import type { Session } from "../state/session.ts";
import { linkOf, writeLink } from "./link.ts";
import type { Findings } from "./result-file.ts";

function escapeHtml(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll('"', "&quot;");
}

/** Without a "<", no text in the JSON can end its script element. */
function child(data: unknown, attribute = ""): string {
  return `<script type="application/json"${attribute}>${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>`;
}

/** A pin's maps are never drawn. */
function findingsOf({ findings: { pinned, ...others } }: Session): Findings {
  const maps = { exceedance_map: undefined, capture_map: undefined, soil_map: undefined, head_map: undefined };
  return { ...others, pinned: pinned && { ...pinned, map: null, ...maps } };
}

/** A result that a new run would repeat goes in only `withResult`. The figure then shows it at once. */
function element(session: Session, view: string, withResult: boolean): string {
  const [{ preset, level, sample, drawnAt, layers, time, changes }, { estimation }] = [linkOf(session), session];
  const {
    result = withResult && estimation.phase === "done" ? estimation.result : undefined,
    pinned,
    sweep,
  } = findingsOf(session);
  const data = result ?? (changes && session.scenario);
  const attributes = {
    preset,
    view,
    level,
    sample: sample || undefined,
    drawn: drawnAt?.join("_"),
    layers: layers?.join(" "),
    time,
  };
  const given = Object.entries(attributes)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ` ${name}="${escapeHtml(String(value))}"`);
  const children = (data ? child(data) : "") + ((pinned ?? sweep) ? child({ pinned, sweep }, " data-findings") : "");
  return `<seepage-figure${given.join("")}>${children}</seepage-figure>`;
}

/** An address of the site that shows what is on show. It may have no room for results. */
export async function addressOf(
  path: string,
  session: Session,
  language: string,
): Promise<{ text?: string; lacksResults?: boolean }> {
  const [page, link, findings] = [fileAddress(path), linkOf(session, language), findingsOf(session)];
  const hasFindings = Object.values(findings).some(Boolean);
  const whole = hasFindings ? await writeLink({ ...link, findings }) : undefined;
  const fragment = whole ?? (await writeLink(link));
  return { text: page && fragment && page + fragment, lacksResults: hasFindings && !whole };
}

export function elementSnippet(session: Session): string {
  return `<script type="module" src="${escapeHtml(fileAddress("seepage.js") ?? "seepage.js")}"></script>\n${element(session, session.view, false)}`;
}

/** Without a text if the scenario is too large for a link, or there is no site to point to. */
export async function iframeSnippet(session: Session, language: string): ReturnType<typeof addressOf> {
  const { text, lacksResults } = await addressOf("embed.html", session, language);
  const title = escapeHtml(session.scenario?.title ?? "Seepage figure");
  const size = 'width="100%" height="760" allow="fullscreen" loading="lazy" frameborder="0"';
  return { text: text && `<iframe src="${escapeHtml(text)}" title="${title}" ${size}></iframe>`, lacksResults };
}

/** The whole laboratory in one file that needs no network. */
export async function offlinePage(session: Session, language: string): Promise<string> {
  return [
    `<!doctype html><html lang="${language}"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">`,
    `<meta name="color-scheme" content="light dark"><title>${escapeHtml(session.scenario?.title ?? "Seepage")}</title>`,
    `<main style="max-width:1180px;margin:auto">${element(session, `all ${session.view}`, true)}</main>`,
    `<script>${await standaloneScript()}</script>`,
  ].join("\n");
}
