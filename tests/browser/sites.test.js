// Sites that no preset resembles. Mirrored, each must give the same answer within its errors.
import assert from "node:assert/strict";
import { test } from "node:test";
import { KINDS, disagreement, randomSites } from "../../benches/random-sites.ts";
import { native } from "./helpers.js";

for (const { kind, scenario, mirrored } of randomSites(7, KINDS.length)) {
  test(`a random site agrees with its mirror image on its ${kind}`, () => {
    const [one, other] = [native(scenario), native(mirrored)];
    assert.ok(one.converged && other.converged, [...one.warnings, ...other.warnings].join(" "));
    assert.notEqual(one.estimate, other.estimate);
    assert.ok(disagreement(one, other) < 3, `${one.estimate} ± ${one.rmse} against ${other.estimate} ± ${other.rmse}`);
  });
}
