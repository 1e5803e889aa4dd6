// The gallery: every entry, and the way to one.

import assert from "node:assert/strict";
import { mkdirSync } from "node:fs";
import { test } from "node:test";
import {
  button,
  eventually,
  figure,
  overlappingLabels,
  panel,
  reads,
  scenarioOf,
  slider,
  useChromium,
} from "../support/browser.js";
import { example, exampleIds } from "../support/paths.js";

const open = useChromium();
/** A folder for a screenshot of each entry. */
const { SHOTS, LONG } = process.env;

/** The long tests also wait for the simulation's verdict on each entry. */
async function visit(page, id) {
  const { title, view } = example(id);
  await page.evaluate((hash) => location.assign(hash), `#example=${id}`);
  await eventually(async () => assert.equal(await page.title(), `${title} · Sojourn`));
  const isSettled = ({ bench }, isThorough) =>
    !bench.answer.isStale &&
    (!bench.shows("diagram") || !bench.diagram.isStale) &&
    (!isThorough || (bench.answer.isThorough && [...bench.feeds.values()].every((feed) => !feed.running)));
  await eventually(
    async () => assert.ok(await page.locator("sojourn-lab").evaluate(isSettled, Boolean(LONG ?? SHOTS)), id),
    90_000,
  );
  await page.locator("sojourn-lab").evaluate((lab) => lab.updateComplete);
  assert.ok((await page.locator("[data-metric]").count()) > 0, id);
  assert.deepEqual(await page.locator(".refusal, .fault, .notice, .check.disagrees").allTextContents(), [], id);
  assert.deepEqual(await overlappingLabels(page), [], id);
  const paths = await page
    .locator("input[type=range]")
    .evaluateAll((inputs) => inputs.map((input) => input.dataset.path));
  assert.ok(!view.sliders || (paths.length > 0 && paths.every((path) => view.sliders.includes(path))), id);
  if (SHOTS) await page.screenshot({ path: `${SHOTS}/${String(view.gallery.place).padStart(4, "0")}-${id}.png` });
}

test("every entry answers, with no error and no overlapping labels", async (t) => {
  if (SHOTS) mkdirSync(SHOTS, { recursive: true });
  const page = await open(t, "", { viewport: { width: 1280, height: 900 } });
  const faults = [];
  for (const id of exampleIds)
    await visit(page, id).catch((fault) => faults.push(`${id}: ${fault.message} ${fault.actual ?? ""}`));
  assert.deepEqual(faults, []);
});

test("a search finds an entry, which opens with its own sliders and can be widened", async (t) => {
  const page = await open(t, "", { viewport: { width: 360, height: 740 } });
  await button(page, "Examples").click();
  await eventually(async () => assert.equal(await page.locator(".entries a:has(path)").count(), exampleIds.length));
  await page.getByLabel("Search the examples").fill("FRANZL'S 3.29");
  await reads(page.locator(".topics"), /^1 example Birth-death queues What does limited room do/);
  await page.locator(".entries a").click();
  await reads(panel(page, "about"), /With ten places/);
  await reads(figure(page, "p_loss"), "5.1%");
  assert.equal(await slider(page, "model.servers").count(), 0);
  await button(page, "Show everything").click();
  await slider(page, "model.servers").waitFor();
  assert.deepEqual((await scenarioOf(page)).model, example("finite-room").model);
});
