import { serve } from "../../scripts/serve.js";
import { inProject } from "../support/paths.js";

const poisson = { dist: "exponential", rate: 0.8 };
const curve = { times: Array.from({ length: 100 }, (_, index) => 0.4 * (index + 1)) };
const fivePhases = (mean) => ({
  dist: "phase-type",
  initial: [0.4, 0.3, 0.1, 0.1, 0.1],
  generator: [0, 1, 2, 3, 4].map((from) => [0, 1, 2, 3, 4].map((to) => (from === to ? -2 - from : 0.3))),
  mean,
});
const queue = (arrivals, service, ask) => ({ model: { kind: "queue", arrivals, service }, ask });

const CASES = [
  ["M/G/1, gamma, 100-point delay curves", 10, queue(poisson, { dist: "gamma", shape: 2.5, mean: 1 }, curve)],
  ["M/G/1, lognormal, 100-point delay curves", 200, queue(poisson, { dist: "lognormal", cv: 2, mean: 1 }, curve)],
  ["PH/PH/1, 5 × 5 phases, 100-point delay curves", 10, queue(fivePhases(1.25), fivePhases(1), curve)],
  [
    "Geo/D/1/k, m = 10, k = 10,000",
    10,
    { model: { kind: "slotted", arrivals: { dist: "bernoulli", p: 0.095 }, length: 10, capacity: 10_001 } },
  ],
];

/** Times the package's `solve` in the browser, from the scenario to the whole report. */
export async function solverTimes(browser) {
  const { server, address } = await serve(inProject("dist/package"));
  const page = await browser.newPage();
  await page.goto(`${address}package.json`);
  const results = await page.evaluate(async (cases) => {
    const { init, solve } = await import("./index.js");
    await init();
    const time = (scenario) => {
      const began = performance.now();
      solve(scenario);
      return performance.now() - began;
    };
    return cases.map(([name, target, scenario]) => ({
      name,
      target,
      times: Array.from({ length: 41 }, () => time(scenario)),
    }));
  }, CASES);
  await page.close();
  server.close();
  return results;
}
