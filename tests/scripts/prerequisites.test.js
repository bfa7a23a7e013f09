// What the tasks tell someone whose machine lacks something.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { CHROMEDRIVER, CHROMIUM, FIREFOX } from "../../scripts/lib/browsers.ts";
import { advice, systemOf } from "../../scripts/lib/prerequisites.ts";
import { PYTHON } from "../../scripts/lib/python.ts";
import { IS_WINDOWS } from "../../scripts/lib/shell.ts";
import { TOOLCHAIN } from "../../scripts/lib/toolchain.ts";
import { scratchFolder } from "../support/scratch.js";

test("each system gets its own package manager, and Ubuntu none of Debian's names", () => {
  const everything = [...TOOLCHAIN, PYTHON, CHROMIUM, FIREFOX, CHROMEDRIVER];
  for (const [platform, release, wanted, unwanted] of [
    ["linux", "ID=debian\n", /apt-get install firefox-esr/, /brew|winget|dnf/],
    ["linux", "ID=ubuntu\nID_LIKE=debian\n", /apt-get install python3-venv/, /firefox-esr|chromium-driver|rustc-web/],
    ["linux", 'ID=linuxmint\nID_LIKE="ubuntu debian"\n', /build-essential/, /firefox-esr/],
    ["linux", 'ID="rocky"\nID_LIKE="rhel centos fedora"\n', /dnf install/, /apt-get/],
    ["linux", "ID=arch\nVERSION_ID=debian\n", /python.org/, /apt-get|dnf/],
    ["darwin", "", /brew install python/, /apt-get|winget/],
    ["win32", "", /winget install Python/, /apt-get|brew/],
  ]) {
    const text = advice(everything, systemOf(platform, release));
    assert.match(text, wanted);
    assert.doesNotMatch(text, unwanted);
  }
});

test("npm test lists all that is missing before it builds or installs anything", () => {
  const [empty, cache] = [scratchFolder(), join(scratchFolder(), "cache")];
  const absent = join(empty, "absent");
  const { status, stderr } = spawnSync(process.execPath, ["--import", "tsx", "scripts/tasks/test.ts"], {
    env: { ...process.env, PATH: empty, SEEPAGE_CACHE: cache, PYTHON: absent, CHROMIUM: absent, FIREFOX: absent },
    encoding: "utf8",
  });
  assert.equal(status, 1);
  assert.match(stderr, /Seepage needs:.*- Python 3\.10.*- Chrome or Chromium.*- Firefox/s);
  assert.equal(existsSync(cache), false);
});

test("a cached Python environment that does not work is made anew", () => {
  const cache = scratchFolder();
  const stale = join(cache, "python-trial", IS_WINDOWS ? "Scripts/python.exe" : "bin/python");
  mkdirSync(dirname(stale), { recursive: true });
  // Like Python 3.9, this has pip and fails the check of its version.
  writeFileSync(stale, '#!/bin/sh\ncase "$2" in *version_info*) exit 1;; esac\n', { mode: 0o755 });
  const script = 'await (await import("./scripts/lib/python.ts")).environment("trial");';
  execFileSync(process.execPath, ["--import", "tsx", "--input-type=module", "--eval", script], {
    env: { ...process.env, SEEPAGE_CACHE: cache },
  });
  assert.match(execFileSync(stale, ["-m", "pip", "--version"], { encoding: "utf8" }), /^pip /);
});
