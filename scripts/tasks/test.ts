// `npm test`: the native tests, Dask and UM-Bridge, the tests in WebAssembly, then the page in real browsers.
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BROWSERS, CHROMIUM_FLAGS, locate, offerWebKit } from "../lib/browsers.ts";
import { installDaskPackage } from "../lib/python.ts";
import { installWasmPack, nativeEnvironment, wasmEnvironment } from "../lib/rust.ts";
import { CACHE, announce, execute } from "../lib/shell.ts";
import { cargoOptions } from "../lib/wasm.ts";
import "./build.ts";

announce("Native tests");
const native = nativeEnvironment();
await execute("cargo", ["test", "--locked"], native);

announce("Dask and UM-Bridge");
await execute(await installDaskPackage(), ["-m", "pytest", "--quiet", "python/tests"], {
  SEEPAGE: join(native.CARGO_TARGET_DIR, "debug", "seepage"),
});

announce("wasm-pack test");
const [chromium] = [await locate(BROWSERS[0]), await locate(BROWSERS[1])];
const webdriver = join(CACHE, "webdriver.json");
writeFileSync(webdriver, JSON.stringify({ "goog:chromeOptions": { binary: chromium, args: CHROMIUM_FLAGS } }));
const browser = ["--headless", "--chrome", "--chromedriver", await locate("chromedriver")];
await execute(
  await installWasmPack(),
  ["test", ...browser, "--mode", "no-install", ".", "--test", "ngsolve", ...cargoOptions("plain")],
  {
    ...(await wasmEnvironment("private")),
    WASM_BINDGEN_TEST_WEBDRIVER_JSON: webdriver,
    WASM_BINDGEN_TEST_TIMEOUT: "120",
  },
);

await offerWebKit();
announce("Browser tests");
const files = readdirSync("tests/browser")
  .filter((file) => file.endsWith(".test.js"))
  .map((file) => join("tests/browser", file));
await execute(
  process.execPath,
  ["--import", "tsx", "--test", "--test-concurrency=1", "--test-reporter=spec", ...files],
  native,
);
