// Bundles TypeScript from www/ for the browser.
import { resolve } from "node:path";
import { type BuildOptions, type Plugin, build } from "esbuild";
import type { Part } from "../../www/languages/catalogue.ts";
import { FORMULAS } from "../../www/lab/views/formulas.ts";
import { catalogues } from "./languages.ts";
import { mathFontFor } from "./math-font.ts";
import { typeset } from "./pages.ts";

const COMMON: BuildOptions = {
  bundle: true,
  minify: true,
  target: "es2022",
  legalComments: "eof",
  charset: "utf8",
  logLevel: "warning",
  jsx: "automatic",
  jsxImportSource: "preact",
};

const rayonHook: Plugin = {
  name: "rayon-hook",
  setup(plugin) {
    plugin.onResolve({ filter: /workerHelpers\.js$/ }, () => ({ path: resolve("www/runtime/rayon-hook.ts") }));
  },
};

export async function bundleText(entry: string, options: BuildOptions = {}): Promise<string> {
  const { outputFiles = [] } = await build({ ...COMMON, entryPoints: [entry], write: false, ...options });
  return outputFiles[0]?.text ?? "";
}

/** Workers' scripts, formulas and style sheets go into the bundle as text. */
const inlineText: Plugin = {
  name: "inline-text",
  setup(plugin) {
    plugin.onResolve({ filter: /^inline:/ }, ({ path }) => ({ path, namespace: "inline" }));
    plugin.onLoad({ filter: /worker\.ts$/, namespace: "inline" }, async ({ path }) => ({
      contents: await bundleText(path.replace("inline:", ""), { format: "iife", plugins: [rayonHook] }),
      loader: "text",
    }));
    plugin.onLoad({ filter: /formulas/, namespace: "inline" }, async () => {
      const markup = Object.fromEntries(Object.entries(FORMULAS).map(([name, tex]) => [name, typeset(tex, true)]));
      const font = await mathFontFor(Object.values(markup).join(""));
      return { contents: JSON.stringify({ markup, font: font.toString("base64") }), loader: "json" };
    });
    plugin.onLoad({ filter: /\.css$/ }, async ({ path }) => ({ contents: await bundleText(path), loader: "text" }));
  },
};

/** For a script that shows these parts of the catalogues. */
export function libraryOptions(parts: Part[]): BuildOptions {
  return {
    ...COMMON,
    format: "esm",
    plugins: [catalogues(parts), inlineText],
    define: { EMBEDDED_WASM: "undefined" },
  };
}
