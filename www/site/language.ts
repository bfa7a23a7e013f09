// The site's language: the one last chosen, or else the browser's. The laboratory's page takes it, and
// on the others the links and the studies do.
import { LANGUAGES, languageFor, loadTexts } from "../languages/texts.ts";
import { recall, remember } from "./preferences.ts";

const KEY = "seepage-language";
const root = document.documentElement;

async function translate(): Promise<void> {
  const t = await loadTexts(languageFor(root.lang), ["site"]);
  const texts = {
    title: t.siteTitle,
    "header p": t.tagline,
    "#lecture": t.lectureLink,
    "#studies": t.studiesLink,
    "#manual": t.manualLink,
  };
  for (const [selector, text] of Object.entries(texts)) document.querySelector(selector)?.replaceChildren(text);
  document.getElementById("lecture")?.setAttribute("href", t.lecturePage);
  document.getElementById("theme")?.setAttribute("aria-label", t.themeSwitch);
}

async function followChoice(language: string): Promise<void> {
  for (const study of document.querySelectorAll("seepage-study")) study.lang = language;
  const lecture = document.querySelector<HTMLAnchorElement>("#lecture");
  if (lecture) lecture.href = new URL((await loadTexts(language, ["site"])).lecturePage, lecture.href).href;
}

const isKnown = (code: string | undefined) => code !== undefined && Object.hasOwn(LANGUAGES, code);
const chosen = [recall(KEY)].find(isKnown);
const isLaboratory = "laboratory" in root.dataset;
if (isLaboratory) root.lang = chosen ?? navigator.languages.map((tag) => tag.split("-")[0]).find(isKnown) ?? "en";

addEventListener("DOMContentLoaded", () => {
  const laboratory = isLaboratory && document.querySelector("seepage-figure");
  if (!laboratory) return void (chosen && followChoice(chosen));
  const follow = () => {
    if (laboratory.lang) remember(KEY, (root.lang = languageFor(laboratory.lang)));
    void translate();
  };
  new MutationObserver(follow).observe(laboratory, { attributeFilter: ["lang"] });
  follow();
});
