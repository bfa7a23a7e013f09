// The user's work through edits, undo, files, other tabs and reloads. It needs no browser.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { linkOf, writeLink } from "../../www/lab/files/link.ts";
import { Archive, storeInMemory } from "../../www/lab/state/archive.ts";
import { combine } from "../../www/lab/state/drop.ts";
import { withValue } from "../../www/lab/state/scenario-tools.ts";
import { withPlaced } from "../../www/lab/state/sites.ts";
import { Tab, browserStore, coreWith } from "../support/session.js";

const fileOf = (name, contents) => new File([typeof contents === "object" ? JSON.stringify(contents) : contents], name);

function set(session, path, value) {
  session.work.history.endGesture();
  session.edit(withValue(session.draft, path.split("."), value));
}

/** A linear congruential generator: picks one of the choices. */
function pickerFrom(seed) {
  let state = seed;
  return (choices) =>
    choices[Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * choices.length)];
}

/** The work as a few numbers. A step is a copy of them, and undo and redo are two stacks. */
class Model {
  past = [];
  future = [];
  present = { draft: { porosity: 1, decay: undefined, holes: 0 } };
  isValid = ({ draft: { porosity, decay = 0 } }) =>
    typeof decay === "number" && typeof porosity === "number" && porosity <= 1;

  change(fields, isPartOfDrag) {
    const draft = { ...this.present.draft, ...fields };
    if (JSON.stringify(draft) === JSON.stringify(this.present.draft)) return false;
    const step = { draft, displaced: isPartOfDrag ? this.present.displaced : this.future };
    step.valid = this.isValid(step) ? draft : (this.present.valid ?? this.present.draft);
    if (!isPartOfDrag) this.past.push(this.present);
    [this.present, this.future] = [step, []];
    return true;
  }

  undo() {
    if (this.past.length === 0) return;
    const [own, { displaced = [] }] = [[this.present, ...this.future], this.present];
    this.future = this.isValid(this.present) ? [...own, ...displaced] : [...displaced, ...own];
    this.present.displaced = [];
    this.present = this.past.pop();
  }

  redo() {
    if (this.future.length === 0) return;
    this.past.push(this.present);
    this.present = this.future.shift();
  }
}

const numbersOf = ({ transport: { porosity, decay }, permeability }) => ({
  porosity,
  decay,
  holes: permeability.boreholes?.length ?? 0,
});
const holesFile = (count) =>
  fileOf("holes.csv", `x,y,k\n${Array.from({ length: count }, (_, k) => `0.${k + 1},0.5,2\n`).join("")}`);

const ACTIONS = {
  type({ session }, model, pick) {
    const [key, value] = pick([
      ["porosity", pick([0.2, 0.3, 0.4, 25, "x"])],
      ["decay", pick([0.5, 0.7, undefined, "x"])],
    ]);
    set(session, `transport.${key}`, value);
    model.change({ [key]: value });
  },
  async drag(tab, model, pick) {
    tab.session.work.history.endGesture();
    let hasMoved = false;
    for (const porosity of [0.51, 0.52, pick([0.53, 0.54])]) {
      tab.session.change((legible) => withValue(legible, ["transport", "porosity"], porosity));
      hasMoved = model.change({ porosity }, hasMoved) || hasMoved;
      if (pick([true, false])) await tab.settle();
    }
  },
  async undo(tab, model) {
    // Where a slip goes among the steps to redo is settled once it has been read.
    await tab.settle();
    tab.session.step("undo");
    model.undo();
  },
  redo({ session }, model) {
    session.step("redo");
    model.redo();
  },
  async revert(tab, model) {
    await tab.settle();
    tab.session.revert();
    if (!model.isValid(model.present)) model.change(model.present.valid);
  },
  async drop(tab, model, pick) {
    await tab.settle();
    const [{ session }, holes, porosity] = [tab, pick([1, 2, 3]), pick([0.6, 0.7])];
    const files = [holesFile(holes), fileOf("site.json", withValue(session.base, ["transport", "porosity"], porosity))];
    await session.openFiles(pick([files, [...files].reverse()]));
    const { drop } = session;
    const uses = [{ file: drop.data[0], purpose: "boreholes", options: {} }];
    const preview = await combine(session.core, JSON.stringify(drop.opened.scenario), uses, drop.data);
    const ending = pick(["use", "cancel", "reload"]);
    if (ending === "cancel") return session.update({ drop: undefined });
    if (ending === "reload") return tab.reload();
    session.take(drop, preview);
    model.change({ porosity, decay: undefined, holes });
  },
  reload: (tab) => tab.reload(),
};

