// Values as people type them into the page's boxes, and the words in which it answers.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  addMore,
  box,
  button,
  eventually,
  figure,
  linkTo,
  panel,
  reads,
  type,
  useChromium,
  whole,
} from "../support/browser.js";
import { example } from "../support/paths.js";

const open = useChromium();

async function takes(page, entries) {
  for (const [key, text, written] of entries) {
    await type(page, key, text);
    await eventually(async () => assert.equal(await box(page, key).inputValue(), written, text));
  }
  assert.equal(await page.getByRole("alert").count(), 0);
}

test("boxes take what people type, and write it back plainly", async (t) => {
  const page = await open(t);
  await addMore(page, "Abandonment");
  await addMore(page, "Costs");
  const [rate, time] = ["model.arrivals.rate", "model.service.mean"];
  await takes(page, [
    [time, "2 hrs", "2 h"],
    [time, "1 week", "1 week"],
    [time, "00:04:30", "4.5 min"],
    [time, "3 minutes", "3 min"],
    ["model.patience.mean", "3,5 min", "3.5 min"],
    ["model.patience.mean", "4 min 30 s", "4.5 min"],
    [rate, "5 rps", "5/s"],
    [rate, "800 req/s", "800/s"],
    [rate, "5 Hz", "5/s"],
    [rate, "340 calls an hour", "340/h"],
    [rate, "12 Erl", "240/h"],
    ["ask.quantiles.0", "p99", "99%"],
    ["parameters.server_price", "$25", "$25/h"],
    ["parameters.server_price", "25 €/h", "25 €/h"],
  ]);
  await takes(await open(t, whole("router-buffer")), [
    ["parameters.link_speed", "10 Mbps", "10 Mbit/s"],
    ["parameters.mean_packet", "64 KiB", "64 KiB"],
  ]);
});

test("what reads two ways is refused with both readings, and no message begins with a path", async (t) => {
  const page = await open(t);
  for (const [text, cause] of [
    ["3m", /3 min .* 3 ms/],
    ["4:30", /4 min 30 s.*4 h 30 min/],
    ["10 Mbps", /^Expected a time, but found a data rate\.$/],
  ]) {
    await type(page, "model.service.mean", text);
    await reads(page.getByRole("alert"), cause);
  }
  const { model } = example("support-line");
  const other = await open(t, linkTo({ model: { ...model, retry_delay: { dist: "Constant", mean: "1 min" } } }));
  await reads(other.locator(".warning"), /^“Retry delay” has no effect/);
  await button(other, "Edit as JSON").click();
  await other
    .locator("textarea")
    .fill(JSON.stringify({ model: { ...model, service: { dist: "M", mean: "3 parsecs" } } }));
  await reads(other.getByRole("alert"), /^Service time, mean: .* model\.service\.mean$/);
});

test("Add offers a token bucket for patients only under More", async (t) => {
  const page = await open(t, linkTo({ model: example("support-line").model, view: { words: "patients" } }));
  await button(page, "+ Second triage class").waitFor();
  assert.equal(await button(page, "+ Token bucket").count(), 0);
  await addMore(page, "Token bucket");
  await box(page, "model.tokens.depth").waitFor();
});

test("a schedule is told in times of day and days of the week", async (t) => {
  const factors = Array.from({ length: 168 }, (_, hour) => (hour === 21 ? 1.3 : 0.5));
  const model = { ...example("support-line").model, schedule: { step: "1 h", arrival_factors: factors } };
  const page = await open(t, linkTo({ model }));
  await reads(panel(page, "answer"), /It is worst on Monday, 21:00–22:00/);
  await type(page, "model.schedule.start", "saturday 6 am");
  await reads(panel(page, "answer"), /It is worst on Sunday, 03:00–04:00/);
  await figure(page, "mean_wait").waitFor();
});
