// The catalogues of www/languages, cut into the parts that pages download, and the phrases of the Rust code.
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Plugin } from "esbuild";
import type { Catalogue, Part } from "../../www/languages/catalogue.ts";
import type { Download } from "../../www/languages/fill.ts";

export const LANGUAGES = readdirSync("www/languages").flatMap((file) => /^([a-z]{2,3})\.ts$/.exec(file)?.[1] ?? []);

/** English has no phrases here. */
export async function catalogueOf(code: string): Promise<Omit<Catalogue, "phrases"> & Partial<Catalogue>> {
  return ((await import(`../../www/languages/${code}.ts`)) as { default: Catalogue }).default;
}

/** The English of each `phrase!` outside the tests, by its key. */
export function rustPhrases(): Record<string, string> {
  const phrases: Record<string, string> = {};
  const files = readdirSync("src", { recursive: true, encoding: "utf8" });
  for (const file of files.filter((name) => name.endsWith(".rs") && name !== "phrase.rs").sort()) {
    for (const [, key, text] of readFileSync(join("src", file), "utf8").matchAll(
      /phrase!\(\s*"([^"]+)",\s*"([^"]*)"/g,
    )) {
      if (key in phrases) throw new Error(`src/${file} makes the phrase ${key} a second time.`);
      phrases[key] = text.replace(/\\\s+/g, "");
    }
  }
  return phrases;
}

/** With these `tsc` finds a phrase that a language lacks. */
export function writePhraseTypes(): void {
  const plain = JSON.stringify(rustPhrases(), null, 2).replace(/:\.\de?\}/g, "}");
  writeFileSync("www/generated/phrases.ts", `// Generated from src/.\nexport const PHRASES = ${plain} as const;\n`);
}

async function downloadOf(code: string, part: Part): Promise<Download> {
  const { phrases, [part]: texts } = await catalogueOf(code);
  if (part !== "figure" || !phrases) return { texts };
  const english = rustPhrases();
  const withPrecision = ([key, text]: [string, string]): [string, string] => [
    key,
    text.replace(
      /\{(\w+)\}/g,
      (blank, name: string) => new RegExp(`\\{${name}:.*?\\}`).exec(english[key])?.[0] ?? blank,
    ),
  ];
  return { texts, phrases: Object.fromEntries(Object.entries<string>(phrases).map(withPrecision)) };
}

/** Serves "inline:catalogues", for a script that needs these parts. */
export function catalogues(parts: Part[]): Plugin {
  const entry = async (code: string) => {
    const downloads = parts.map((part) => `${part}: () => import("catalogue:${code}/${part}")`);
    return `${code}: { ...${JSON.stringify((await catalogueOf(code)).language)}, downloads: { ${downloads.join()} } }`;
  };
  return {
    name: "catalogues",
    setup(plugin) {
      plugin.onResolve({ filter: /^(inline:catalogues|catalogue:)/ }, ({ path }) => ({ path, namespace: "language" }));
      plugin.onLoad({ filter: /^inline:/, namespace: "language" }, async () => ({
        contents: `export default { ${(await Promise.all(LANGUAGES.map(entry))).join()} };`,
      }));
      plugin.onLoad({ filter: /^catalogue:/, namespace: "language" }, async ({ path }) => {
        const [, code, part] = path.split(/[:/]/);
        return { contents: `export default ${JSON.stringify(await downloadOf(code, part as Part))};` };
      });
    },
  };
}
