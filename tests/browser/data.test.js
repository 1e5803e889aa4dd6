// A file or pasted cells on the page: the preview, a fit, a replay and a plan.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import {
  button,
  drag,
  eventually,
  figure,
  linkTo,
  reads,
  scenarioIn,
  scenarioOf,
  useChromium,
} from "../support/browser.js";
import { callLog, MORNING } from "../support/data.js";
import { exportCases, pathOf } from "../support/exports.js";
import { inProject, SLOW } from "../support/paths.js";
import { downloaded, hostSite, pick } from "../support/site.js";

const open = useChromium();

async function choose(page, name, text) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), pick(page, "File", "Open a file")]);
  await chooser.setFiles({ name, mimeType: "text/csv", buffer: Buffer.from(text) });
}

const paste = (page, text) =>
  page.evaluate((text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  }, text);

test(
  "a log's durations go into the model with one click, and its arrivals replay beside their fit",
  SLOW,
  async (t) => {
    const page = await open(t, "#example=support-line");
    await choose(page, "<b>calls.csv", callLog(1500));
    await reads(page.locator("#title-dialog"), "<b>calls.csv");
    await reads(page.locator(".findings .sentence"), /distribution that fits the 1\s499 inter-arrival times of start/);
    await button(page, "Fit durations").click();
    await button(page, "The weibull fit").click();
    await eventually(async () => assert.match((await scenarioOf(page)).model.service.mean, /^1[78]\d[.\d]* s$/));

    await choose(page, "calls.csv", callLog(1500));
    await button(page, "Replay beside the fit").click();
    await reads(page.locator("[data-panel=compare]"), /a trace.*Mean wait/);
    const { model } = await scenarioOf(page);
    assert.deepEqual([model.arrivals.gaps.length, model.service.times.length], [1500, 1500]);
  },
);

test("pasted cells that are ambiguous are asked about, also where workers are forbidden", async (t) => {
  const prepare = (context) => context.addInitScript(() => Reflect.deleteProperty(window, "Worker"));
  const page = await open(t, "#example=support-line", { prepare });
  await reads(figure(page, "service_level"), "88.8%");
  await paste(page, `ms\n${Array.from({ length: 12 }, (_, row) => (row % 2 ? "1,500" : "500")).join("\n")}`);
  await reads(page.locator(".question"), /Line 3: "1,500" may be 1500 or 1.5/);
  await button(page, "1500").click();
  await reads(page.locator(".findings dd"), /^1 s ±/);
  await button(page, "The samples").click();
  await eventually(async () =>
    assert.deepEqual((await scenarioOf(page)).model.service.samples.slice(0, 2), ["500 ms", "1500 ms"]),
  );
});

test("on the site, counts become a plan, its CSV and a scenario with a schedule", async (t) => {
  const page = await open(t, `${(await hostSite(t)).address}lab/`, { serviceWorkers: "block" });
  await choose(page, "morning.csv", MORNING);
  await reads(page.locator(".question"), /no handling times/);
  for (const [label, text] of [
    ["Handle time (AHT)", "3 min"],
    ["Shrinkage", "30%"],
  ]) {
    await page.getByRole("textbox", { name: label, exact: true }).fill(text);
    await page.keyboard.press("Enter");
  }
  await reads(page.locator(".findings .sentence"), /21 agents at the peak, or 30 rostered/);
  await reads(page.locator(".findings"), /With carry-over/);
  await reads(page.locator(".explained"), /Actual staff.*Agents.*1 of totals/);
  const { name, text } = await downloaded(page, () => button(page, "Save as CSV").click());
  assert.equal(name, "morning-plan.csv");
  assert.match(text, /09:30,100,180,10,14,20,0\.888/);
  await page.getByRole("combobox", { name: "Use of Agents" }).selectOption("");
  await button(page, "Open with the actual staff").waitFor({ state: "detached" });
  await button(page, "Open as a scenario").click();
  await page.locator('[data-bars="model.schedule.servers"]').waitFor();
  assert.deepEqual((await scenarioOf(page)).model.schedule.servers, [21, 14, 0]);
});

