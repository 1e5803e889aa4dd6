// Drawing a chain, and watching a law or stream.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  box,
  button,
  centreOf,
  drag,
  eventually,
  figure,
  linkTo,
  MOVING,
  panel,
  reads,
  scenarioOf,
  slider,
  type,
  useChromium,
  whole,
} from "../support/browser.js";
import { example, exampleIds, SLOW, some } from "../support/paths.js";

const open = useChromium();

const state = (page, name) => page.locator(`[data-state="${name}"]`);
const share = (page, index) => page.locator(`[data-metric="stationary.${index}"]`);

/** A new arrow leaves its rate ready to be typed over. */
async function typeRate(page, index, rate) {
  await page.locator(`[data-box="drawing-rate-${index}"]:focus`).waitFor();
  await page.keyboard.type(rate);
  await page.keyboard.press("Enter");
}

test("a three-state chain is drawn with the pointer, and has the right stationary law", async (t) => {
  const page = await open(t, "#example=own-chain");
  const [x, y] = await centreOf(state(page, "A"));
  await page.mouse.dblclick(x + 180, y - 40);
  await state(page, "B").waitFor();
  await page.mouse.dblclick(x - 160, y + 60);
  for (const [index, [from, to, rate]] of [
    ["A", "B", "1"],
    ["B", "C", "2μ"],
    ["C", "A", "4"],
  ].entries()) {
    await drag(page, await centreOf(state(page, from)), await centreOf(state(page, to)));
    await typeRate(page, index, rate);
  }
  // In a ring each share is in proportion to the mean stay: 1, 1/2 and 1/4.
  for (const [index, text] of ["57.1%", "28.6%", "14.3%"].entries()) await reads(share(page, index), text);
  await reads(page.locator(".check"), "the simulation agrees");
  assert.ok(Math.abs((await centreOf(state(page, "A")))[0] - x) < 5, "The drawing moved under the hand.");

  await slider(page, "parameters.μ").waitFor();
  await type(page, "parameters.μ", "2");
  await reads(share(page, 0), "66.7%");
  await drag(page, await centreOf(state(page, "A")), [x, y + 70]);
  await eventually(async () => assert.ok((await centreOf(state(page, "A")))[1] > y + 60));
  await button(page, "Undo").click();
  await reads(share(page, 0), "66.7%");
});

test("a chain is drawn by keyboard alone", SLOW, async (t) => {
  const page = await open(t, "#example=own-chain");
  await button(page, "+ state").press("Enter");
  await state(page, "B").waitFor();
  await page.getByLabel("Add a transition").selectOption("A");
  await typeRate(page, 0, "3");
  await page.locator(".scroller").press("ArrowRight");
  await page.keyboard.press("Enter");
  await page.locator('[data-box="drawing-name"]:focus').waitFor();
  await page.keyboard.type("idle");
  await page.keyboard.press("Enter");
  await state(page, "idle").waitFor();
  await page.getByLabel("Add a transition").selectOption("B");
  await typeRate(page, 1, "1");
  await reads(share(page, 0), "75.0%");
  await page.locator(".scroller").press("ArrowRight");
  await page.keyboard.press("Shift+ArrowDown");
  await eventually(async () => assert.equal((await scenarioOf(page)).view.places.idle[1], 2));
  await page.keyboard.press("Delete");
  await reads(share(page, 0), "100%");
});

test("a finger draws an arrow", async (t) => {
  const scenario = { model: { kind: "chain", states: ["A", "B"], transitions: [{ from: "B", to: "A", rate: 3 }] } };
  const page = await open(t, linkTo(scenario), { hasTouch: true, viewport: { width: 390, height: 1200 } });
  const [from, to] = [await centreOf(state(page, "A")), await centreOf(state(page, "B"))];
  const device = await page.context().newCDPSession(page);
  const touch = (kind, ...points) =>
    device.send("Input.dispatchTouchEvent", { type: kind, touchPoints: points.map(([x, y]) => ({ x, y })) });
  await touch("touchStart", from);
  await touch("touchMove", [from[0] + 30, from[1]]);
  await touch("touchMove", to);
  await touch("touchEnd");
  await reads(share(page, 0), "75.0%");
});

