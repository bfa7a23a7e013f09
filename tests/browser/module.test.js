// The WebAssembly module through its glue alone, which needs no browser.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { BatchRunner, initSync } from "../../www/generated/plain/seepage.js";

test("a panic says where it happened, and gives away none of the builder's folders", () => {
  const module = readFileSync("dist/seepage.wasm");
  initSync({ module });
  const runner = new BatchRunner(new TextEncoder().encode('{"version": 1}'));
  // No estimator asks for a coarse partner below level 0.
  const batch = { seed: 1, quasi: 0, level: 0, paired: 1, grouped: 0, tilt: 0, exploring: 0, first: 0, count: 1 };
  assert.throws(() => runner.evaluate(Uint8Array.from(Object.values(batch))), /panicked at src.*\.rs:\d+/);
  assert.ok(!module.includes(process.cwd()) && !module.includes(".cargo"));
});
