import assert from "node:assert/strict";
import { after, before } from "node:test";
import { pathToFileURL } from "node:url";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { chromium } from "playwright-core";
import { inProject, widened } from "./paths.js";

export const SINGLE_FILE = pathToFileURL(inProject("dist/sojourn.html")).href;
export const linkTo = (scenario) =>
  `#s=${deflateRawSync(typeof scenario === "string" ? scenario : JSON.stringify(scenario)).toString("base64url")}`;
/** A link to an example with all its controls and panels, as after Show everything. */
export const whole = (id) => linkTo(widened(id));
export const scenarioIn = (address) =>
  JSON.parse(inflateRawSync(Buffer.from(address.match(/#s=([^&]*)/)[1], "base64url")));
/** The options of a page whose live view plays. */
export const MOVING = { reducedMotion: "no-preference" };
export const launch = (options) => chromium.launch({ executablePath: process.env.CHROME, ...options });

/** Waits until `check` stops throwing. */
export async function eventually(check, patience = 20_000) {
  for (const end = Date.now() + patience; ; ) {
    try {
      return await check();
    } catch (fault) {
      if (Date.now() > end) throw fault;
      await new Promise((done) => setTimeout(done, 40));
    }
  }
}

export const reads = (locator, expected) =>
  eventually(async () => {
    const text = (await locator.first().textContent({ timeout: 3000 })).replace(/\s+/g, " ").trim();
    if (expected instanceof RegExp) assert.match(text, expected);
    else assert.equal(text, expected);
  });

export const figure = (page, name) => page.locator(`[data-metric="metrics.${name}"]`);
export const panel = (page, name) => page.locator(`[data-panel=${name}]`);
export const slider = (page, path) => page.locator(`input[type=range][data-path="${path}"]`);
export const box = (page, key) => page.locator(`[data-box="${key}"]`);
export const button = (page, name) => page.getByRole("button", { name, exact: typeof name === "string" });
export const scenarioOf = (page) =>
  page
    .locator("sojourn-lab")
    .first()
    .evaluate((lab) => lab.scenario);

/** Clicks a chip that is not among the first few. */
export async function addMore(page, name) {
  await button(page, /^(\+ More…|Fewer)$/).waitFor();
  if (await button(page, "+ More…").count()) await button(page, "+ More…").click();
  await button(page, `+ ${name}`).click();
}

export async function type(page, key, text) {
  await box(page, key).fill(text);
  await box(page, key).press("Enter");
}

const contextsOf = new WeakMap();
export const closePages = (test) => Promise.all((contextsOf.get(test) ?? []).map((context) => context.close()));

/**
 * One Chromium for a file of tests. The function that it gives opens a page, by default with the network off,
 * and fails the test if the page logs an error or asks anything of another origin.
 */
export function useChromium() {
  let browser;
  before(async () => {
    browser = await launch();
  });
  after(() => browser.close());
  return async (test, address = "", { tolerated = /$^/, prepare, ...options } = {}) => {
    const url = /^[a-z]+:/.test(address) ? address : SINGLE_FILE + address;
    const context = await browser.newContext({
      viewport: { width: 1440, height: 1100 },
      offline: url.startsWith("file:"),
      // Painting the live view in software takes most of a core.
      reducedMotion: "reduce",
      ...options,
    });
    contextsOf.set(test, [...(contextsOf.get(test) ?? []), context]);
    const faults = [];
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("weberror", (fault) => faults.push(fault.error().stack));
    context.on(
      "request",
      (request) =>
        /^http/.test(request.url()) &&
        new URL(request.url()).origin !== new URL(url).origin &&
        faults.push(`Asked for ${request.url()}`),
    );
    test.after(async () => {
      await context.close();
      assert.deepEqual(
        faults.filter((fault) => !tolerated.test(fault)),
        [],
      );
    });
    await prepare?.(context);
    const page = await context.newPage();
    page.setDefaultTimeout(20_000);
    await page.goto(url);
    return page;
  };
}

export async function centreOf(locator) {
  await locator.waitFor();
  const { x, y, width, height } = await locator.boundingBox();
  return [x + width / 2, y + height / 2];
}

export async function drag(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 4 });
  await page.mouse.up();
}

/** The labels in the diagrams that touch another. */
export function overlappingLabels(page) {
  return page.locator("[data-panel=diagram] svg text").evaluateAll((texts) => {
    const labels = texts.map((text) => ({ text: text.textContent, ...text.getBoundingClientRect().toJSON() }));
    const touch = (a, b) =>
      a !== b && a.left < b.right && b.left < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom;
    return labels.filter((a) => labels.some((b) => touch(a, b))).map((label) => label.text);
  });
}
