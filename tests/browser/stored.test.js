// What users stored with any release opens, whole, in this one.

import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually, linkTo, reads, scenarioOf, useChromium } from "../support/browser.js";
import { sojourn } from "../support/cli.js";
import { misses, readJson } from "../support/paths.js";

const open = useChromium();
const [entries, storage] = ["index", "storage"].map((name) => readJson("tests/stored", `${name}.json`));

test("each stored file gives its figures, and its link opens on just that file", async (t) => {
  const page = await open(t);
  await page.locator("[data-metric]").first().waitFor();
  for (const { file, link, expect } of entries) {
    const answer = (verb, ...more) => JSON.parse(sojourn([verb, `tests/stored/${file}`, "--json", ...more]).stdout);
    assert.equal(answer("solve", "--set", "simulation.customers=2e4").error, undefined, file);
    // Some of the stored figures are those of an approximation.
    const solved = answer("solve", "--set", "ask.method=formula");
    assert.deepEqual(misses(solved.error?.code === "needs-simulation" ? answer("simulate") : solved, expect), [], file);
    await page.evaluate((link) => location.assign(link), link);
    await eventually(async () => assert.deepEqual(await scenarioOf(page), readJson("tests/stored", file)));
    await page.waitForFunction(() => {
      const { bench, isUpdatePending } = document.querySelector("sojourn-lab");
      return !isUpdatePending && !bench.answer.isStale && bench.answer.value && !bench.answer.refusal;
    });
    assert.equal(await page.locator(".notice, .fault").count(), 0, file);
  }
});

test("files and storage hold every kind", () => {
  const kinds = readJson("schema/scenario.schema.json").definitions.Model.oneOf.map(
    (kind) => kind.properties.kind.const,
  );
  const inFiles = entries.map(({ file }) => readJson("tests/stored", file));
  for (const scenarios of [inFiles, Object.values(storage).map((entry) => JSON.parse(entry).scenario)])
    assert.deepEqual(new Set(scenarios.map(({ model }) => model.kind)), new Set(kinds));
});

test("a later format gets a message before any of its fields is judged, and is not lost", async (t) => {
  const later = { novelty: true, model: { kind: "teleporter" }, format: 2 };
  assert.match(sojourn(["solve", "-"], later).stderr, /^error: format: .*(later|newer)/);
  const page = await open(t, linkTo(later));
  await reads(page.locator(".fault"), /format.*(later|newer)/);
  assert.deepEqual(JSON.parse(await page.locator("textarea").inputValue()), later);
});
