// Expected figures are Erlang C for 10 erlangs, from the reference case "erlang-c-200-calls-14-agents" and its neighbours.

import assert from "node:assert/strict";
import { test } from "node:test";
import jsQR from "jsqr";
import {
  addMore,
  box,
  button,
  eventually,
  figure,
  linkTo,
  panel,
  reads,
  scenarioIn,
  scenarioOf,
  slider,
  type,
  useChromium,
} from "../support/browser.js";
import { example, SLOW } from "../support/paths.js";
import { downloaded, hostSite, pick } from "../support/site.js";

const open = useChromium();
const CLIPBOARD = { permissions: ["clipboard-read", "clipboard-write"] };
const count = (locator, expected) => eventually(async () => assert.equal(await locator.count(), expected));

test("a pin shows its differences and curves, takes a name, copies as a table, and survives a reload", async (t) => {
  const page = await open(t, `${(await hostSite(t)).address}lab/`, CLIPBOARD);
  await button(page, "Pin to compare").click();
  await slider(page, "model.servers").fill("13");
  await reads(page.locator(".tile .pinned"), "−9.3 pts vs A, 88.8%");
  await reads(page.locator(".pin-key"), "A 14 agents");
  await page.getByLabel("Slider on the x axis").selectOption("model.arrivals.rate");
  await count(page.locator(":is(.curve, .delay) .pinned .line"), 2);
  await type(page, "pin-0", "Today");
  await eventually(() => assert.equal(scenarioIn(page.url()).view.pins[0].name, "Today"));
  await page.reload();
  await reads(panel(page, "compare"), /Mean wait \(ASA\)17\.1 s 7\.8 s −9\.3 s/);

  await button(page, "copy table").click();
  await button(page, "copied").waitFor();
  const rows = (await page.evaluate(() => navigator.clipboard.readText())).split("\n");
  for (const row of [
    `${example("support-line").title}\tNow\tA: Today`,
    "Agents\t13\t14",
    "Service level (20 s), %\t79.56\t88.84",
  ])
    assert.ok(rows.includes(row), rows.join("\n"));
  await button(page, "Go back to Today").click();
  await reads(figure(page, "service_level"), "88.8%");
  for (let more = 0; more < 4; more++) await button(page, "Pin to compare").click();
  await reads(page.locator(".notice"), /4 what-ifs are pinned/);
  assert.equal((await scenarioOf(page)).view.pins.length, 4);
});

test(
  "Present fills the screen with large type and the chosen sliders, which keys move and Play plays",
  SLOW,
  async (t) => {
    const page = await open(t, "", { viewport: { width: 1920, height: 1080 } });
    await button(page, "Present").click();
    await page.waitForFunction(() => document.fullscreenElement);
    await count(page.locator("input[type=range]"), 3);
    assert.ok((await figure(page, "service_level").boundingBox()).height > 60);
    await button(page, "Show").click();
    await page.getByRole("checkbox", { name: "mean handle time" }).uncheck();
    await page.locator("h1").click();
    await count(page.locator("input[type=range]"), 2);
    await page.keyboard.press("ArrowDown");
    await page.keyboard.press("ArrowLeft");
    await reads(figure(page, "service_level"), "79.6%");
    await page.keyboard.press("Space");
    await eventually(async () => assert.ok(Number(await box(page, "model.servers").inputValue()) > 15));
    await button(page, "Pause").click();
    await page.waitForTimeout(200);
    const rested = await box(page, "model.servers").inputValue();
    await page.waitForTimeout(700);
    assert.equal(await box(page, "model.servers").inputValue(), rested);
    await page.keyboard.press("Escape");
    await button(page, "Examples").waitFor();
  },
);

test("What matters most ranks the inputs by their effect on the chosen figure", async (t) => {
  const page = await open(t);
  await figure(page, "utilization").click();
  await reads(
    panel(page, "sensitivity"),
    /for occupancy.*180\/h → 64\.3% 220\/h → 78\.6%.*Agents 13 → 76\.9% 15 → 66\.7%/,
  );
  await figure(page, "service_level").click();
  await reads(
    panel(page, "sensitivity"),
    /for service level \(20 s\).*Mean handle time.*Arrival rate.*Agents 13 → 79\.6%/,
  );
});

test(
  "a second slider makes a family, or a heat map whose contour parts the settings that meet the goal",
  SLOW,
  async (t) => {
    const page = await open(t);
    await page.getByLabel("Second slider").selectOption("model.servers");
    await eventually(async () =>
      assert.deepEqual((await panel(page, "curve").locator(".name").allTextContents()).sort(), [
        "12",
        "13",
        "14",
        "15",
        "16",
      ]),
    );
    await button(page, "heat map").click();
    await page.locator("[data-contour]").waitFor({ state: "attached" });
    const rows = (await downloaded(page, () => pick(panel(page, "curve"), "export", "Data as CSV"))).text
      .split("\r\n")
      .slice(1)
      .map((row) => row.split(","));
    const near200 = rows.filter(([rate]) => rate > 198 && rate < 203.5);
    const fewest = (column) =>
      Math.min(...near200.filter((row) => row[column] === "true").map((row) => Number(row[1])));
    assert.equal(fewest(5), 15);
    assert.ok([10, 11].includes(fewest(4)));
    await slider(page, "model.servers").fill("13");
    await reads(panel(page, "curve").locator("h2"), "Mean wait (ASA), by arrival rate and agents");
  },
);