for (let seed = 1; seed <= 12; seed++)
  test(`sixty random actions with the seed ${seed} leave what a simple model says`, async () => {
    const [tab, model, pick, done] = [await new Tab().open(), new Model(), pickerFrom(7919 * seed), []];
    for (let turn = 0; turn < 60; turn++) {
      done.push(
        pick(["type", "type", "type", "drag", "undo", "undo", "undo", "redo", "redo", "revert", "drop", "reload"]),
      );
      await ACTIONS[done.at(-1)](tab, model, pick);
      // Half of the actions come before the last has been read.
      if (pick([true, false])) continue;
      const [{ session }, { present }] = [await tab.settle(), model];
      assert.deepEqual(
        [
          numbersOf(session.draft),
          numbersOf(session.scenario),
          !session.problem,
          session.work.history.past.length,
          session.work.history.future.length,
        ],
        [present.draft, present.valid ?? present.draft, model.isValid(present), model.past.length, model.future.length],
        done.join(" "),
      );
    }
  });

test("one undo after a typo takes back one edit, and a slip leaves the steps to redo", async () => {
  const tab = await new Tab().open("#preset=plume");
  const { session } = tab;
  for (const [key, value] of Object.entries({ porosity: 25, decay: 0.004, retardation: 2, end_time: 500 }))
    set(session, `transport.${key}`, value);
  const shown = () => ["porosity", "decay", "retardation", "end_time"].map((key) => session.draft.transport[key]);
  await tab.settle();
  session.step("undo");
  session.step("undo");
  assert.deepEqual(shown(), [25, 0.004, 1.5, 730]);
  set(session, "transport.decay", "x");
  await tab.settle();
  for (const direction of ["undo", "redo", "redo"]) session.step(direction);
  assert.deepEqual(shown(), [25, 0.004, 2, 500]);
});

test("a tool works on the site as typed, and leaves a typo elsewhere as it is", async () => {
  const tab = await new Tab().open();
  const { session } = tab;
  set(session, "domain.origin", [500_000, 5_600_000]);
  set(session, "domain.size", [800, 400]);
  set(session, "transport.end_time", "x");
  await tab.settle();
  session.change((legible) =>
    withPlaced(withPlaced(legible, "spill", [500_200, 5_600_300]), "well", [500_600, 5_600_100]),
  );
  assert.equal(session.draft.transport.end_time, "x");
  set(session, "transport.end_time", 10);
  const { domain, transport, flow } = (await tab.settle()).session.scenario;
  assert.deepEqual(
    [domain.size, transport.initial.center, transport.initial.radius],
    [[800, 400], [500_200, 5_600_300], 50],
  );
  assert.ok(flow.wells[0].rate < 0);
});

test("a negative concentration is refused in an edit, and a mass on a site gets a relative target", async () => {
  const tab = await new Tab().open();
  set(tab.session, "flow.recharge", [{ rate: 1, concentration: -200 }]);
  assert.equal((await tab.settle()).session.problem.field, "flow.recharge[0].concentration");
  tab.session.step("undo");
  set(tab.session, "quantity", { kind: "mass" });
  assert.equal((await tab.settle()).session.scenario.estimator.relative_rmse, 0.02);
});

