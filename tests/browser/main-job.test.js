// The single file, from file://, with the network off.

import assert from "node:assert/strict";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import {
  box,
  button,
  eventually,
  figure,
  linkTo,
  MOVING,
  overlappingLabels,
  panel,
  reads,
  scenarioIn,
  scenarioOf,
  slider,
  type,
  useChromium,
  whole,
} from "../support/browser.js";
import { example, inProject, SLOW, some, widened } from "../support/paths.js";

const open = useChromium();

for (const file of ["sojourn.html", "index.html"]) {
  test(`${file}: 14 agents answer 88.8% in time and 13 answer 79.6%; diagram and curve follow`, async (t) => {
    const page = await open(t, pathToFileURL(inProject("dist", file)).href);
    await reads(figure(page, "service_level"), "88.8%");
    await reads(panel(page, "answer"), /Exact Erlang C · the simulation agrees/);
    await reads(panel(page, "diagram"), /14μ/);
    await eventually(async () => assert.ok((await panel(page, "curve").locator(".dots .dot").count()) >= 5));
    const curve = await panel(page, "curve").locator(".line").getAttribute("d");

    await slider(page, "model.servers").fill("13");
    await reads(figure(page, "service_level"), "79.6%");
    await reads(panel(page, "diagram"), /^(?!.*14μ).*13μ/);
    await reads(panel(page, "curve").locator("h2"), "What if the number of agents changes?");
    assert.notEqual(await panel(page, "curve").locator(".line").getAttribute("d"), curve);
    assert.equal(
      (await page.locator("sojourn-lab").evaluate((lab) => lab.report)).metrics.service_level.toFixed(3),
      "0.796",
    );
  });
}

test(
  "with everything shown, an example of a queue draws all its charts, meets its goal, and lights its state",
  SLOW,
  async (t) => {
    for (const id of some(2, [
      "atm-multiplexer",
      "triage",
      "heavy-tail",
      "sleeping-radio",
      "shuttle",
      "phases",
      "diffserv",
    ])) {
      const page = await open(t, `#example=${id}`, { viewport: { width: 1440, height: 1800 } });
      await button(page, "Show everything").click();
      await reads(page.locator("[data-goal]"), /gives/);
      const hasFlows = example(id).model.classes !== undefined;
      // Flows with no common slider for the load also get a chart of who waits as it grows.
      const charts = id === "diffserv" ? 7 : hasFlows ? 6 : 5;
      await eventually(async () => assert.equal(await page.locator("svg.chart").count(), charts, id));
      // The lattice of several flows shows the first two, and is lit only while no other is present.
      if (!hasFlows && id !== "sleeping-radio") await page.locator("[data-panel=diagram] .lit").first().waitFor();
      await page.close();
    }
  },
);

test("the goal finds 15 agents, can be changed, and can be used", async (t) => {
  const page = await open(t);
  await reads(page.locator("[data-goal] strong"), "15 agents");
  await type(page, "goal", "99");
  await reads(page.locator("[data-goal] strong"), "18 agents");
  await page.getByLabel("What to change").selectOption("model.arrivals.rate");
  await reads(page.locator("[data-goal] strong"), /^1\d\d(\.\d)?\/h$/);
  await button(page, "Use it").click();
  await reads(figure(page, "service_level"), "99.0%");
});

test("a drag is one step of undo, and holds the axes still", async (t) => {
  const page = await open(t);
  const ticks = () => page.locator(":is(.curve, .delay, .number) .axes").allTextContents();
  await eventually(async () => assert.equal((await ticks()).length, 3));
  const [before, { x, y, width, height }] = [await ticks(), await slider(page, "model.arrivals.rate").boundingBox()];
  const tail = () => page.locator(".delay .line").getAttribute("d");
  const drawn = await tail();
  await page.mouse.move(x + 0.57 * width, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + 0.72 * width, y + height / 2, { steps: 12 });
  await eventually(async () => assert.notEqual(await tail(), drawn));
  assert.deepEqual(await ticks(), before);
  await page.mouse.up();
  await eventually(async () => assert.notDeepEqual(await ticks(), before));

  const dragged = await box(page, "model.arrivals.rate").inputValue();
  await page.keyboard.press("Control+z");
  await reads(figure(page, "service_level"), "88.8%");
  await button(page, "Redo").click();
  await eventually(async () => assert.equal(await box(page, "model.arrivals.rate").inputValue(), dragged));
});

