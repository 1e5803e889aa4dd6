// The page inside other pages: sandboxes, policies, messages, slides and the Embed dialog's outputs.

import assert from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { strFromU8, unzipSync } from "fflate";
import { button, eventually, figure, MOVING, reads, slider, useChromium } from "../support/browser.js";
import { example, inProject } from "../support/paths.js";
import { downloaded, hostPage, hostSite } from "../support/site.js";

const open = useChromium();
const single = readFileSync(inProject("dist/sojourn.html"), "utf8");
const frame = (attributes) => `<iframe ${attributes} width="1300" height="1000"></iframe>`;
const quoted = (text) => `"${text.replaceAll("&", "&amp;").replaceAll('"', "&quot;")}"`;
const srcdoc = `srcdoc=${quoted(single)}`;
const policy = (text) => `<meta http-equiv="Content-Security-Policy" content="${text}">`;
const ELEMENT = '<script src="lab/sojourn-embed.js"></script><sojourn-lab></sojourn-lab>';
const STRICT = "script-src 'self' 'unsafe-inline'";
const tolerated = /Content Security Policy/;

async function doesTheJob(within) {
  await reads(within.locator(".check"), "the simulation agrees");
  await slider(within, "model.servers").fill("13");
  await reads(figure(within, "service_level"), "79.6%");
  await reads(within.locator("[data-panel=curve] h2"), /number of agents/);
}

for (const [context, body, head, workers] of [
  ["a plain frame", frame('src="lab/#embed"')],
  ["a sandbox with its origin", frame('src="lab/" sandbox="allow-scripts allow-same-origin"')],
  ["a sandbox with scripts alone", frame('src="lab/" sandbox="allow-scripts"')],
  ["srcdoc", frame(srcdoc)],
  ["a frame by address under a host's strict policy", frame('src="lab/"'), policy(STRICT)],
  ["a policy that allows wasm and no workers", ELEMENT, policy(`${STRICT} 'wasm-unsafe-eval'`), false],
  [
    "a policy that forbids all else",
    ELEMENT,
    policy("default-src 'none'; img-src data:; script-src 'self' 'wasm-unsafe-eval'; worker-src blob:"),
    true,
  ],
  ["a policy that allows both", ELEMENT, policy(`${STRICT} 'wasm-unsafe-eval'; worker-src blob:`), true],
]) {
  test(`it works in ${context}`, async (t) => {
    const site = await hostSite(t, { "index.html": hostPage(body, head) });
    const page = await open(t, site.address, workers === false ? { tolerated } : {});
    await doesTheJob(body === ELEMENT ? page : page.frameLocator("iframe"));
    if (workers !== undefined) assert.equal(page.workers().length > 0, workers);
  });
}

test("where wasm is forbidden it names the setting", async (t) => {
  const site = await hostSite(t, {
    "element.html": hostPage(ELEMENT, policy(STRICT)),
    "srcdoc.html": hostPage(frame(srcdoc), policy(STRICT)),
  });
  await reads(
    (await open(t, `${site.address}element.html`, { tolerated })).getByRole("alert"),
    /Content-Security-Policy.*'wasm-unsafe-eval'/,
  );
  await reads(
    (await open(t, `${site.address}srcdoc.html`, { tolerated })).frameLocator("iframe").getByRole("alert"),
    /'wasm-unsafe-eval'/,
  );
  const without = await open(t, "", { prepare: (context) => context.addInitScript(() => delete window.WebAssembly) });
  await reads(without.getByRole("alert"), /turned off.*Lockdown Mode/);
});

test("the documented host script resizes the frame, sets the scenario and hears reports; a sibling is not heard", async (t) => {
  const [, script] = readFileSync(inProject("docs/reference/embedding.md"), "utf8").match(/```js\n(.*?)```/s);
  const body = `<iframe id="lab" src="lab/#embed" width="1300" height="300"></iframe><iframe id="sibling" srcdoc=""></iframe>
    <script>const scenario = ${JSON.stringify(example("first-lecture"))}; const heard = []; const show = (report) => heard.push(report); ${script}</script>`;
  const page = await open(t, (await hostSite(t, { "index.html": hostPage(body) })).address);
  const lab = page.frameLocator("#lab");
  await eventually(async () => assert.equal(Math.round(await page.evaluate("heard.at(-1).metrics.mean_wait")), 4));
  const heights = async () => [
    (await lab.locator("sojourn-lab").boundingBox()).height,
    await page.locator("#lab").evaluate((inner) => inner.clientHeight),
  ];
  const fits = () =>
    eventually(async () => {
      const [content, room] = await heights();
      assert.ok(room > 800 && Math.abs(room - content) <= 1);
      return room;
    });
  const tall = await fits();
  await page.evaluate(
    'lab.contentWindow.postMessage({ type: "sojourn:set-scenario", scenario: { ...scenario, view: { show: ["answer"] } } }, "*")',
  );
  await eventually(async () => assert.ok((await heights())[1] < tall / 3));

  const other = JSON.stringify({ type: "sojourn:set-scenario", scenario: example("trunk-group") });
  await page.evaluate(`sibling.contentWindow.eval('parent.frames[0].postMessage(${other.replaceAll("'", "")}, "*")')`);
  await page.waitForTimeout(500);
  await reads(lab.locator(".sentence"), /mean wait is 4/);
  const refusal = await page.evaluate(`new Promise((done) => {
    addEventListener("message", ({ data }) => data.type === "sojourn:refusal" && done(data.error));
    lab.contentWindow.postMessage({ type: "sojourn:set-scenario", scenario: { modle: 1 } }, "*");
  })`);
  assert.deepEqual([refusal.code, refusal.path], ["invalid", "modle"]);
});

