// <sojourn-lab> in a host page.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { button, eventually, figure, MOVING, reads, slider, useChromium } from "../support/browser.js";
import { example, exampleIds, inProject, SLOW } from "../support/paths.js";
import { hostPage, hostSite } from "../support/site.js";
import { assertKept } from "../support/surface.js";

const open = useChromium();
const SCRIPT = '<script src="lab/sojourn-embed.js"></script>';

async function course(t, body, options, files = {}) {
  const site = await hostSite(t, { "index.html": hostPage(body), ...files });
  return open(t, site.address, { ...MOVING, ...options });
}

test("the scenario comes from a child, src, example or the property, whenever that is set", async (t) => {
  const [trunks, lecture] = ["trunk-group", "first-lecture"].map((id) => JSON.stringify(example(id)));
  const page = await course(
    t,
    `<sojourn-lab id="early" show="answer"></sojourn-lab><script>early.scenario = ${lecture}</script>${SCRIPT}${SCRIPT}
    <sojourn-lab id="child" show="answer"><script type="application/json">${trunks}</script></sojourn-lab>
    <sojourn-lab id="file" show="answer" src="trunks.json"></sojourn-lab>
    <sojourn-lab id="named" show="answer" example="repair-shop"></sojourn-lab>
    <sojourn-lab id="foreign" show="" src="https://elsewhere.invalid/a.json"></sojourn-lab>`,
    {},
    { "trunks.json": trunks },
  );
  for (const [id, words] of [
    ["early", /mean wait is 4 time/],
    ["child", /4\.0% of calls/],
    ["file", /4\.0% of calls/],
    ["named", /12 machines/],
  ]) {
    await reads(page.locator(`#${id} .sentence`), words);
  }
  await reads(page.locator("#foreign .notice"), /fetches nothing from other sites/);
  await page.locator("#named").evaluate((lab) => lab.setAttribute("example", "support-line"));
  await reads(page.locator("#named .sentence"), /88\.8%/);

  const heard = (type, scenario) =>
    page.locator("#named").evaluate(
      (lab, [type, scenario]) =>
        new Promise((done) => {
          lab.addEventListener(type, ({ detail }) =>
            done({ detail, drawn: lab.shadowRoot.querySelector(".sentence").textContent }),
          );
          lab.scenario = scenario;
        }),
      [type, scenario],
    );
  const { detail, drawn } = await heard("report", JSON.parse(lecture));
  assert.ok(Math.abs(detail.metrics.mean_wait - 4) < 1e-9 && drawn.includes("mean wait is 4"));
  assert.equal((await heard("refusal", { model: { kind: "queue" } })).detail.path, "model.arrivals");
});

test("show and sliders choose what is offered, ahead of the scenario's view", async (t) => {
  const scenario = {
    ...example("support-line"),
    view: { show: ["controls", "diagram"], sliders: ["model.service.mean"] },
  };
  const page = await course(
    t,
    `${SCRIPT}<sojourn-lab><script type="application/json">${JSON.stringify(scenario)}</script></sojourn-lab>`,
  );
  const offers = (expected) =>
    eventually(async () =>
      assert.deepEqual(
        await page
          .locator("[data-panel], [data-path]")
          .evaluateAll((all) => all.map(({ dataset }) => dataset.panel ?? dataset.path)),
        expected,
      ),
    );
  await offers(["controls", "model.service.mean", "diagram"]);
  await page.locator("sojourn-lab").evaluate((lab) => {
    lab.setAttribute("show", "answer controls curve");
    lab.setAttribute("sliders", "model.servers");
  });
  await offers(["answer", "controls", "model.servers", "curve"]);
  await reads(page.locator("[data-panel=curve] h2"), /number of servers/);
  await slider(page, "model.servers").fill("13");
  await reads(figure(page, "service_level"), "79.6%");
  await button(page, "Start over").click();
  await reads(figure(page, "service_level"), "88.8%");
});

/** Runs in the page. Counts compilations, living workers, jobs sent, and frames asked for. */
function spy() {
  const counts = { compiled: 0, workers: 0, jobs: 0, timers: 0 };
  const [{ compile }, RealWorker, realTimeout] = [WebAssembly, Worker, setTimeout];
  const counting = (name, change, act) =>
    function (...args) {
      counts[name] += change;
      return act.apply(this, args);
    };
  WebAssembly.compile = counting("compiled", 1, compile);
  window.setTimeout = counting("timers", 1, realTimeout);
  window.Worker = class extends RealWorker {
    born = counts.workers++;
    terminate = counting("workers", -1, RealWorker.prototype.terminate);
    postMessage = counting("jobs", 1, RealWorker.prototype.postMessage);
  };
  window.counts = counts;
}