test("a click on a figure plots it, and the point on the curve can be dragged", async (t) => {
  const page = await open(t);
  await figure(page, "utilization").click();
  await reads(panel(page, "curve"), /↑ Occupancy/);
  const tick = await panel(page, "curve").locator(".axes text", { hasText: /^250$/ }).boundingBox();
  await page.locator("[data-point] .point").hover();
  await page.mouse.down();
  await page.mouse.move(tick.x + tick.width / 2, tick.y - 60, { steps: 5 });
  await page.mouse.up();
  await reads(figure(page, "utilization"), "89.3%");
});

test("the address holds the scenario, and a reload loses nothing", async (t) => {
  const page = await open(t, linkTo({ ...example("support-line"), view: { words: "calls", later: { kept: 1 } } }));
  await type(page, "model.service.mean", "2,5");
  await eventually(() => assert.equal(scenarioIn(page.url()).model.service.mean, "2.5 min"));
  const scenario = await scenarioOf(page);
  assert.deepEqual([scenario.view.version, scenario.view.later], [1, { kept: 1 }]);
  await page.reload();
  await reads(figure(page, "utilization"), "59.5%");
  assert.deepEqual(await scenarioOf(page), scenario);
});

test("Kendall's notation sets up its model, with a waiting room", async (t) => {
  const page = await open(t, whole("first-lecture"));
  await type(page, "notation", "M/M/3/10");
  await page.locator('[data-state="10"]').waitFor();
  const { model } = await scenarioOf(page);
  assert.deepEqual([model.servers, model.waiting_room, model.capacity], [3, 7, undefined]);
});

test("what no formula gives for a lognormal service is simulated, and says so", async (t) => {
  const page = await open(t);
  await page.getByLabel("Distribution of service", { exact: true }).selectOption("lognormal");
  await reads(panel(page, "answer"), /Simulated ± [\d.]+% No exact method covers this system, so it was simulated/);
  await reads(panel(page, "diagram"), /no Markov chain.*14 agents/);
  await reads(page.locator("[data-goal]"), /15 agents.*by simulation/);
});

test("overload is an answer", async (t) => {
  const page = await open(t);
  await type(page, "model.arrivals.rate", "292");
  await reads(page.locator(".sentence"), "The queue grows by 12 calls an hour. It takes 15 agents to keep up.");
  await reads(figure(page, "mean_wait"), "∞");
});

test("a state tells its share and its balance", async (t) => {
  const page = await open(t);
  await page.locator('[data-state="14"]').hover();
  await reads(
    page.locator(".reading"),
    "State 14: 5.0% of the time. Flow out equals flow in: (λ + 14μ)·π₁₄ = λ·π₁₃ + 14μ·π₁₅",
  );
});

test("the live path moves, pauses and steps", async (t) => {
  const page = await open(t, "", MOVING);
  const path = () => page.locator(".live .line").getAttribute("d");
  const first = await path();
  await eventually(async () => assert.notEqual(await path(), first));
  await button(page, "pause").click();
  await page.waitForTimeout(300);
  const paused = await path();
  await page.waitForTimeout(300);
  assert.equal(await path(), paused);
  await button(page, "step").click();
  await eventually(async () => assert.notEqual(await path(), paused));
});

const HUGE = {
  model: {
    kind: "queue",
    arrivals: { dist: "exponential", rate: 99_900 },
    service: { dist: "exponential", rate: 1 },
    servers: 100_000,
    patience: { dist: "exponential", rate: 0.125 },
  },
};

for (const width of [1440, 360]) {
  test(`at ${width} px nothing spills sideways and no label of the diagram overlaps another`, async (t) => {
    for (const link of some(2, [
      "",
      linkTo(HUGE),
      ...[
        "two-flows",
        "weather",
        "repair-shop",
        "variable-service",
        "phases",
        "byte-buffer",
        "atm-multiplexer",
        "gamblers-ruin",
        "two-queues",
        "one-law",
      ].map((id) => whole(id)),
      linkTo({ ...widened("trunk-group"), view: { labels: "numbers" } }),
    ])) {
      const page = await open(t, link, { viewport: { width, height: 800 } });
      await page.locator("[data-state]").first().waitFor();
      assert.deepEqual(await overlappingLabels(page), []);
      const [reach, drawn] = await page
        .locator(".scroller")
        .evaluate((scroller) => [scroller.scrollWidth, scroller.querySelector("svg").clientWidth]);
      assert.ok(reach >= drawn, "Part of the diagram cannot be scrolled to.");
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
      await page.close();
    }
  });
}