test("the tutorial's files give one scenario in every order", async () => {
  const purposes = { "holes.csv": "boreholes", "valley.asc": "trend" };
  const [texts, names] = [new Set(), ["holes.csv", "start.json", "valley.asc"]];
  for (const order of [names, [...names].reverse()]) {
    const { session } = await new Tab().open();
    const files = order.map((name) => new File([readFileSync(`www/site/tutorial/${name}`)], name));
    await session.openFiles(files);
    const uses = files.flatMap((file) =>
      purposes[file.name] ? { file, purpose: purposes[file.name], options: { fit: true } } : [],
    );
    session.take(
      session.drop,
      await combine(session.core, JSON.stringify(session.drop.opened.scenario), uses, session.drop.data),
    );
    assert.equal(session.scenario.permeability.log_variance.toFixed(3), "0.492");
    texts.add(session.text);
  }
  assert.equal(texts.size, 1);
});

test("a scenario that is opened while the link is still being read outlasts a reload", async () => {
  const tab = new Tab();
  const valid = await tab.core.readScenario({ title: "Mine" });
  const opening = tab.open();
  const { core, session } = tab;
  tab.core = { ...core };
  core.readScenario = (source) => {
    if (!session.scenario) session.work.open({ valid });
    return tab.core.readScenario(source);
  };
  await opening;
  assert.equal((await tab.reload()).session.scenario.title, "Mine");
});

test("a scenario for a discharge gets the command's time steps when the mass is chosen", async () => {
  const tab = await new Tab().open();
  const given = { transport: { end_time: 200 }, quantity: { kind: "discharge", boundary: "bottom" } };
  await tab.session.open(given);
  set(tab.session, "quantity", { kind: "mass" });
  const { steps } = (await tab.core.readScenario({ ...given, quantity: { kind: "mass" } })).transport;
  assert.ok(steps >= 32);
  assert.equal((await tab.settle()).session.scenario.transport.steps, steps);
});

test("half a corner leaves the tools the last whole one", async () => {
  const { session } = await new Tab().open();
  for (const origin of [[452000], ["x", 0]]) {
    session.edit({ ...session.draft, domain: { ...session.draft.domain, origin } });
    await session.work.reading;
    assert.equal(session.legible.domain.origin, undefined);
  }
});

test("a link says that a field is absent", async () => {
  const { session } = await new Tab().open("#preset=repository");
  await session.open("{}");
  const other = await new Tab().open(await writeLink(linkOf(session)));
  assert.deepEqual([other.session.text, other.session.scenario.units], [session.text, undefined]);
});

/** Runs until a round has ended after the second, and halts there. */
async function runUntil(tab, phase) {
  const { estimation } = tab.session;
  let rounds = 0;
  tab.onEvent = (event) => event === "progress" && ++rounds === 3 && phase && estimation.halt(phase);
  estimation.start();
  await tab.settle();
  tab.onEvent = undefined;
  if (phase) assert.ok(estimation.result.progress, "the run ended before it could be held");
  return estimation.result;
}

const loosened = (session, rmse) => set(session, "estimator.rmse", rmse);
const countsOf = ({ levels }) => levels.map(({ samples }) => samples);

test("a paused run outlasts other scenarios, another tab and a reload, and then goes on", async () => {
  const [store, core] = [browserStore(), coreWith(20)];
  const first = await new Tab(store, core).open();
  loosened(first.session, 0.008);
  const paused = await runUntil(await first.settle(), "paused");
  const second = await new Tab(store, core).open(first.fragment);
  for (const tab of [second, first]) {
    loosened(tab.session, 0.1);
    set(tab.session, "estimator.seed", 2);
    await runUntil(await tab.settle());
  }
  for (let step = 0; step < 2; step++) first.session.step("undo");
  const { estimation } = (await first.reload()).session;
  assert.equal(estimation.phase, "paused");
  assert.deepEqual(countsOf(estimation.result), countsOf(paused));
  assert.ok((await runUntil(first)).seconds > paused.seconds);
});

