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

/** Which of a Rust folder's modules name each other, outside comments and tests. */
function rustGraph(folder) {
  const prefix = ["crate", ...folder.split("/").slice(1)];
  const graph = new Map();
  for (const file of filesIn(folder, /\.rs$/)) {
    const path = file
      .replace(/(\/mod)?\.rs$/, "")
      .split("/")
      .with(0, "crate");
    const own = path[prefix.length];
    if (!own || /^(lib|cli|testing|toy)$/.test(own) || path.includes("tests")) continue;
    const code = readFileSync(file, "utf8")
      .replace(/\/\/.*/g, "")
      .split(/#\[cfg\(test\)\]\s*mod \w+ \{/)[0];
    const named = [...code.matchAll(/\b(?:crate|super)(?:::\w+)+/g)].flatMap(([name]) => {
      const parts = name.split("::");
      const ups = parts.filter((part) => part === "super").length;
      const whole = ups ? [...path.slice(0, -ups), ...parts.slice(ups)] : parts;
      return prefix.every((part, k) => part === whole[k]) ? (whole[prefix.length] ?? []) : [];
    });
    graph.set(own, [...(graph.get(own) ?? []), ...named.filter((other) => other !== own)]);
  }
  return graph;
}

for (const [folder, user, used] of [
  ["src", "model", "flow"],
  ["src/model", "pipeline", "inputs"],
  ["src/estimator", "planning", "estimands"],
])
  test(`the modules of ${folder} use each other in no circle`, () => {
    const graph = rustGraph(folder);
    assert.ok(graph.get(user).includes(used));
    assert.equal(circleIn(graph)?.join(" → "), undefined);
  });
