// Several flows and gates, as a user meets them.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  addMore,
  button,
  eventually,
  figure,
  linkTo,
  MOVING,
  panel,
  reads,
  scenarioOf,
  type,
  useChromium,
  whole,
} from "../support/browser.js";
import { SLOW, widened } from "../support/paths.js";

const open = useChromium();
const ofFlow = (page, index, name) => page.locator(`[data-metric="classes.${index}.metrics.${name}"]`);
const colourOf = (locator) => locator.first().evaluate((part) => getComputedStyle(part).color);

test("a flow is added, named and raised, and keeps its colour throughout", SLOW, async (t) => {
  const page = await open(t, whole("first-lecture"), { viewport: { width: 1440, height: 2000 } });
  await addMore(page, "Second class");
  // Cobham at a load of 0.4 each: 0.8/0.6, and that over 0.2.
  await reads(ofFlow(page, 0, "mean_wait"), "1.33");
  await reads(ofFlow(page, 1, "mean_wait"), "6.7");
  await type(page, "flow-1", "<b>bulk</b>");
  const row = page.locator(".flows tbody th", { hasText: "<b>bulk</b>" });
  const colour = await colourOf(row);
  await button(page, "Move up: <b>bulk</b>").click();
  await reads(page.locator(".sentence"), /1\.33 time units for <b>bulk<\/b> and 6\.7/);
  for (const place of [
    row,
    panel(page, "curve").locator(".name", { hasText: "bulk" }),
    page.locator(".scene .name", { hasText: "bulk" }),
    page.locator('[data-from="0,0"]'),
  ])
    await eventually(async () => assert.equal(await colourOf(place), colour));
  assert.notEqual(await colourOf(page.locator(".flows tbody th", { hasText: "urgent" })), colour);
  await reads(page.locator(".remark"), /do not slow down as TCP does/);

  await type(page, "load", "1.5");
  await reads(
    page.locator(".sentence"),
    /queue of urgent grows without end, while the mean wait of <b>bulk<\/b> is 4 /,
  );
});

test("two disciplines stand side by side, and the rival follows the sliders", async (t) => {
  const page = await open(t, whole("triage"));
  await page.getByLabel("Discipline to compare with").selectOption("fifo");
  await reads(panel(page, "compare").locator("tr", { hasText: "Discipline" }), /strict priority\s*FCFS/);
  await type(page, "model.servers", "5");
  // Erlang C for 3.4 erlangs on 5 is 0.3467, and 30 min of that over 1.6 is 6.5 min.
  await reads(panel(page, "compare").locator("tr", { hasText: "critical: mean wait" }), /2\.26 min\s*6\.5 min/);
  await eventually(async () => assert.equal(await panel(page, "curve").locator(".pinned.flow .line").count(), 3));
});

test("a heat map zooms into its states, by pointer and by keyboard", SLOW, async (t) => {
  const scenario = widened("two-flows");
  for (const flow of scenario.model.classes) flow.capacity = 20;
  const page = await open(t, linkTo(scenario), { viewport: { width: 1440, height: 1400 } });
  await page.locator('[data-state="0,0"]').waitFor();
  await page.locator('[data-state="12;10;cell"]').click();
  await page.locator('[data-state="12,10;2"]').hover();
  await reads(page.locator(".reading"), /\(λ₁ \+ λ₂ \+ 0\.75μ₂ \+ 0\.25μ₂\)·π\(12,10;2\)/);
  await page.locator(".zoomable").press("ArrowRight");
  await page.locator('[data-state="16,10;2"]').waitFor();
  assert.deepEqual((await scenarioOf(page)).view.zoom, [13, 5]);
});

test("a policer is sized in bit/s, and the live view shows its level and its drops", SLOW, async (t) => {
  const page = await open(t, whole("policer"), { ...MOVING, viewport: { width: 1440, height: 1600 } });
  await type(page, "model.tokens.depth", "5");
  // The reference case policer-steady-rate.
  await reads(figure(page, "p_loss"), "6.4%");
  await type(page, "parameters.traffic", "20 Mbit/s");
  await page.getByLabel("Speed", { exact: true }).selectOption("fast");
  const seen = { levels: new Set(), drops: new Set() };
  await eventually(async () => {
    seen.levels.add(await page.locator(".gauge .level").getAttribute("width"));
    seen.drops.add((await page.locator("[data-drops]").textContent()).match(/\d+/)[0]);
    assert.ok(seen.levels.size > 3 && seen.drops.size > 3);
  });
});

test("while a large chain is solved the simulation answers, and the exact figure replaces it", async (t) => {
  const classes = [1, 2, 4, 8].map((weight) => ({ arrivals: { dist: "exponential", rate: 0.2375 }, weight }));
  const model = {
    kind: "queue",
    discipline: "wrq-plus",
    capacity: 20,
    service: { dist: "exponential", mean: 1 },
    classes,
  };
  const prepare = (context) =>
    context.addInitScript(() => {
      window.methods = [];
      addEventListener(
        "report",
        ({ detail }) => detail && window.methods.push([detail.method.name, detail.method.states]),
      );
    });
  const page = await open(t, linkTo({ model, view: { show: ["answer"] } }), { prepare });
  await reads(page.locator(".badge"), "Exact");
  assert.deepEqual(await page.evaluate(() => window.methods), [
    ["simulation", undefined],
    ["class-chain", 35_421],
  ]);
});