test("measured values stay out of the address, outlast a reload, and go into a link only when asked", async (t) => {
  const page = await open(t, `${(await hostSite(t)).address}lab/`, { serviceWorkers: "block" });
  await choose(page, "calls.csv", callLog(200));
  await button(page, "Replay beside the fit").click();
  await eventually(() => assert.match(scenarioIn(page.url()).model.arrivals.gaps.kept, /^[\d-]+$/));
  assert.ok(page.url().length < 1500);
  const [address, whole] = [page.url(), await scenarioOf(page)];
  await page.reload();
  await eventually(async () => assert.deepEqual(await scenarioOf(page), whole));

  const shared = async (choice) => {
    await button(page, "Share").click();
    await reads(page.locator("dialog"), /400 measured values/);
    await button(page, choice).click();
    const link = await page.getByRole("textbox", { name: "Link" }).inputValue();
    await page.keyboard.press("Escape");
    return scenarioIn(link);
  };
  assert.deepEqual(await shared("Include them"), whole);
  const short = await shared("Leave them out");
  assert.deepEqual([short.model.arrivals.dist, short.model.service.dist], ["gamma", "gamma"]);

  await reads((await open(t, address, { serviceWorkers: "block" })).locator(".notice"), /this browser does not have/);
  for (const scenario of [whole, short]) {
    const other = await open(t, linkTo(scenario));
    await eventually(async () => assert.deepEqual(await scenarioOf(other), scenario));
  }
});

test("a week's plan opens on its clock, shows where it misses, and is mended a day at a time", async (t) => {
  const page = await open(t);
  await choose(page, "week.csv", readFileSync(pathOf(exportCases.find(({ file }) => file.endsWith("week.csv")))));
  await page.getByRole("textbox", { name: "Handle time (AHT)", exact: true }).fill("3 min");
  await page.getByRole("textbox", { name: "Shrinkage", exact: true }).fill("50%");
  await reads(page.locator(".findings .sentence"), /16 agents at the peak, or 32 rostered/);
  await button(page, "Open as a scenario").click();
  await reads(page.locator(".sentence"), /worst on [A-Z][a-z]+day, \d\d:[03]0–\d\d:[03]0/);
  await page.getByRole("combobox", { name: "Day", exact: true }).selectOption({ label: "Tue" });
  await reads(page.locator(".timeline"), /09:00.*12:00.*goal 80%/);

  // Tuesday has nine bars, and the drag takes the second down to a few agents.
  const bars = page.locator('[data-bars="model.schedule.servers"]');
  await bars.scrollIntoViewIfNeeded();
  const [{ x, y, width, height }, before] = [await bars.boundingBox(), (await scenarioOf(page)).model.schedule.servers];
  const along = x + 46 + ((width - 61) * 1.5) / 9;
  await drag(page, [along, y + height / 2], [along, y + 0.8 * height]);
  await reads(page.locator(".timeline"), /misses the goal/);
  const after = (await scenarioOf(page)).model.schedule.servers;
  assert.deepEqual(
    [...after.keys()].filter((index) => after[index] !== before[index]),
    [49],
  );
  const { text } = await downloaded(page, () => button(page, "save the roster").click());
  assert.match(
    text,
    new RegExp(`start,agents,rostered\\s+Mon 09:00,11,22.*Tue 09:30,${after[49]},${2 * after[49]}`, "s"),
  );
});

test("a day that was chosen in one sheet does not bar another", async (t) => {
  const page = await open(t);
  await choose(page, "sheets.xlsx", readFileSync(inProject("tests/reference/exports/files/two-weeks.xlsx")));
  await page.getByRole("combobox", { name: "Day", exact: true }).selectOption("2026-03-03");
  await reads(page.locator(".findings dd"), /^70/);
  await page.getByRole("combobox", { name: "sheet", exact: true }).selectOption("Second");
  await reads(page.locator(".findings dd"), /^300/);
});
