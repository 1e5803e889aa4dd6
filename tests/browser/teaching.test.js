// The working, a guess before the answer, help in place, and the three questions.

import assert from "node:assert/strict";
import { test } from "node:test";
import { unzipSync } from "fflate";
import {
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
import { downloaded, hostPage, hostSite, pick } from "../support/site.js";

const open = useChromium();

test("the working is typeset, follows a slider, and copies as LaTeX", async (t) => {
  const site = await hostSite(t);
  const page = await open(t, `${site.address}lab/`, { permissions: ["clipboard-read", "clipboard-write"] });
  await button(page, "show the steps").click();
  const wait = page.locator('[data-step="metrics.mean_wait"]');
  await reads(wait, /^Mean wait \(ASA\) 7.8 s W=LqA=0.435330.055556=7.8359 Little's law.$/);
  assert.ok(
    await wait
      .locator("mfrac")
      .first()
      .evaluate((fraction) => fraction.clientHeight > 25),
  );
  await slider(page, "model.servers").fill("13");
  await reads(page.locator('[data-step="metrics.service_level"] .figure'), "79.6%");
  await button(page, "copy as LaTeX").click();
  await eventually(async () =>
    assert.match(
      await page.evaluate(() => navigator.clipboard.readText()),
      /\\rho =\\frac\{a\}\{c\} =\\frac\{10\}\{13\} =0.76923/,
    ),
  );
});

test("a state's name in the working stays text", async (t) => {
  const name = "<img src=x>";
  const transitions = [
    { from: name, to: "b", rate: 1 },
    { from: "b", to: name, rate: 2 },
  ];
  const page = await open(
    t,
    linkTo({ model: { kind: "chain", states: [name, "b"], transitions }, view: { show: ["working"] } }),
  );
  await reads(page.locator(".sum mtext"), name);
  assert.equal(await page.locator("img").count(), 0);
});

test("an embed hides its results until a guess is typed, and then shows both", async (t) => {
  const body = `<script src="lab/sojourn-embed.js"></script><sojourn-lab example="support-line" predict="metrics.mean_wait"></sojourn-lab>`;
  const page = await open(t, `${(await hostSite(t, { "course.html": hostPage(body) })).address}course.html`);
  await reads(panel(page, "prediction"), /^Predict first: Mean wait \(ASA\) Given: M\/M\/14\. s Show the answer$/);
  assert.equal(await page.locator("[data-metric], svg.chart, [data-state], [data-goal]").count(), 0);
  const guess = async (text) => {
    await page.getByLabel("Your guess").fill(text);
    await page.keyboard.press("Enter");
  };
  await guess("soon");
  await page.getByRole("alert").waitFor();
  await guess("1 min");
  await reads(panel(page, "prediction"), /you guessed 60 s, and it is 7.8 s\. That is too high by a factor of 7.7\./);
  await reads(figure(page, "mean_wait"), "7.8 s");
  await slider(page, "model.servers").fill("13");
  await reads(panel(page, "prediction"), /was for other settings/);
  await button(page, "Guess again").click();
  await guess("17");
  await reads(panel(page, "prediction"), /and it is 17.1 s\. That is within 5%/);
});

test("the embed's dialog sets the figure to predict, and one that is missing hides nothing", SLOW, async (t) => {
  const page = await open(t);
  await reads(figure(page, "mean_wait"), "7.8 s");
  await button(page, "Embed").click();
  await page.getByLabel("Metric to predict").selectOption("metrics.p_wait");
  await eventually(async () =>
    assert.equal(scenarioIn(await page.getByLabel("Snippet").inputValue()).view.predict, "metrics.p_wait"),
  );
  await reads(panel(page, "prediction"), /Calls that wait/);
  const vain = await open(t, linkTo({ ...example("support-line"), view: { predict: "metrics.nothing" } }));
  await reads(figure(vain, "mean_wait"), "7.8 s");
});

test("fields and figures explain themselves on hover, focus and tap", async (t) => {
  const page = await open(t, "", { hasTouch: true, viewport: { width: 360, height: 740 } });
  const tip = page.getByRole("tooltip");
  await figure(page, "mean_wait").tap();
  await reads(tip, /wait.*Click to plot it/i);
  const { x, width } = await tip.boundingBox();
  assert.ok(x >= 0 && x + width <= 360);
  await box(page, "model.servers").focus();
  await reads(tip, /serve/i);
  await page.keyboard.press("Escape");
  await tip.waitFor({ state: "detached" });
  await page.locator(".badge").hover();
  await reads(tip, /^Right for this model/);
});

test("three questions lead to a model, whichever answers are given", SLOW, async (t) => {
  const page = await open(t);
  await pick(page, "File", "New model");
  await page.getByLabel("What arrives", { exact: true }).selectOption("calls");
  for (const answer of await page.getByRole("radio").all()) {
    await answer.check();
    assert.deepEqual(await page.locator("dialog .fault").allTextContents(), []);
  }
  for (const answer of ["Poisson:", "Exponential:", "They are blocked"]) await page.getByLabel(answer).check();
  await type(page.locator("dialog"), "model.servers", "18");
  await button(page, "Open this model").click();
  // Erlang's B for 10 erlangs on 18.
  await reads(figure(page, "p_loss"), "0.71%");
  assert.equal((await scenarioOf(page)).view.words, "calls");
});

test("under Predict first the frame has room for the results, and SCORM completes only after a guess", async (t) => {
  const site = await hostSite(t);
  const page = await open(t, `${site.address}lab/`);
  await reads(figure(page, "mean_wait"), "7.8 s");
  await button(page, "Embed").click();
  await page.getByLabel("Metric to predict").selectOption("metrics.mean_wait");
  await page.getByLabel(/^Where Sojourn/).fill(`${site.address}lab`);
  await page.keyboard.press("Escape");
  await button(page, "Embed").click();
  assert.equal(await page.getByLabel("Metric to predict").inputValue(), "metrics.mean_wait");
  await page.locator(".preview sojourn-lab[inert] svg.chart").waitFor({ state: "attached" });
  const snippet = await eventually(async () => {
    const text = await page.getByLabel("Snippet").inputValue();
    assert.ok(Number(text.match(/height="(\d+)"/)[1]) > 500, text);
    return text;
  });
  await page.getByRole("radio", { name: "element" }).check();
  await eventually(async () =>
    assert.ok((await page.getByLabel("Snippet").inputValue()).includes(`${site.address}lab/sojourn-embed.js`)),
  );
  const files = unzipSync((await downloaded(page, () => button(page, "SCORM 1.2 zip").click())).bytes);
  site.write("sco.html", files["index.html"]);
  const platform = `<script>state = { "cmi.core.lesson_status": "not attempted" };
    API = new Proxy({ LMSGetValue: (name) => state[name], LMSSetValue: (name, value) => (state[name] = value) },
      { get: (own, name) => own[name] ?? (() => "true") })</script>`;
  site.write("course.html", hostPage(`${platform}${snippet}<iframe src="sco.html"></iframe>`));
  await page.goto(`${site.address}course.html`);
  const status = () => page.evaluate('state["cmi.core.lesson_status"]');
  for (const frame of [page.frameLocator("iframe >> nth=0"), page.frameLocator("iframe >> nth=1")]) {
    await reads(frame.locator("[data-givens]"), /M\/M\/14.*3 min/);
    await eventually(async () => assert.equal(await status(), "incomplete"));
    await frame.getByLabel("Your guess").fill("10");
    await button(frame, "Show the answer").click();
    await frame.locator("svg.chart").waitFor();
  }
  await eventually(async () => assert.equal(await status(), "completed"));
  const overflow = (html) => html.scrollHeight - html.clientHeight;
  assert.equal(await page.frameLocator("iframe >> nth=0").locator("html").evaluate(overflow), 0);
});

test("in an example with few panels, the first click on show the steps reaches the steps", async (t) => {
  const page = await open(t, "#example=first-lecture", { viewport: { width: 1280, height: 700 } });
  await button(page, "show the steps").click();
  await eventually(async () => {
    const { y, height } = await page.locator(".steps li").first().boundingBox();
    assert.ok(y >= 0 && y + height <= 701, String(y));
  });
});

test("an embedded page starts over from the teacher's settings, after a reload too", async (t) => {
  const link = linkTo({ ...example("support-line"), view: { sliders: ["model.servers"] } });
  const page = await open(t, `${(await hostSite(t)).address}lab/${link}&embed`);
  await slider(page, "model.servers").fill("13");
  await eventually(() => assert.equal(scenarioIn(page.url()).model.servers, 13));
  await page.reload();
  await reads(figure(page, "service_level"), "79.6%");
  await button(page, "Start over").click();
  await reads(figure(page, "service_level"), "88.8%");
});