test("in reveal.js it pauses when its slide is left, and goes on when it returns", async (t) => {
  const slides = `<div class="reveal"><div class="slides"><section>${frame('src="lab/#example=support-line&embed"')}</section><section>Next</section></div></div>
    <script src="reveal/reveal.js"></script><script>Reveal.initialize({ width: 1400, height: 1100, transition: "fade" })</script>`;
  const site = await hostSite(t, {
    "index.html": hostPage(slides, '<link rel="stylesheet" href="reveal/reveal.css">'),
  });
  cpSync(inProject("node_modules/reveal.js/dist"), join(site.folder, "reveal"), { recursive: true });
  const page = await open(t, site.address, MOVING);
  const path = () => page.frameLocator("iframe").locator(".live .line").getAttribute("d");
  const isMoving = (expected) =>
    eventually(async () => {
      const before = await path();
      await page.waitForTimeout(400);
      assert.equal(before !== (await path()), expected);
    });
  await isMoving(true);
  // A fading slide stays in view, so only the deck's message can stop the lab.
  await page.evaluate("Reveal.next()");
  await isMoving(false);
  await page.evaluate("Reveal.prev()");
  await isMoving(true);
});

test("the Embed dialog's snippets and files give students the chosen panels, slider and range", async (t) => {
  const site = await hostSite(t);
  const page = await open(t, `${site.address}lab/`, { permissions: ["clipboard-read", "clipboard-write"] });
  await button(page, "Embed").click();
  const dialog = page.locator("dialog");
  await dialog.getByRole("checkbox", { name: "State diagram" }).check();
  await dialog.getByRole("checkbox", { name: "arrival rate" }).uncheck();
  await dialog.getByRole("checkbox", { name: "agents" }).check();
  const setEnd = async (label, text) => {
    await dialog.getByLabel(label).fill(text);
    await dialog.getByLabel(label).press("Enter");
  };
  await setEnd("Lowest agents", "15");
  await reads(dialog.getByRole("alert"), /with 14 between the ends/);
  await setEnd("Lowest agents", "11");
  await setEnd("Highest agents", "20");

  const isAsChosen = async (within) => {
    await eventually(async () => {
      const parts = await within
        .locator("[data-panel], [data-path]")
        .evaluateAll((all) => all.map(({ dataset, min, max }) => dataset.panel ?? `${dataset.path} ${min} ${max}`));
      assert.deepEqual(parts, ["answer", "controls", "model.servers 11 20", "diagram", "curve"]);
    });
    await reads(figure(within, "service_level"), "88.8%");
    assert.equal(await within.locator(".masthead").count(), 0);
  };
  await isAsChosen(dialog.locator(".preview"));
  const copied = async () => {
    await button(dialog, "Copy snippet").click();
    await reads(dialog.locator(".choosing [role=status]"), "Copied.");
    return page.evaluate(() => navigator.clipboard.readText());
  };
  site.write("iframe.html", hostPage(await copied()));
  await dialog.getByRole("radio", { name: "element" }).check();
  await eventually(async () => assert.match(await dialog.getByLabel("Snippet").inputValue(), /<sojourn-lab>/));
  site.write("element.html", hostPage(await copied()));
  site.write("one.html", (await downloaded(page, () => button(dialog, "One HTML file").click())).bytes);

  const files = unzipSync((await downloaded(page, () => button(dialog, "SCORM 1.2 zip").click())).bytes);
  const [version, start] = await page.evaluate((text) => {
    const manifest = new DOMParser().parseFromString(text, "application/xml");
    return [
      manifest.querySelector("schemaversion").textContent,
      manifest.querySelector("resource").getAttribute("href"),
    ];
  }, strFromU8(files["imsmanifest.xml"]));
  assert.equal(version, "1.2");
  site.write(`sco/${start}`, files[start]);
  const platform = `<script>calls = []; API = new Proxy({}, { get: (_, name) => (...args) => (calls.push([name, ...args].join(" ").trim()), "true") })</script>`;
  site.write("scorm.html", hostPage(platform + frame(`src="sco/${start}"`)));

  for (const [name, isFramed] of [["iframe", true], ["element"], ["one"], ["scorm", true]]) {
    await page.goto(`${site.address}${name}.html`);
    await isAsChosen(isFramed ? page.frameLocator("iframe") : page);
  }
  await page.locator("iframe").evaluate((inner) => inner.remove());
  assert.deepEqual(await page.evaluate("calls"), [
    "LMSInitialize",
    "LMSGetValue cmi.core.lesson_status",
    "LMSSetValue cmi.core.lesson_status completed",
    "LMSCommit",
    "LMSFinish",
  ]);
});
