// Building a network, and looking into one.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  box,
  button,
  centreOf,
  drag,
  eventually,
  figure,
  MOVING,
  panel,
  reads,
  scenarioOf,
  type,
  useChromium,
  whole,
} from "../support/browser.js";
import { SLOW } from "../support/paths.js";

const open = useChromium();
const station = (page, name) => page.locator(`.network [data-state="${name}"]`);
const server = (page, name) => centreOf(station(page, name).locator(".shade"));

test("a two-station network with feedback is built by pointer, and has the right delay", SLOW, async (t) => {
  const page = await open(t, "#example=own-network", { viewport: { width: 1440, height: 1300 } });
  const [x, y] = await server(page, "A");
  await page.mouse.dblclick(x + 90, y + 75);
  await drag(page, await server(page, "A"), await server(page, "B"));
  await reads(figure(page, "mean_sojourn"), "2");
  await drag(page, await server(page, "B"), await server(page, "A"));
  await page.locator('[data-box="drawing-rate-1"]:focus').waitFor();
  await page.keyboard.type("20%\n");
  // Each is visited 1.25 times, so each has a load of 0.625 and holds 5/3.
  await reads(figure(page, "mean_sojourn"), "3.33");
  await reads(page.locator('.network .edge[data-from="B"][data-to="A"] text'), "20%: 0.25");
  await reads(page.locator(".check"), "the simulation agrees");
  await type(page, "model.stations.1.service.mean", "0.6");
  await reads(station(page, "B"), /75%.*bottleneck/);
  await reads(page.locator('[data-metric="stations.1.metrics.mean_in_system"]'), "3");
  await type(page, "drawing-rate-1", "1");
  await reads(page.getByRole("alert"), /Nobody who reaches "A" and "B" can ever leave/);
  assert.equal(await box(page, "drawing-rate-1").inputValue(), "1");
});

test("a network is built by keyboard alone, and a station's name stays text", SLOW, async (t) => {
  const page = await open(t, "#example=own-network");
  await button(page, "+ station").press("Enter");
  await type(page, "drawing-name", "<img src=x>");
  await station(page, "<img src=x>").waitFor();
  await page.getByLabel("Station to edit").selectOption("A");
  await page.getByLabel("Add a route").selectOption("<img src=x>");
  await eventually(async () => assert.deepEqual((await scenarioOf(page)).model.route, ["A", "<img src=x>"]));
  await reads(page.locator(".card.spent svg"), /<img src=x>/);
  assert.equal(await page.locator("img").count(), 0);
});

test("a click on a station shows its own figures and chain, and customers move along the routes", async (t) => {
  const page = await open(t, whole("blocking-line"), { ...MOVING, viewport: { width: 360, height: 800 } });
  await station(page, "weld").click();
  await reads(page.locator(".card.station"), /At weld, per visit.*Utilization\s*65\.0%.*Machines blocked/);
  await page.locator('.card.station [data-state="3"]').waitFor();
  await panel(page, "live").scrollIntoViewIfNeeded();
  const places = new Set();
  await eventually(async () => {
    for (const dot of await page.locator(".traveller").evaluateAll((dots) => dots.map((dot) => dot.getAttribute("cx"))))
      places.add(dot);
    assert.ok(places.size > 20);
  });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
});

test("an envelope shows its curves with both gaps", async (t) => {
  const page = await open(t, whole("worst-case"));
  await reads(page.locator(".badge"), "Bound");
  // 0.3 + (12500·0.2 + 9000)/4500 + 0.3 ms of latency, and 6000 at 4500 a millisecond.
  await reads(figure(page, "max_delay"), "4.49 ms");
  await reads(page.locator(".card.envelope svg"), /arrivals.*service.*delay 4\.49 ms.*backlog 9156/);
});
