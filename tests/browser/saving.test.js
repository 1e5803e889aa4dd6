// Scenarios that are saved in the browser.

import assert from "node:assert/strict";
import { test } from "node:test";
import { button, eventually, figure, reads, scenarioOf, slider, type, useChromium } from "../support/browser.js";
import { readJson } from "../support/paths.js";
import { downloaded, hostSite, pick } from "../support/site.js";

const open = useChromium();
const names = (page) => page.locator(".saved > li > .action b").allTextContents();

async function save(page, how = "Save as new", name = undefined) {
  await pick(page, "File", "Save in this browser");
  if (name) await page.getByLabel("Name to save it under").fill(name);
  await button(page, how).click();
  const status = page.locator("dialog [role=status]");
  await reads(status, /\w/);
  const said = await status.textContent();
  await page.keyboard.press("Escape");
  return said;
}

test("new models of one title, and one example at three settings, are all kept", async (t) => {
  const page = await open(t, `${(await hostSite(t)).address}lab/`);
  for (const agents of ["12", "15", "18"]) {
    await slider(page, "model.servers").fill(agents);
    await save(page, "Save as new", "Plan");
  }
  for (let count = 0; count < 2; count++) {
    await pick(page, "File", "New model");
    await button(page, "Open this model").click();
    await eventually(async () => assert.equal((await scenarioOf(page)).title, "My customers"));
    await save(page);
  }
  await page.reload();
  await pick(page, "File", "Saved scenarios");
  await eventually(async () =>
    assert.deepEqual(await names(page), ["My customers (2)", "My customers", "Plan (3)", "Plan (2)", "Plan"]),
  );
  await reads(page.locator("dialog"), /browser (may delete this list|has agreed to keep the list)/);
  await button(page, /^Plan \(2\)/).click();
  await reads(figure(page, "service_level"), "94.1%");
});

test("saving over an entry keeps every version, from either of two tabs", async (t) => {
  const site = await hostSite(t);
  const first = await open(t, `${site.address}lab/`);
  assert.match(await save(first), /“How many agents[^”]*” is saved/);
  const second = await first.context().newPage();
  await second.goto(`${site.address}lab/#example=trunk-group`);
  await pick(second, "File", "Saved scenarios");
  await button(second, /^How many agents/).click();
  for (const [page, agents] of [
    [first, "13"],
    [second, "15"],
  ]) {
    await page.bringToFront();
    await slider(page, "model.servers").fill(agents);
    await save(page, /^Save over/);
  }
  await first.bringToFront();
  await first.reload();
  await pick(first, "File", "Saved scenarios");
  await button(first, /^Delete How many agents/).click();
  await button(first, /^Bring back/).click();
  await reads(first.locator(".saved"), /^How many[^?]*\?M\/M\/15 ·.*2 earlier versions M\/M\/13 ·.*M\/M\/14 ·/);
  await first.getByText("2 earlier versions").click();
  await button(first, /^M\/M\/13/).click();
  await reads(figure(first, "service_level"), "79.6%");
});

test("the list goes to another browser in one file, and replaces nothing there", async (t) => {
  const site = await hostSite(t);
  const [here, there] = [await open(t, `${site.address}lab/`), await open(t, `${site.address}lab/#example=weather`)];
  await save(here, "Save as new", "Plan");
  await save(there, "Save as new", "Plan");
  await pick(here, "File", "Saved scenarios");
  const { name, bytes } = await downloaded(here, () => button(here, "Export the list").click());
  await pick(there, "File", "Saved scenarios");
  for (const said of ["1 added.", "0 added; 1 were here already."]) {
    const [chooser] = await Promise.all([there.waitForEvent("filechooser"), button(there, "Import a list").click()]);
    await chooser.setFiles({ name, mimeType: "application/json", buffer: bytes });
    await reads(there.locator("dialog [role=status]"), said);
  }
  assert.deepEqual(await names(there), ["Plan", "Plan"]);
  await button(there, /^Plan M\/M\/14/).click();
  await reads(figure(there, "service_level"), "88.8%");
});

test("where storage is full or forbidden the page says what it could not keep, and works on", async (t) => {
  const site = await hostSite(t);
  const fill = () => {
    for (let size = 1 << 22, index = 0; size >= 1; ) {
      try {
        localStorage.setItem(String(index++), "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  };
  const forbid = () =>
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("Denied", "SecurityError");
      },
    });
  for (const [spoil, reason] of [
    [fill, /“How many agents[^”]*” could not be kept.*storage is full/],
    [forbid, /allows the page no storage/],
  ]) {
    const page = await open(t, `${site.address}lab/`, { prepare: (context) => context.addInitScript(spoil) });
    await pick(page, "File", "Save in this browser");
    if (spoil === fill) await button(page, "Save as new").click();
    await reads(page.locator("dialog .fault"), reason);
    await page.keyboard.press("Escape");
    await type(page, "model.servers", "13");
    await reads(figure(page, "service_level"), "79.6%");
  }
});

test("what earlier versions left in storage opens whole", async (t) => {
  const [site, stored] = [await hostSite(t), readJson("tests/stored/storage.json")];
  const page = await open(t, `${site.address}lab/`);
  await page.evaluate((entries) => void Object.assign(localStorage, entries), stored);
  for (const text of Object.values(stored)) {
    const { scenario, name = scenario.title } = JSON.parse(text);
    await pick(page, "File", "Saved scenarios");
    await button(page, new RegExp(`^${name}`)).click();
    await eventually(async () => assert.deepEqual(await scenarioOf(page), scenario));
  }
});
