// Imports point one way.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { posix } from "node:path";
import { test } from "node:test";

const filesIn = (folder, pattern) =>
  readdirSync(folder, { recursive: true })
    .map((file) => `${folder}/${file.replaceAll("\\", "/")}`)
    .filter((file) => pattern.test(file));

/** The first circle among a graph's nodes, as a list of them. */
function circleIn(graph) {
  const cleared = new Set();
  const from = (node, path) => {
    if (path.includes(node)) return [...path.slice(path.indexOf(node)), node];
    if (cleared.has(node)) return undefined;
    const circle = (graph.get(node) ?? []).map((next) => from(next, [...path, node])).find(Boolean);
    cleared.add(node);
    return circle;
  };
  return [...graph.keys()].map((node) => from(node, [])).find(Boolean);
}

test("the page's modules import each other in no circle", () => {
  const importsOf = (file) =>
    [...readFileSync(file, "utf8").matchAll(/(?:^import (?!type )(?:[^;]*? from )?|\bimport\()"(\.[^"]+)"/gm)].map(
      ([, path]) => posix.join(posix.dirname(file), path),
    );
  const graph = new Map(filesIn("www", /\.tsx?$/).map((file) => [file, importsOf(file)]));
  assert.ok(graph.get("www/lab/Figure.tsx").includes("www/lab/views/SoilView.tsx"));
  assert.equal(circleIn(graph)?.join(" → "), undefined);
});
