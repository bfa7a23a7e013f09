// The laboratory's page takes the browser's language, and its header follows the laboratory's switch.
import { LANGUAGES, languageFor, loadTexts } from "../languages/texts.ts";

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

root.lang = navigator.languages.map((tag) => tag.split("-")[0]).find((code) => Object.hasOwn(LANGUAGES, code)) ?? "en";
addEventListener("DOMContentLoaded", () => {
  const laboratory = document.querySelector("seepage-figure");
  if (!laboratory) return;
  const follow = () => {
    root.lang = laboratory.lang || root.lang;
    void translate();
  };
  new MutationObserver(follow).observe(laboratory, { attributeFilter: ["lang"] });
  follow();
});
