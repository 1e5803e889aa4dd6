// Schedules and storms on the page, and the part of the core that the site loads late.

import assert from "node:assert/strict";
import { test } from "node:test";
import { button, drag, eventually, scenarioOf, useChromium, whole } from "../support/browser.js";
import { SLOW } from "../support/paths.js";

const open = useChromium();
const staffOf = async (page) => (await scenarioOf(page)).model.schedule.servers;
const levelOf = (page) => page.locator("sojourn-lab").evaluate((lab) => lab.report?.metrics.service_level);

test("a stroke across the staff's bars raises the service level, and is one step of undo", async (t) => {
  const page = await open(t, whole("lunch-hour"));
  const bars = page.locator('[data-bars="model.schedule.servers"]');
  await page.locator(".chart text", { hasText: "steady state" }).waitFor();
  const [before, level, { x, y, width, height }] = [await staffOf(page), await levelOf(page), await bars.boundingBox()];
  await drag(page, [x + 0.42 * width, y + 0.3 * height], [x + 0.66 * width, y + 0.3 * height]);
  const after = await staffOf(page);
  assert.deepEqual([after.slice(0, 4), after.slice(9)], [before.slice(0, 4), before.slice(9)]);
  assert.ok(
    [5, 6, 7].every((interval) => after[interval] >= 15),
    String(after),
  );
  await eventually(async () => assert.ok((await levelOf(page)) > level + 0.1));
  await button(page, "Undo").click();
  assert.deepEqual(await staffOf(page), before);

  await bars.focus();
  for (const key of ["Home", "ArrowRight", "ArrowUp"]) await page.keyboard.press(key);
  assert.deepEqual(await staffOf(page), before.with(1, before[1] + 1));
});

test("a storm is told in words, with goodput beside throughput", SLOW, async (t) => {
  const page = await open(t, whole("retry-storm"));
  await page.locator(".warning", { hasText: "goodput" }).first().waitFor();
  for (const name of ["goodput", "throughput"])
    await page.locator(".timeline text.name", { hasText: name }).first().waitFor();
  await page.locator(".timeline text", { hasText: "confidence band" }).waitFor();
});
