// Finds or installs the browser that the tests and benchmarks drive.

import { isProgram, onPath, Stop, succeeds } from "./run.js";

const NAMES = ["chromium", "google-chrome", "google-chrome-stable", "chromium-browser", "chrome", "microsoft-edge"];
const USUAL_PLACES = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
  "C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe",
];

/**
 * Only as root, so that nothing ever asks for a password.
 * @param {string[]} packages
 */
export function installWithApt(packages) {
  if (process.getuid?.() !== 0 || !onPath("apt-get")) return;
  console.log(`Installing ${packages.join(", ")}…`);
  process.env.DEBIAN_FRONTEND = "noninteractive";
  succeeds("apt-get", ["update", "-qq"]);
  succeeds("apt-get", ["install", "-y", "-qq", "--no-install-recommends", ...packages]);
}

/** Leaves its path in `CHROME`. */
export async function findChromium() {
  const setting = process.env.CHROME;
  if (setting && !isProgram(setting)) throw new Stop(`CHROME is set to ${setting}, which is not a program.`);
  const { chromium } = await import("playwright-core");
  const find = () =>
    setting || NAMES.map(onPath).find(Boolean) || [...USUAL_PLACES, chromium.executablePath()].find(isProgram);
  if (!find()) installWithApt(["chromium", "fonts-dejavu-core"]);
  if (!find()) succeeds("node", ["node_modules/playwright-core/cli.js", "install", "--no-shell", "chromium"]);
  const found = find();
  if (!found) {
    throw new Stop(
      "The browser tests need Chromium or Chrome. Install one (on Debian: sudo apt-get install chromium),\n" +
        "or set CHROME to the path of its program.",
    );
  }
  process.env.CHROME = found;
}

/** Firefox, and WebKit's driver with a virtual screen. Their tests are skipped where they cannot be had, except in CI. */
export function findOtherBrowsers() {
  const firefox = () => process.env.FIREFOX || ["firefox-esr", "firefox"].map(onPath).find(Boolean);
  const hasWebKit = () => onPath("WebKitWebDriver") && onPath("xvfb-run");
  const missing = () => [
    ...(firefox() ? [] : ["firefox-esr"]),
    ...(hasWebKit() ? [] : ["webkit2gtk-driver", "xvfb", "xauth"]),
  ];
  if (missing().length) installWithApt(missing());
  if (missing().length) {
    const advice = `To test in every browser, install ${missing().join(", ")} (these are Debian's names).`;
    if (process.env.CI) throw new Stop(advice);
    console.log(advice);
  }
  process.env.FIREFOX = firefox() ?? "";
  process.env.WEBKIT_DRIVER = (hasWebKit() && onPath("WebKitWebDriver")) || "";
}
