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
import { example, exampleIds, readJson } from "../support/paths.js";
import { QUERIES } from "../support/queries.js";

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
    (!isThorough || (bench.answer.isThorough && [...bench.queries.values()].every((query) => !query.running)));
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
  await eventually(async () =>
    assert.equal(await page.locator("section:not([aria-label^=For]) a:has(path)").count(), exampleIds.length),
  );
  await page.getByLabel("Search the examples").fill("FRANZL'S 3.29");
  await reads(
    page.locator(".topics"),
    /^\d+ examples?(, the best first)? What does a finite capacity do to the queue\?M\/M\/1\/K/,
  );
  await page.locator(".entries a").first().click();
  await reads(panel(page, "about"), /With ten places/);
  await reads(figure(page, "p_loss"), "5.1%");
  assert.equal(await slider(page, "model.servers").count(), 0);
  await button(page, "Show everything").click();
  await slider(page, "model.servers").waitFor();
  assert.deepEqual((await scenarioOf(page)).model, example("finite-room").model);
});

test("each trade's queries find their example among the first three, and each kind of user has a row", async (t) => {
  const page = await open(t);
  await button(page, "Examples").click();
  await eventually(async () => assert.equal(await page.locator("section[aria-label^=For] a").count(), 25));
  assert.deepEqual(Object.keys(readJson("www/site/gallery/keywords.json")), exampleIds.toSorted());
  assert.ok(QUERIES.length >= 40);
  for (const [query, fitting] of QUERIES) {
    await page.getByLabel("Search the examples").fill(query);
    await eventually(async () => {
      const found = await page
        .locator(".topics > .entries a")
        .evaluateAll((all) => all.map(({ hash }) => hash.split("=")[1]));
      assert.ok(
        found.slice(0, 3).some((id) => fitting.includes(id)),
        `${query}: ${found}`,
      );
    }, 3000);
  }
});
