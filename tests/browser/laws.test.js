// Laws beyond the exponential, and slotted queues, as a user meets them.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  addMore,
  button,
  eventually,
  figure,
  panel,
  reads,
  scenarioOf,
  slider,
  type,
  useChromium,
  whole,
} from "../support/browser.js";
import { SLOW } from "../support/paths.js";

const open = useChromium();
const report = (page) => page.locator("sojourn-lab").evaluate((lab) => lab.report);

test("a law is picked by its shape, and one slider makes it more variable", async (t) => {
  const page = await open(t, whole("first-lecture"));
  const before = await eventually(async () => (await report(page)).metrics.mean_wait);
  await button(page, "Distribution of service: choose by shape").click();
  const shapes = () =>
    page.locator(".gallery path:not(.floor)").evaluateAll((paths) => paths.map((path) => path.getAttribute("d")));
  await eventually(async () => assert.equal(new Set(await shapes()).size, 18));
  await button(page, "gamma").click();
  await slider(page, "model.service.variability").waitFor();
  await type(page, "model.service.variability", "3");
  await eventually(async () => assert.ok(Math.abs((await report(page)).metrics.mean_wait / before - 5) < 1e-8));
  await reads(panel(page, "diagram"), /Embedded chain.*a₃/);
});

test("burstiness keeps the rate, and the exponential model is one click away", SLOW, async (t) => {
  const page = await open(t, whole("first-lecture"));
  const before = await eventually(async () => (await report(page)).metrics);
  await addMore(page, "Burstiness");
  await type(page, "model.arrivals.burstiness", "20");
  await eventually(async () => {
    const { arrival_rate, mean_wait } = (await report(page)).metrics;
    assert.ok(Math.abs(arrival_rate / before.arrival_rate - 1) < 1e-12 && mean_wait > 8 * before.mean_wait);
  });
  await page.locator('[data-state="1;2"]').hover();
  await reads(page.locator(".reading"), /\(μ \+ σ₂₁\)·π\(1;2\) = σ₁₂·π\(1;1\) \+ μ·π\(2;2\)/);
  await button(page, "overlay the exponential model").click();
  await reads(panel(page, "compare"), /IPP\/M\/1\s*M\/M\/1/);
  assert.equal(await page.getByLabel("Name of pin 1").inputValue(), "exponential model");
  await page.locator(".card.delay .pinned").first().waitFor();
  await button(page, "hide the exponential model").click();
  assert.equal((await scenarioOf(page)).view.pins, undefined);
});

test("a logarithmic axis follows the tail further", async (t) => {
  const page = await open(t, whole("fixed-service"));
  await button(page, "table: How long customers wait").click();
  const last = async () => Number.parseFloat(await page.locator(".card.delay tbody th").last().textContent());
  const near = await eventually(last);
  await button(page, "log: How long customers wait").click();
  await eventually(async () => assert.ok((await last()) > 2 * near));
});

test("Mirtchev and Goleva's tables come out on the page", SLOW, async (t) => {
  const page = await open(t, whole("byte-buffer"));
  const four = (number) => Number(number.toPrecision(4));
  // Their figures 3 and 4 at k = 200: the load, the packet length, the loss and equation 15.
  for (const [load, length, loss, time] of [
    [0.8, 3, 1.721e-19, 6],
    [0.9, 5, 3.832e-6, 20.99],
    [1, 10, 0.02259, 97.43],
    [1.2, 5, 0.1667, 157.5],
  ]) {
    await type(page, "parameters.load", String(load));
    await type(page, "parameters.packet_bytes", String(length));
    await eventually(async () => {
      const { p_loss, mean_unit_sojourn_offered } = (await report(page)).metrics;
      assert.deepEqual([p_loss, mean_unit_sojourn_offered].map(four), [loss, time]);
    });
  }
  await reads(figure(page, "p_loss"), "16.7%");
  await button(page, "show the steps").click();
  await reads(panel(page, "working"), /Mean delay per unit offered\s*157\.5/);
  // Their figure 2, at a load of 0.95 with k = 100 and m = 5: P₂₀ is 0.01637, and P₁₀₁ is 4.425e-4.
  await type(page, "parameters.load", "0.95");
  await type(page, "parameters.places", "100");
  await button(page, "table: How many units are present").click();
  await reads(page.locator(".card.number tbody tr").nth(20), /^20\s*1\.637/);
  await reads(page.locator(".card.number tbody tr").nth(101), /^101\s*0\.0442[45]/);
});
