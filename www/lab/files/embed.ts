// The present state as HTML for someone else's page, or as a page of its own.
import { fileAddress, standaloneScript } from "../../runtime/home.ts";
import type { Session } from "../state/session.ts";
import { changesOf, writeLink } from "./link.ts";
import { linkOf } from "./memory.ts";

function escapeHtml(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll('"', "&quot;");
}

/** With a finished `withResult`, the figure shows that result at once. */
function element(session: Session, view: string, withResult: boolean): string {
  const { preset, level, sample, estimation } = session;
  const result = withResult && estimation.phase === "done" ? estimation.result : undefined;
  const data = result ?? (changesOf(session) && session.scenario);
  const attributes = Object.entries({ preset: data ? undefined : preset, view, level, sample: sample || undefined });
  const given = attributes
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ` ${name}="${escapeHtml(String(value))}"`);
  // Without a "<", no text in the JSON can end its script element.
  const child = data
    ? `<script type="application/json">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>`
    : "";
  return `<seepage-figure${given.join("")}>${child}</seepage-figure>`;
}

export function elementSnippet(session: Session): string {
  return `<script type="module" src="${escapeHtml(fileAddress("seepage.js") ?? "seepage.js")}"></script>\n${element(session, session.view, false)}`;
}

/** Undefined if the scenario is too large for a link, or there is no site to point to. */
export async function iframeSnippet(session: Session, language: string): Promise<string | undefined> {
  const [page, fragment] = [fileAddress("embed.html"), await writeLink(linkOf(session, language))];
  const title = escapeHtml(session.scenario?.title ?? "Seepage figure");
  return (
    page &&
    fragment &&
    `<iframe src="${escapeHtml(page + fragment)}" title="${title}" width="100%" height="760" allow="fullscreen" loading="lazy" frameborder="0"></iframe>`
  );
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
