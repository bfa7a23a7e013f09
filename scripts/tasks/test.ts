// `npm test`: the native tests, Dask and UM-Bridge, the tests in WebAssembly, then the page in real browsers.
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BROWSERS, CHROMIUM_FLAGS, locate, offerWebKit } from "../lib/browsers.ts";
import { installDaskPackage } from "../lib/python.ts";
import { FEATURES, nativeEnvironment, wasmEnvironment, wasmPack } from "../lib/rust.ts";
import { CACHE, announce, execute } from "../lib/shell.ts";
import "./build.ts";

announce("Native tests");
const native = nativeEnvironment();
execute("cargo", ["test", "--locked"], native);

announce("Dask and UM-Bridge");
execute(await installDaskPackage(), ["-m", "pytest", "--quiet", "python/tests"], {
  SEEPAGE: join(native.CARGO_TARGET_DIR, "debug", "seepage"),
});

announce("wasm-pack test");
const [chromium] = [await locate(BROWSERS[0]), await locate(BROWSERS[1])];
const webdriver = join(CACHE, "webdriver.json");
writeFileSync(webdriver, JSON.stringify({ "goog:chromeOptions": { binary: chromium, args: CHROMIUM_FLAGS } }));
const wasmArgs = [
  "test",
  "--headless",
  "--chrome",
  "--chromedriver",
  await locate("chromedriver"),
  "--mode",
  "no-install",
  ".",
  "--locked",
];
execute(wasmPack(), [...wasmArgs, "--profile", "wasm", "--test", "ngsolve", ...FEATURES.plain], {
  ...(await wasmEnvironment("plain")),
  // Otherwise Cargo builds a second, unwinding standard library, which clashes with the first.
  CARGO_UNSTABLE_PANIC_ABORT_TESTS: "true",
  WASM_BINDGEN_TEST_WEBDRIVER_JSON: webdriver,
  WASM_BINDGEN_TEST_TIMEOUT: "120",
});

await offerWebKit();
announce("Browser tests");
const files = readdirSync("tests/browser")
  .filter((file) => file.endsWith(".test.js"))
  .map((file) => join("tests/browser", file));
execute(
  process.execPath,
  ["--import", "tsx", "--test", "--test-concurrency=1", "--test-reporter=spec", ...files],
  native,
);
