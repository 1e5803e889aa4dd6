// What users stored with any release opens, whole, in this one.

import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually, scenarioOf, useChromium } from "../support/browser.js";
import { sojourn } from "../support/cli.js";
import { misses, readJson } from "../support/paths.js";

const open = useChromium();

for (const { file, link, expect } of readJson("tests/stored/index.json")) {
  test(`stored: ${file}`, async (t) => {
    assert.deepEqual(misses(JSON.parse(sojourn(["solve", `tests/stored/${file}`, "--json"]).stdout), expect), []);
    const page = await open(t, link);
    await eventually(async () => assert.deepEqual(await scenarioOf(page), readJson("tests/stored", file)));
    await page.locator("[data-metric]").first().waitFor();
    assert.equal(await page.locator(".notice, .fault").count(), 0);
  });
}
