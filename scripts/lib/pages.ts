// Turns Markdown into the site's reading pages: the manual and the lecture.
import { readFileSync } from "node:fs";
import { Marked, type Tokens } from "marked";
import temml from "temml";
import { catalogueOf } from "./languages.ts";

/** MathML, which browsers draw by themselves. Style attributes would break a strict security policy. */
export function typeset(tex: string, displayMode: boolean): string {
  return temml.renderToString(tex, { displayMode, throwOnError: true }).replace(/ (style|class)="[^"]*"/g, "");
}

function mathExtension(name: string, pattern: RegExp, displayMode: boolean) {
  return {
    name,
    level: "inline" as const,
    start: (source: string) => source.indexOf("$"),
    tokenizer(source: string) {
      const match = pattern.exec(source);
      return match ? { type: name, raw: match[0], tex: match[1] } : undefined;
    },
    renderer: (token: Tokens.Generic) => typeset(String(token.tex), displayMode),
  };
}

const markdown = new Marked({
  extensions: [
    mathExtension("inlineMath", /^\$([^$\n]+)\$/, false),
    mathExtension("displayMath", /^\$\$([^$]+)\$\$/, true),
  ],
  walkTokens(token) {
    if (token.type === "link")
      token.href = String(token.href)
        .replace(/README\.md/, "index.md")
        .replace("../www/site/", "../")
        .replace(/^([\w./-]+)\.md(#|$)/, "$1.html$2");
  },
  renderer: {
    heading({ tokens, depth, text }) {
      const id = text
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-");
      return `<h${depth} id="${id}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
    },
  },
});

/** `root` leads from the page to the top of the site. A source such as lecture.de.md names its language. */
export async function readingPage(source: string, root: string): Promise<string> {
  const language = /\.([a-z]{2,3})\.md$/.exec(source)?.[1] ?? "en";
  const t = (await catalogueOf(language)).site;
  const text = readFileSync(source, "utf8");
  const body = markdown
    .parse(text, { async: false })
    .replace(/<(pre|table|math display="block")>/g, '<$1 tabindex="0">');
  const fields: Record<string, string> = {
    title: /^# (.+)/m.exec(text)?.[1] ?? "Seepage",
    root,
    body,
    language,
    fragment: language === "en" ? "" : `#v=2&amp;lang=${language}`,
    laboratory: t.laboratoryLink,
    lecture: t.lectureLink,
    lecturePage: t.lecturePage,
    studies: t.studiesLink,
    manual: t.manualLink,
    theme: t.themeSwitch,
  };
  return readFileSync("www/site/reading.html", "utf8").replace(/\{\{(\w+)\}\}/g, (_, field: string) => fields[field]);
}
