// Whatever shows a value, it is the one that the command line gives.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  addMore,
  button,
  centreOf,
  eventually,
  figure,
  linkTo,
  panel,
  reads,
  scenarioOf,
  slider,
  useChromium,
} from "../support/browser.js";
import { sojourn } from "../support/cli.js";
import { at, example, widened } from "../support/paths.js";
import { downloaded } from "../support/site.js";

const open = useChromium();
const CLIPBOARD = { permissions: ["clipboard-read", "clipboard-write"] };
const exponential = (rate) => ({ dist: "exponential", rate });
const lognormal = (mean, cv) => ({ dist: "lognormal", mean, cv });
const settled = (page) =>
  eventually(async () => assert.equal(await page.locator(".badge.provisional, progress").count(), 0), 60_000);

/** A model, how its answer is known, and a goal on one of its headline metrics. */
const KINDS = {
  queue: [
    { kind: "queue", arrivals: exponential(3), service: lognormal(1, 0.7), servers: 4 },
    "simulated",
    { vary: "model.servers", until: "metrics.mean_wait", at_most: 0.2 },
  ],
  network: [
    {
      kind: "network",
      arrivals: exponential(1),
      stations: [
        { name: "a", service: lognormal(1, 0.5), servers: 2 },
        { name: "b", service: { dist: "deterministic", mean: 0.4 } },
      ],
    },
    "simulated",
    { vary: "model.stations.0.servers", until: "metrics.mean_sojourn", at_most: 1.6 },
  ],
  loss: [
    { kind: "loss", servers: 10, offered_load: 8, peakedness: 2 },
    "simulated",
    { vary: "model.servers", until: "metrics.p_loss", at_most: 0.12 },
  ],
  access: [
    {
      kind: "access",
      protocol: "dcf",
      stations: 9,
      window: 16,
      doublings: 3,
      slot: 0.02,
      success_time: 1.2,
      collision_time: 1.1,
    },
    "simulated",
    { vary: "model.stations", until: "metrics.p_collision", at_most: 0.26, find: "largest" },
  ],
  slotted: [
    { kind: "slotted", arrivals: { dist: "poisson", mean: 0.8 }, capacity: 4 },
    "exact",
    { vary: "model.capacity", until: "metrics.p_loss", at_most: 0.01 },
  ],
  chain: [
    {
      kind: "chain",
      states: ["up", "down"],
      transitions: [
        { from: "up", to: "down", rate: 1 },
        { from: "down", to: "up", rate: "=repair" },
      ],
      rewards: { downtime: { when: ["down"] } },
    },
    "exact",
    { vary: "parameters.repair", until: "metrics.downtime", at_most: 0.13 },
    { repair: 4 },
  ],
  process: [
    { kind: "process", law: lognormal(2, 0.5) },
    "exact",
    { vary: "model.law.mean", until: "metrics.mean", at_most: 1.7, find: "largest" },
  ],
  envelope: [
    { kind: "envelope", burst: 10, rate: 1, stations: [{ rate: 4, latency: 1 }] },
    "bound",
    { vary: "model.burst", until: "metrics.max_delay", at_most: 4.1, find: "largest" },
  ],
};

/** That the first number in a text is the value, to the digits that it has. */
function assertShows(text, value, where) {
  const [, digits, decimals = ""] = text.match(/(\d+(?:\.(\d+))?)/);
  assert.ok(Math.abs(Number(digits) - value) <= 0.501 * 10 ** -decimals.length, `${where}: ${text} is not ${value}`);
}

