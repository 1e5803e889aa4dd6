// Trunk groups and shared channels on the page.

import assert from "node:assert/strict";
import { test } from "node:test";
import { button, eventually, figure, MOVING, reads, type, useChromium, whole } from "../support/browser.js";
import { SLOW } from "../support/paths.js";

const open = useChromium();
const TALL = { viewport: { width: 1440, height: 1700 } };

test("a reserve protects handovers, and Erlang's table prints for any range", SLOW, async (t) => {
  const page = await open(t, whole("guard-channels"), TALL);
  await type(page, "model.classes.1.reserve", "0");
  await reads(figure(page, "p_loss"), "2.4%");
  await page.getByLabel("Trunks from").fill("100");
  await page.keyboard.press("Enter");
  await eventually(async () => assert.equal(await page.getByLabel("to", { exact: true }).inputValue(), "149"));
  await button(page, "print the table").click();
  const rows = page.frameLocator("iframe.sojourn-paper").locator("tbody tr");
  await reads(rows.first(), /^100\s*75\.24/);
  assert.equal(await rows.count(), 50);
});

test("packets collide on the live channel, and the protocol changes by its menu", async (t) => {
  const page = await open(t, whole("aloha"), { ...TALL, ...MOVING });
  await type(page, "model.attempt_rate", "1");
  await page.locator(".use.collided").waitFor();
  await button(page, /Slots/).click();
  await reads(figure(page, "efficiency"), "36.8%");
  await page.getByRole("combobox", { name: "Protocol" }).selectOption("tdma");
  await reads(figure(page, "mean_sojourn"), "12.1");
  await page.locator(".use.collided").waitFor({ state: "detached" });
  await page.locator(".chart text", { hasText: "CSMA/CD" }).waitFor();
});

test("the drift has an unstable point only while repeats are eager", async (t) => {
  const page = await open(t, whole("aloha-backlog"), TALL);
  const unstable = page.locator(".chart text", { hasText: "unstable" }).first();
  await unstable.waitFor();
  await type(page, "model.p_retry", "5%");
  await unstable.waitFor({ state: "detached" });
});
