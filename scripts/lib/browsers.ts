// Finds, installs and starts the browsers that tests and benchmarks run in.
import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import puppeteer, { type Browser } from "puppeteer-core";
import { type Prerequisite, need } from "./prerequisites.ts";
import { IS_ROOT, which } from "./shell.ts";

export const BROWSERS = ["chromium", "firefox"] as const;
export type BrowserName = (typeof BROWSERS)[number];

interface Program extends Prerequisite {
  find(): string | undefined;
}

/** Ubuntu's own browsers are snaps, or short scripts that start one. They cannot read the tests' temporary files. */
function isSnap(path: string): boolean {
  return (
    realpathSync(path).endsWith("/snap") ||
    (statSync(path).size < 10_000 && readFileSync(path, "utf8").includes("/snap/"))
  );
}

/** It is found by a `setting` in the environment, by its `names` on the PATH, or in its usual `places`. */
function program(
  name: string,
  setting: string,
  names: string[],
  places: string[],
  remedies: Prerequisite["remedies"],
): Program {
  const given = process.env[setting];
  const usual = () => [...names.map((name) => which(name) ?? ""), ...places].filter(existsSync);
  const find = () => (given ? [which(given) ?? given].find(existsSync) : usual().find((path) => !isSnap(path)));
  return { name: `${name}, on the PATH or in ${setting}`, find, isPresent: () => !!find(), remedies };
}

const onWindows = (path: string) =>
  ["ProgramFiles", "ProgramFiles(x86)", "LOCALAPPDATA"].map((folder) => join(process.env[folder] ?? "", path));

const PROGRAMS = {
  chromium: program(
    "Chrome or Chromium",
    "CHROMIUM",
    ["chromium", "chromium-browser", "google-chrome"],
    [
      "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
      ...onWindows("Google/Chrome/Application/chrome.exe"),
    ],
    {
      debian: ["chromium", "fonts-dejavu-core"],
      ubuntu: "Install the .deb from https://www.google.com/chrome, and not the snap",
      fedora: "sudo dnf install chromium",
      macos: "brew install --cask google-chrome",
      windows: "winget install Google.Chrome",
      other: "Install it from https://www.google.com/chrome",
    },
  ),
  firefox: program(
    "Firefox",
    "FIREFOX",
    ["firefox-esr", "firefox"],
    ["/Applications/Firefox.app/Contents/MacOS/firefox", ...onWindows("Mozilla Firefox/firefox.exe")],
    {
      debian: ["firefox-esr"],
      ubuntu: "Install the .deb from https://support.mozilla.org/kb/install-firefox-linux, and not the snap",
      fedora: "sudo dnf install firefox",
      macos: "brew install --cask firefox",
      windows: "winget install Mozilla.Firefox",
      other: "Install it from https://www.firefox.com",
    },
  ),
  chromedriver: program("ChromeDriver of Chrome's version", "CHROMEDRIVER", ["chromedriver"], [], {
    debian: ["chromium-driver"],
    fedora: "sudo dnf install chromedriver",
    other: "npx @puppeteer/browsers install chromedriver@stable, which prints the path",
  }),
};
export const { chromium: CHROMIUM, firefox: FIREFOX, chromedriver: CHROMEDRIVER } = PROGRAMS;

export const WEBKIT: Prerequisite = {
  name: "WebKitGTK's driver and Xvfb",
  isPresent: () => !!which("WebKitWebDriver") && !!which("xvfb-run"),
  remedies: { debian: ["webkit2gtk-driver", "xvfb", "xauth"], other: "Install them from your distribution" },
};

/** Chromium refuses to run as root with its sandbox. The rest keeps it off the network. */
export const CHROMIUM_FLAGS = [
  ...(IS_ROOT ? ["--no-sandbox"] : []),
  ...["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-dev-shm-usage"],
  ...["--disable-background-networking", "--disable-component-update", "--disable-sync"],
  // Each new window would render these parts of the browser's own interface, unseen.
  "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,PreloadTopChromeWebUI,SpareRendererForSitePerProcess",
];

export async function locate(name: keyof typeof PROGRAMS): Promise<string> {
  await need(PROGRAMS[name]);
  return PROGRAMS[name].find() ?? name;
}

export async function launch(name: BrowserName): Promise<Browser> {
  const common = { executablePath: await locate(name), protocolTimeout: 600_000 };
  return puppeteer.launch(name === "firefox" ? { ...common, browser: "firefox" } : { ...common, args: CHROMIUM_FLAGS });
}
