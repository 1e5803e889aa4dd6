// The page's workers: sharing one job, and getting over a trap.

import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually, figure, linkTo, reads, scenarioOf, slider, useChromium } from "../support/browser.js";
import { example } from "../support/paths.js";

const open = useChromium();

/** Runs in the page. */
function withCores(value) {
  Object.defineProperty(navigator, "hardwareConcurrency", { value });
  const post = Worker.prototype.postMessage;
  window.delivered = 0;
  Worker.prototype.postMessage = function (order) {
    window.delivered += order.findings?.filter((found) => found.length).length ?? 0;
    post.call(this, order);
  };
}

const { model } = example("first-lecture");
for (const [name, scenario] of Object.entries({
  sweep: {
    model,
    ask: { sweep: { over: "load", from: 0.2, to: 0.9, points: 8 } },
    simulation: { customers: 2e5 },
    view: { show: ["sweep"] },
  },
  answer: {
    model: { ...model, schedule: { step: 50, arrival_factors: [1, 1.5, 0.2] } },
    simulation: { customers: 1e6 },
    view: { show: ["answer"] },
  },
})) {
  test(`two workers share the ${name}, and it is what one finds`, async (t) => {
    const found = async (cores) => {
      const page = await open(t, linkTo(scenario), { prepare: (context) => context.addInitScript(withCores, cores) });
      const outcome = await page.waitForFunction((name) => {
        const query = document.querySelector("sojourn-lab").bench?.queries.get(name);
        return query?.isThorough && { value: query.value, delivered };
      }, name);
      return outcome.jsonValue();
    };
    const [one, two] = [await found(1), await found(2)];
    assert.deepEqual(two.value, one.value);
    assert.ok(one.value && one.delivered === 0 && two.delivered >= 1, `${two.delivered}`);
  });
}

/** Runs in a worker or the page. From now on the core's results end in a real trap, so many times. */
function trap(times) {
  const unreachable = "0061736d01000000010401600000030201000705010166" + "00000a05010300000b";
  const bytes = Uint8Array.from(unreachable.match(/../g), (byte) => Number.parseInt(byte, 16));
  const [{ f }, { decode }] = [new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports, TextDecoder.prototype];
  let left = times;
  TextDecoder.prototype.decode = function (...given) {
    const text = decode.apply(this, given);
    return text.includes('"sentence"') && left-- > 0 ? f() : text;
  };
}

test("after a trap in a worker the page says so, keeps the scenario, and goes on with a new worker", async (t) => {
  const page = await open(t, linkTo({ ...example("support-line"), view: { show: ["answer", "controls"] } }));
  await reads(page.locator(".check"), "the simulation agrees");
  const broken = page.workers();
  await Promise.all(broken.map((worker) => worker.evaluate(trap, 1)));
  await slider(page, "model.servers").fill("13");
  await reads(page.locator("[data-panel=answer] .refusal"), /a fault in Sojourn.*unreachable.*The scenario is kept/);
  assert.equal((await scenarioOf(page)).model.servers, 13);
  await eventually(() => assert.ok(broken.some((worker) => !page.workers().includes(worker))));
  for (const [index] of broken.entries()) {
    await slider(page, "model.servers").fill(String(15 + index));
    await page.locator("[data-panel=answer] .refusal, .check.agrees").first().waitFor();
    await page.waitForTimeout(300);
  }
  await slider(page, "model.servers").fill("14");
  await reads(page.locator(".check"), "the simulation agrees");
});

test("after a trap on the page's own thread it says so, and answers the next question", async (t) => {
  const page = await open(t, linkTo({ ...example("support-line"), view: { show: ["answer", "controls"] } }));
  await reads(page.locator(".check"), "the simulation agrees");
  await Promise.all([page, ...page.workers()].map((thread) => thread.evaluate(trap, 1)));
  await slider(page, "model.servers").fill("15");
  await reads(page.locator("[data-panel=answer] .refusal"), /a fault in Sojourn.*The scenario is kept/);
  await eventually(async () => {
    await slider(page, "model.servers").fill("12");
    await slider(page, "model.servers").fill("13");
    assert.equal(await page.locator("[data-panel=answer] .refusal").count(), 0);
  });
  await reads(figure(page, "service_level"), "79.6%");
});
