// The main job in each engine, from the single file and from a host.

import assert from "node:assert/strict";
import { test } from "node:test";
import { init, solve } from "sojourn";
import { SINGLE_FILE, scenarioIn } from "../support/browser.js";
import { ENGINES } from "../support/drivers.js";
import { example, some } from "../support/paths.js";
import { hostSite } from "../support/site.js";

await init();

/** Runs in the page. */
async function mainJob() {
  const faults = [];
  for (const type of ["error", "unhandledrejection"])
    addEventListener(type, (event) => faults.push(String(event.message ?? event.reason)));
  const lab = document.querySelector("sojourn-lab");
  const find = (selector) => lab.shadowRoot?.querySelector(selector);
  const until = async (what, holds) => {
    for (let tries = 0; !holds(); tries++) {
      if (tries > 1800)
        throw new Error(`Never saw ${what}. ${faults} ${find(".top")?.textContent.replace(/\s+/g, " ").slice(0, 400)}`);
      await new Promise((done) => setTimeout(done, 50));
    }
  };
  const sees = (selector, text) => until(`${text} in ${selector}`, () => find(selector)?.textContent.includes(text));
  const set = (selector, value, type) => {
    find(selector).value = value;
    find(selector).dispatchEvent(new Event(type, { bubbles: true }));
  };

  await sees('[data-metric="metrics.service_level"]', "88.8%");
  await sees(".check", "the simulation agrees");
  await sees("[data-panel=diagram]", "14μ");
  await sees("[data-goal]", "15 agents");
  set('[data-path="model.servers"]', 13, "input");
  await sees('[data-metric="metrics.service_level"]', "79.6%");
  await until("the diagram change", () => !find("[data-panel=diagram]").textContent.includes("14μ"));
  await sees("[data-panel=curve]", "number of agents");
  await until("simulated points", () => find("[data-panel=curve] .dots .dot"));
  await until("the address change", () => location.hash.startsWith("#s="));
  const link = location.href;
  set('select[name="model.service.dist"]', "lognormal", "change");
  await until("a whole simulation", () => find(".provenance .badge.simulated"));
  return { faults, link, wait: lab.report.metrics.sd_wait, spill: document.documentElement.scrollWidth - innerWidth };
}

for (const { name, start, isThere } of ENGINES) {
  test(`${name} does the main job, and simulates to the same digits`, {
    skip: !isThere && "not installed",
  }, async (t) => {
    const { model, ask } = example("support-line");
    const lognormal = { model: { ...model, servers: 13, service: { dist: "lognormal", mean: "3 min", cv: 1 } }, ask };
    const [engine, site] = [await start(), await hostSite(t)];
    t.after(() => engine.close());
    for (const address of some(1, [`${site.address}lab/`, SINGLE_FILE])) {
      await engine.open(address);
      const { faults, link, wait, spill } = await engine.run(mainJob);
      assert.deepEqual([faults, scenarioIn(link).model.servers, wait], [[], 13, solve(lognormal).metrics.sd_wait]);
      assert.ok(spill <= 0);
    }
  });
}
