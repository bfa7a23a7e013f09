// Checkouts share the folders that cargo builds in.
import assert from "node:assert/strict";
import { mkdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { claimTargetFolder } from "../../scripts/lib/rust.ts";
import { output } from "../../scripts/lib/shell.ts";
import { scratchFolder } from "../support/scratch.js";

test("a checkout whose files are older than another's build gets its own program", () => {
  const [env, start] = [{ CARGO_TARGET_DIR: scratchFolder() }, process.cwd()];
  for (const word of ["first", "second"]) {
    process.chdir(scratchFolder());
    mkdirSync("src");
    writeFileSync("Cargo.toml", '[package]\nname = "word"\nedition = "2024"\n');
    writeFileSync(join("src", "main.rs"), `fn main() { println!("${word}") }`);
    utimesSync(join("src", "main.rs"), 1e9, 1e9);
    output("cargo", ["generate-lockfile"]);
    claimTargetFolder(env, ["--package=word"]);
    assert.equal(output("cargo", ["run", "--quiet"], env), word);
  }
  process.chdir(start);
});
