import assert from "node:assert/strict";
import { test } from "node:test";
import { box, button, eventually, figure, linkTo, reads, slider, type, useChromium } from "../support/browser.js";
import { example, some } from "../support/paths.js";

const open = useChromium();
const opacity = (page) => page.locator(".figures").evaluate((figures) => Number(getComputedStyle(figures).opacity));

test("a bad entry stays in its box with its reason, while the last answer stays, dimmed", async (t) => {
  const page = await open(t);
  for (const [path, typed, reason, good] of [
    ["model.arrivals.rate", "-5/h", /A rate must be above 0/, "200/h"],
    ["model.servers", "1e12", /past the limit of 1e7/, "=2*7"],
    ["model.service.mean", "3 parsecs", /not a unit/, "180 s"],
    ["notation", "M/Q/1", /not a distribution here/, "M/M/14"],
  ]) {
    await type(page, path, typed);
    await reads(page.getByRole("alert"), reason);
    await page.locator("h1").click();
    assert.equal(await box(page, path).inputValue(), typed);
    await reads(figure(page, "service_level"), "88.8%");
    assert.ok((await opacity(page)) < 1);
    await type(page, path, good);
    await eventually(async () => assert.equal(await opacity(page), 1));
  }
});

test("broken JSON and a misspelt field stay in the editor, even over a reload", async (t) => {
  const page = await open(t);
  await button(page, "Edit as JSON").click();
  const editor = page.locator("textarea");
  const text = await editor.inputValue();
  for (const [typed, reason] of [
    [text.slice(0, -1), /The JSON is broken at line \d+/],
    [text.replace('"servers"', '"srevers"'), /Did you mean "servers"\? model\.srevers/],
  ]) {
    await editor.fill(typed);
    await reads(page.getByRole("alert"), reason);
    await eventually(async () => assert.equal(await page.evaluate(() => history.state?.draft), typed));
    await page.reload();
    await reads(page.getByRole("alert"), reason);
    assert.equal(await editor.inputValue(), typed);
  }
  await editor.fill(text.replace('"servers": 14', '"servers": 13'));
  await reads(figure(page, "service_level"), "79.6%");
  await slider(page, "model.servers").fill("15");
  await eventually(async () => assert.match(await editor.inputValue(), /"servers": 15/));
});

test("a link that cannot be opened says why, stays in the address, and leaves a working page", async (t) => {
  for (const [link, reason] of some(3, [
    [linkTo(example("trunk-group")).slice(0, -20), /damaged/],
    [linkTo(" ".repeat(200e6)), /more than 8 MB/],
    [linkTo({ model: { kind: "queue" } }), /refused; it is in the editor/],
    ["#s=%%%", /damaged/],
    ["#example=nowhere", /no example called “nowhere”/],
  ])) {
    const page = await open(t, link);
    await reads(page.locator(".notice"), reason);
    await reads(page.locator(".check"), "the simulation agrees");
    assert.ok(page.url().endsWith(link));
    await page.close();
  }
});

test("a view of the wrong shape breaks nothing", async (t) => {
  for (const junk of some(2, [{ a: null }, [[]], 7, "x"])) {
    const view = Object.fromEntries(
      [
        "words",
        "curve",
        "ranges",
        "goal",
        "log",
        "labels",
        "pins",
        "version",
        "zoom",
        "colours",
        "places",
        "station",
        "flow",
      ].map((key) => [key, junk]),
    );
    const page = await open(t, linkTo({ ...example("support-line"), view }));
    await slider(page, "model.servers").fill("13");
    await reads(figure(page, "service_level"), "79.6%");
    await page.close();
  }
});

test("a link that asks for very much waits for a click, and can be stopped", async (t) => {
  const { model } = example("support-line");
  const service = { dist: "deterministic", mean: "3 min" };
  const page = await open(
    t,
    linkTo({ model: { ...model, service, patience: service }, simulation: { customers: 2e9 } }),
  );
  await button(page.locator("[data-panel=answer]"), "Go on").click();
  await page.locator("[data-panel=answer] progress").waitFor();
  await button(page, "Stop").click();
  await page.locator("[data-panel=answer] progress").waitFor({ state: "detached" });
  await page.getByText("Stopped.").waitFor();
});

test("a bad entry stops greying the answer when its part is removed", async (t) => {
  const page = await open(t);
  await type(page, "ask.within", "soon");
  await eventually(async () => assert.ok((await opacity(page)) < 1));
  await button(page, "Remove: Service level").click();
  await eventually(async () => assert.equal(await opacity(page), 1));
});