test("twenty share one module and a few workers; those off screen rest; removed ones are freed", SLOW, async (t) => {
  const page = await course(
    t,
    `${SCRIPT}${"<sojourn-lab></sojourn-lab>".repeat(20)}<div style="height: 3000px"></div>`,
    { prepare: (context) => context.addInitScript(spy) },
  );
  const labs = page.locator("sojourn-lab");
  const answered = () => labs.evaluateAll((all) => all.map((lab) => Boolean(lab.report)));
  await reads(labs.first().locator(".check"), /agrees/);
  assert.ok((await answered()).slice(3).every((has) => !has));
  await labs.last().scrollIntoViewIfNeeded();
  await reads(labs.last().locator(".check"), /agrees/);
  const { compiled, workers } = await page.evaluate(() => window.counts);
  assert.ok(compiled === 1 && workers >= 1 && workers <= 8);

  const staysStill = () =>
    eventually(async () => {
      const before = await page.evaluate(() => window.counts);
      await page.waitForTimeout(500);
      assert.deepEqual(await page.evaluate(() => window.counts), before);
    });
  await page.evaluate(() => scrollTo(0, 1e6));
  await staysStill();
  await page.evaluate(() => scrollTo(0, 0));
  await page.waitForTimeout(300);
  await page.evaluate(() => {
    window.gone = [...document.querySelectorAll("sojourn-lab")].map((lab) => new WeakRef(lab));
    document.body.replaceChildren();
  });
  await staysStill();
  assert.equal(await page.evaluate(() => window.counts.workers), 0);
});

test("a removed lab is collected, and a moved one works on", SLOW, async (t) => {
  const page = await course(t, SCRIPT);
  await page.evaluate(async () => {
    const answered = (lab) => new Promise((done) => lab.addEventListener("report", done, { once: true }));
    const [kept, removed] = [0, 1].map(() => document.createElement("sojourn-lab"));
    for (const lab of [kept, removed]) {
      document.body.prepend(lab);
      await answered(lab);
    }
    await new Promise((done) => setTimeout(done, 500));
    removed.remove();
    document.body.append(kept);
    window.removed = new WeakRef(removed);
  });
  await slider(page, "model.servers").fill("13");
  await reads(figure(page, "service_level"), "79.6%");
  await page.locator(".live .line").waitFor();
  await eventually(async () => {
    await page.requestGC();
    assert.equal(await page.evaluate(() => window.removed.deref() === undefined), true);
  });
});

test("no style gets in or out but the theme, and the host's address, keys and storage are left alone", async (t) => {
  const style =
    "* { color: red !important; font: italic 40px/3 cursive !important; letter-spacing: 9px; text-transform: uppercase; direction: rtl } sojourn-lab { --sojourn-calculated: rgb(0, 128, 0); --ink: red }";
  const page = await course(t, `<style>${style}</style><button>Host</button>${SCRIPT}<sojourn-lab></sojourn-lab>`);
  const looks = (selector, ...names) =>
    page
      .locator(selector)
      .first()
      .evaluate((part, names) => names.map((name) => getComputedStyle(part)[name]), names);
  assert.deepEqual(
    await looks(".entry .label", "fontSize", "fontStyle", "letterSpacing", "textTransform", "direction"),
    ["14px", "normal", "normal", "none", "ltr"],
  );
  assert.deepEqual(
    [await looks(".sentence", "color"), await looks(".curve .line", "stroke")],
    [["rgb(26, 32, 48)"], ["rgb(0, 128, 0)"]],
  );
  assert.deepEqual(await looks("body > button", "borderRadius"), ["0px"]);

  const address = page.url();
  await slider(page, "model.servers").fill("13");
  await page.locator("body > button").press("Control+z");
  await page.waitForTimeout(400);
  await reads(figure(page, "service_level"), "79.6%");
  const traces = await page.evaluate(() => [
    document.title,
    localStorage.length,
    history.state,
    document.styleSheets.length + document.adoptedStyleSheets.length,
  ]);
  assert.deepEqual([page.url(), ...traces], [address, "Course", 0, null, 1]);
});

test("the element's surface is kept", async (t) => {
  const pinned = { ...example("support-line"), view: { pins: [{ model: example("support-line").model }] } };
  const page = await course(
    t,
    `${SCRIPT}<sojourn-lab><script type="application/json">${JSON.stringify(pinned)}</script></sojourn-lab>`,
  );
  await page.locator("[data-state]").first().waitFor();
  const names = await page.locator("sojourn-lab").evaluate((lab) => [
    ...lab.constructor.observedAttributes.map((name) => `attribute ${name}`),
    ...["scenario", "report"].filter((name) => lab[name]).map((name) => `property ${name}`),
    ...[...lab.shadowRoot.querySelectorAll("[data-panel]")].map((panel) => `panel ${panel.dataset.panel}`),
    ...["input[type=range][data-path]", "[data-metric]", "[data-state]"]
      .filter((mark) => lab.shadowRoot.querySelector(mark))
      .map((mark) => `mark ${mark}`),
    ...lab.constructor.styles
      .join()
      .match(/--sojourn-[a-z-]+/g)
      .map((name) => `theme ${name}`),
  ]);
  assertKept("element", [...names, ...exampleIds.map((id) => `example ${id}`)]);
});

test("the element's snippets in the docs work as they are printed", async (t) => {
  const manual = readFileSync(inProject("docs/reference/embedding.md"), "utf8");
  const snippets = [...manual.matchAll(/```html\n((?:<script.*\n)?<sojourn-lab.*)\n```/g)].map((found) => found[1]);
  const site = await hostSite(t, { "lab/week.html": hostPage(snippets.join("")) });
  const page = await open(t, `${site.address}lab/week.html`, { viewport: { width: 1200, height: 2400 } });
  await reads(figure(page, "service_level"), "88.8%");
  await page.locator("sojourn-lab[predict]").getByRole("textbox", { name: /guess/i }).waitFor();
});