test("tightening keeps the samples of a stopped run, and a new start would ask", async () => {
  const tab = await new Tab(browserStore(), coreWith(20)).open();
  loosened(tab.session, 0.008);
  await runUntil(await tab.settle(), "stopped");
  const { estimation } = tab.session;
  const { id, seconds } = estimation.samples;
  assert.ok(seconds >= 60 && estimation.secondsAtStake === seconds);
  loosened(tab.session, 0.007);
  assert.ok((await runUntil(await tab.settle())).converged);
  assert.equal(estimation.samples.id, id);
});

test("an opened result, a pin and a sweep outlast a reload, and travel in a link", async () => {
  const made = await new Tab().open();
  set(made.session, "outputs.map", undefined);
  loosened(made.session, 0.1);
  const result = await runUntil(await made.settle());
  const store = browserStore();
  const tab = await new Tab(store).open();
  await tab.session.openFiles([fileOf("result.json", result), fileOf("scenario.json", result.scenario)]);
  tab.session.update({ view: "soil", pinned: result });
  tab.session.showSweep({
    scenario: result.scenario,
    key: "transport.porosity",
    values: [0.5, 1],
    points: [],
    logarithmic: false,
    isStopped: false,
  });
  while (tab.session.sweep.isRunning) await new Promise(setImmediate);
  const other = await new Tab(store).open();
  other.session.update({ pinned: { ...result, seconds: 99 } });
  const shown = ({ session: { findings } }) =>
    JSON.parse(JSON.stringify([findings.result.levels, findings.pinned, findings.sweep]));
  const before = shown(tab);
  assert.deepEqual(shown(await tab.reload()), before);
  assert.deepEqual(
    shown(await new Tab().open(await writeLink({ ...linkOf(tab.session), findings: tab.session.findings }))),
    before,
  );
});

test("two tabs each keep a scenario that is too large for a link", async () => {
  const store = browserStore();
  const rasters = [1, 2].map((shift) =>
    Array.from({ length: 96 }, (_, j) => Array.from({ length: 96 }, (_, i) => 2 + Math.sin(i * j + i + shift))),
  );
  const tabs = [await new Tab(store).open(), await new Tab(store).open()];
  for (const [k, tab] of tabs.entries())
    await tab.session.open({ version: 1, permeability: { kind: "raster", values: rasters[k] } });
  for (const [k, tab] of tabs.entries()) {
    assert.deepEqual((await tab.reload()).session.scenario.permeability.values, rasters[k]);
    assert.match(tab.fragment, /stored=/);
  }
});

test("the archive drops only what is cheap, says when it is full, and makes room when it is asked to", async () => {
  const values = new Map();
  let [room, refusals] = [Infinity, 0];
  const store = storeInMemory(values);
  const archive = new Archive(
    { ...store, set: async (key, value) => (values.size > room ? assert.fail("full") : store.set(key, value)) },
    () => refusals++,
  );
  await archive.put("dear", 1, { bytes: 1e9, isDear: true, rank: 2 });
  await archive.put("dear", 2, { bytes: 1, isDear: true, rank: 1 });
  for (let k = 0; k < 100; k++) await archive.put(`cheap ${k}`, k, { bytes: 1, isDear: false });
  assert.deepEqual(await Promise.all(["dear", "cheap 0", "cheap 99"].map((key) => archive.get(key))), [
    1,
    undefined,
    99,
  ]);
  room = 10;
  assert.deepEqual(
    [await archive.put("new", 3, { bytes: 1, isDear: true }), refusals, values.has("dear")],
    [false, 1, true],
  );
  await archive.makeRoom(() => false);
  assert.deepEqual([values.get("new"), values.has("dear")], [3, false]);
});
