import assert from "node:assert/strict";
import { linkTo, SINGLE_FILE } from "../support/browser.js";
import { BINARY } from "../support/cli.js";
import { servers } from "../support/models.js";
import { bareInWorkers, bareNatively } from "./bare.js";
import { natively, timed } from "./native.js";
import { withPackage } from "./package.js";
import { day } from "./solvers.js";
import { atLeast, atMost, brief, median, repeated } from "./table.js";

/** With 2.5 million customers, Franzl's figure 3.76. */
const sweep = (customers) => ({
  model: servers(10),
  ask: { sweep: { over: "load", from: 0.5, to: 1, points: 51 } },
  simulation: { customers },
  view: { show: ["sweep"], curve: { figure: "metrics.mean_in_system" } },
});
const days = day();
const horizons = {
  ...days,
  model: { ...days.model, schedule: { ...days.model.schedule, repeat: false } },
  simulation: { customers: 1.2e7 },
  view: { show: ["answer"] },
};

/** From when the page takes up the long simulation of a query until it has its result. */
async function onThePage(browser, scenario, name, cores) {
  const page = await browser.newPage();
  await page.addInitScript((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value }), cores);
  await page.goto(SINGLE_FILE + linkTo(scenario));
  const found = await page.evaluate(async (name) => {
    let began;
    for (;;) {
      const query = document.querySelector("sojourn-lab").bench?.queries.get(name);
      if (query?.running?.isThorough) began = query.running.since;
      if (query?.refusal) throw new Error(query.refusal.message);
      if (query?.isThorough) return { seconds: (performance.now() - began) / 1000, text: JSON.stringify(query.value) };
      await new Promise((done) => setTimeout(done, 20));
    }
  }, name);
  await page.close();
  return found;
}

/** What a second core gains, against what it gains for bare loops just before. Gives the seconds on two cores. */
async function gain(name, bare, run) {
  const rounds = await repeated(3, async () => {
    const [ideal, one, two] = [(2 * (await bare(1))) / (await bare(2)), await run(1), await run(2)];
    assert.equal(two.text, one.text);
    return [ideal, one.seconds / two.seconds, two.seconds];
  });
  const [ideal, own, seconds] = [0, 1, 2].map((index) => median(rounds.map((round) => round[index])));
  atLeast(`${name}: ${brief(own)} × against ${brief(ideal)} ×`, (100 * own) / ideal, "%", 85);
  return seconds;
}

export async function cores(browser) {
  const simulated = (scenario) => (cores) => natively("simulate", scenario, `--cores=${cores}`);
  const lines = `${JSON.stringify({ model: servers(10) })}\n`.repeat(40);
  await gain("A sweep, natively", bareNatively, simulated(sweep(1e6)));
  await gain("Replications, natively", bareNatively, simulated(horizons));
  await gain("JSON Lines", bareNatively, (cores) => timed(BINARY, ["simulate", "-", `--cores=${cores}`], lines));
  await withPackage(browser, async (page) => {
    const bare = (count) => bareInWorkers(page, count);
    await gain("Replications, on the page", bare, (cores) => onThePage(browser, horizons, "answer", cores));
    const seconds = await gain("A sweep, on the page", bare, (cores) =>
      onThePage(browser, sweep(2.5e6), "sweep", cores),
    );
    atMost("  That sweep is Franzl's figure 3.76", seconds, "s", 15);
  });
}