test(
  "prices give a total cost and its cheapest point; a goal shows its margin and both neighbours",
  SLOW,
  async (t) => {
    const page = await open(t);
    await reads(
      page.locator("[data-goal]"),
      /14 gives 88\.8%, 15 gives 94\.1%, 16 gives 97\.1%\. 15 agents: 4\.1 points to spare/,
    );
    await addMore(page, "Costs");
    await type(page, "parameters.waiting_price", "50");
    // The reference case "cheapest-staff": 13 agents cost 437.5 at these prices.
    await reads(page.locator("[data-goal]"), /13 agents.*13 gives 438\/h/);
    await page.getByLabel("Slider on the x axis").selectOption("model.servers");
    await reads(panel(page, "curve"), /Total cost \(per h\).*lowest at 13/);
    await button(page, "Remove: Costs").click();
    await reads(page.locator("[data-goal] strong"), "15 agents");
  },
);

test("anyone can define a figure and plot it", async (t) => {
  const page = await open(t);
  await addMore(page, "Custom metric");
  await page.getByLabel("Name of the metric").fill("idle agents");
  await page.getByLabel("Expression", { exact: true }).fill("model.servers - metrics.ofered_load");
  await button(page, "Add and plot").click();
  await reads(page.getByRole("alert"), /Did you mean "metrics.offered_load"/);
  await page.getByLabel("Expression", { exact: true }).fill("model.servers - ");
  await page.getByLabel("Insert an input or a result").selectOption("metrics.offered_load");
  await button(page, "Add and plot").click();
  await reads(page.locator('[data-metric="figures.idle_agents"]'), "4");
  await reads(panel(page, "curve"), /↑ Idle agents/);
});

test("Share copies the link and shows it as a QR code where it fits", async (t) => {
  const { address } = await hostSite(t);
  const page = await open(t, `${address}lab/#example=repair-shop`, CLIPBOARD);
  await button(page, "Share").click();
  await reads(page.locator("dialog"), /The link is copied/);
  const link = await page.evaluate(() => navigator.clipboard.readText());
  assert.deepEqual(scenarioIn(link), example("repair-shop"));
  const pixels = await page.evaluate(
    async (picture) => {
      const canvas = new OffscreenCanvas(600, 600).getContext("2d");
      canvas.drawImage(
        await createImageBitmap(new Blob([Uint8Array.from(atob(picture), (letter) => letter.charCodeAt(0))])),
        0,
        0,
        600,
        600,
      );
      return canvas.getImageData(0, 0, 600, 600).data;
    },
    (await page.locator(".qr").screenshot()).toString("base64"),
  );
  assert.equal(jsQR(pixels, 600, 600).data, link);

  const noise = Array.from({ length: 2000 }, (_, index) => Math.sin(index)).join();
  const long = await open(t, `${address}lab/${linkTo({ ...example("repair-shop"), description: noise })}`, CLIPBOARD);
  await button(long, "Share").click();
  await reads(long.locator("dialog"), /too long for a QR code/);
});

test("Present keeps its sliders, plays after a pin, names a hidden error, fits two panels and hands the focus back", async (t) => {
  const scenario = example("support-line");
  scenario.view.curve = { over: "ask.within", figure: "metrics.service_level" };
  scenario.view.present = { show: ["curve", "diagram"] };
  const page = await open(t, linkTo(scenario), { viewport: { width: 1280, height: 800 } });
  await type(page, "goal", "most");
  await button(page, "Present").click();
  await reads(page.getByRole("alert"), /“most” was refused/);
  await button(page, "Discard it").click();
  const sliders = page.locator("input[type=range]");
  await count(sliders, 4);
  await page.keyboard.press("ArrowUp");
  await button(page, "Pin to compare").click();
  await page.keyboard.press("Space");
  await button(page, "Pause").click();
  assert.deepEqual([await sliders.count(), (await scenarioOf(page)).view.pins.length], [4, 1]);
  await eventually(async () => {
    for (const name of ["curve", "diagram"]) {
      const { y, height } = await panel(page, name).boundingBox();
      assert.ok(y + height <= 800, `${name} ends at ${y + height}`);
    }
  });
  await page.keyboard.press("Escape");
  await page.locator("[data-presents]:focus").waitFor();
});

test("on a phone the gallery's search box has room, and the notation's error covers nothing", async (t) => {
  const page = await open(t, "", { viewport: { width: 360, height: 800 } });
  await type(page, "notation", "M/Q/3");
  const [error, tools] = [await page.getByRole("alert").boundingBox(), await button(page, "Examples").boundingBox()];
  assert.ok(error.y + error.height <= tools.y || error.y >= tools.y + tools.height);
  await button(page, "Examples").click();
  assert.ok((await page.locator(".finding .box").boundingBox()).width > 250);
});