for (const [kind, [model, accuracy, goal, parameters]] of Object.entries(KINDS)) {
  test(`${kind}: tile, goal, chart, pin, copied table and command line give one value`, async (t) => {
    const view = {
      goal,
      curve: { over: goal.vary, figure: goal.until },
      show: ["answer", "controls", "curve", "compare"],
    };
    const page = await open(t, linkTo({ parameters, model, view }), CLIPBOARD);
    await button(page, "Use it").click();
    await button(page, "In use").waitFor({ timeout: 60_000 });
    await button(page, "Pin to compare").click();
    const scenario = await scenarioOf(page);
    const report = JSON.parse(sojourn(["solve", "-", "--json"], scenario).stdout);
    assert.equal(report.method.accuracy, accuracy);

    const tile = page.locator(".tile", { has: page.locator(`[data-metric="${goal.until}"]`) });
    await reads(tile.locator(".pinned"), "same as A");
    await settled(page);
    const [label, shown] = await Promise.all([".label", ".value"].map((part) => tile.locator(part).textContent()));
    const scale = shown.endsWith("%") ? 100 : 1;
    const [value, halfWidth] = [goal.until, `half_widths.${goal.until}`].map((path) => scale * (at(report, path) ?? 0));
    const setting = at(scenario, goal.vary);
    assertShows(shown, value, "tile");
    assertShows((await page.locator("[data-goal] .detail").textContent()).split(`${setting} gives`)[1], value, "goal");
    assertShows(
      await panel(page, "compare").locator("tr", { hasText: label }).locator("td").nth(1).textContent(),
      value,
      "pin",
    );

    await button(page, "copy table").click();
    await button(page, "copied").waitFor();
    const rows = (await page.evaluate(() => navigator.clipboard.readText())).split("\n").map((row) => row.split("\t"));
    const [, ...copied] = rows.find(([name]) => name.startsWith(label));
    assertShows(copied[0], value, "copied table");
    if (accuracy !== "exact") assert.equal(copied[2], accuracy);
    if (halfWidth) assertShows(copied[1], halfWidth, "copied half-width");

    await panel(page, "curve")
      .getByRole("button", { name: /^export/ })
      .click();
    const { text } = await downloaded(page, () => page.getByText("Data as CSV").click());
    const point = text
      .split("\r\n")
      .map((row) => row.split(",").map(Number))
      .find(([x]) => x === setting);
    assert.ok(Math.abs(point[1] - value) < 1e-9 * value, `chart: ${point} is not ${value}`);
    if (halfWidth) assert.ok(Math.abs(point[2] - halfWidth) < 1e-9 * halfWidth);
  });
}

test("a drag is provisional, its end brings the full run, and the approximation stands beside it", async (t) => {
  const line = widened("support-line");
  const page = await open(t, linkTo({ ...line, model: { ...line.model, service: lognormal("3 min", 0.5) } }));
  await reads(page.locator(".provenance .badge"), /^Simulated/);
  const [x, y] = await centreOf(slider(page, "model.arrivals.rate"));
  await page.mouse.move(x, y);
  await page.mouse.down();
  let step = 0;
  await eventually(async () => {
    await page.mouse.move(x - 10 - (step++ % 20), y);
    assert.match(await page.locator(".provenance .badge").textContent(), /^Provisional/);
  });
  await page.mouse.up();
  await reads(page.locator(".provenance .badge"), /^Simulated/);
  await reads(page.locator("[data-approximations]"), /Allen and Cunneen: mean wait .* \(.* (low|high)\)/);

  await button(page, "Answer by approximation").click();
  await reads(page.locator(".tile", { has: figure(page, "mean_wait") }).locator(".below"), "approximate");
  assert.equal((await scenarioOf(page)).ask.method, "formula");
  await button(page, "Give the best answer").click();
  await reads(page.locator("[data-approximations]"), /Allen and Cunneen/);
});

test("the chart of costs is lowest where the goal says", async (t) => {
  const { model, ...line } = example("support-line");
  const busy = {
    ...model,
    arrivals: exponential("340/h"),
    service: { dist: "exponential", mean: "4.5 min" },
    servers: 60,
  };
  const page = await open(t, linkTo({ ...line, model: busy }));
  await addMore(page, "Costs");
  await reads(page.locator("[data-goal] strong"), "31 agents");
  await panel(page, "curve").getByText("lowest at 31").waitFor();
});