test("matrix and drawing are one chain, and a pasted matrix replaces both", async (t) => {
  const page = await open(t, whole("weather"));
  await button(page, "matrix").click();
  await type(page, "drawing-0-2", "0.1");
  await page.locator('[data-from="sunny"][data-to="rainy"]').first().waitFor({ state: "attached" });
  await reads(page.locator(".follows"), "0.6");
  await type(page, "drawing-0-2", "0.9");
  await reads(page.locator(".fault"), /sunny.*sum to 1\.2/);
  assert.equal(await box(page, "drawing-0-2").inputValue(), "0.9");
  await page.getByLabel("A matrix to read").evaluate((field) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", "\t<b>dry</b>\twet\n<b>dry</b>\t0,9\t0,1\nwet\t0,5\t0,5\n");
    field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  });
  await reads(share(page, 0), "83.3%");
  await reads(state(page, "<b>dry</b>"), /<b>dry<\/b>/);
  assert.equal(await page.locator(".fault").count(), 0);
});

test("the token walks, and its shares settle onto the exact ones", SLOW, async (t) => {
  const page = await open(t, whole("weather"), MOVING);
  await page.locator(".token.lit").waitFor();
  await page.getByLabel("Speed").selectOption("fast");
  await eventually(async () =>
    assert.ok(Number(await page.locator("[data-walked]").getAttribute("data-walked")) > 3000),
  );
  await button(page, "table: live path").click();
  const [exact, found] = (await panel(page, "live").locator("tbody tr").first().locator("td").allTextContents()).map(
    Number.parseFloat,
  );
  assert.ok(exact === 52 && found !== 52 && Math.abs(found - 52) < 5, `${found}`);
});

test("Edit this chain keeps a model's figures, and gives its symbols sliders", async (t) => {
  const page = await open(t, whole("first-lecture"));
  await type(page, "notation", "M/M/1/3");
  await state(page, "4").waitFor({ state: "detached" });
  await button(page, "Edit this chain").click();
  // (0.8 + 2·0.64 + 3·0.512)/2.952.
  await reads(figure(page, "mean_present"), "1.22");
  await type(page, "parameters.μ", "0.8");
  await reads(figure(page, "mean_present"), "1.5");
});

test("every example of a chain or a process answers in every panel", SLOW, async (t) => {
  const ids = exampleIds.filter((id) => ["chain", "process"].includes(example(id).model.kind));
  assert.ok(ids.length >= 8);
  for (const id of some(3, ["weather", "gamblers-ruin", "bursty-stream", ...ids.filter((id) => id !== "power-tail")])) {
    const page = await open(t, whole(id), { viewport: { width: 1440, height: 2200 } });
    await reads(page.locator(".check"), "the simulation agrees");
    await eventually(async () =>
      assert.equal(await page.locator(".plot:has(svg)").count(), await page.locator(".plot").count(), id),
    );
    assert.equal(await page.locator(".refusal, .fault, .notice").count(), 0, id);
    await page.close();
  }
});

test("a stream's strip shows its arrivals beside a Poisson stream's", async (t) => {
  const page = await open(t, whole("bursty-stream"));
  const variability = async (row) => {
    const times = [...(await page.locator(`.strip.${row} path`).getAttribute("d")).matchAll(/M([\d.]+)/g)].map(
      (match) => Number(match[1]),
    );
    const gaps = times.slice(1).map((time, index) => time - times[index]);
    const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
    return mean(gaps.map((gap) => gap ** 2)) / mean(gaps) ** 2 - 1;
  };
  await eventually(async () => assert.ok((await variability("simulated")) > 2 && (await variability("pinned")) < 1.6));
});
