import { serve } from "../../scripts/serve.js";
import { inProject } from "../support/paths.js";

const exponential = (rate) => ({ dist: "exponential", rate });

/** Times the package's `simulate` in the browser, in seconds for each seed. */
async function timed(browser, model, customers, seeds) {
  const { server, address } = await serve(inProject("dist/package"));
  const page = await browser.newPage();
  await page.goto(`${address}package.json`);
  const runs = await page.evaluate(
    async ([model, customers, seeds]) => {
      const { init, simulate } = await import("./index.js");
      await init();
      return seeds.map((seed) => {
        const began = performance.now();
        const { simulation } = simulate({ model, simulation: { seed, customers } });
        return { ...simulation, seconds: (performance.now() - began) / 1000 };
      });
    },
    [model, customers, seeds],
  );
  await page.close();
  server.close();
  return runs;
}

/** The warm-up takes time but is not counted as customers. */
export async function customersPerSecond(browser) {
  const model = { kind: "queue", arrivals: exponential(8), service: exponential(1), servers: 10 };
  return (await timed(browser, model, 1e7, [1, 2, 3, 4, 5])).map(({ customers, seconds }) => customers / seconds);
}

/** In a tandem at half load, over four million visits or more. All stations are busy at once, as the warm-up fills it. */
export async function nanosecondsPerVisit(browser, count) {
  const stations = Array.from({ length: count }, (_, index) => ({ name: `s${index}`, service: exponential(2) }));
  const runs = await timed(
    browser,
    { kind: "network", arrivals: exponential(1), stations },
    Math.max(4e6 / count, 2e4),
    [1, 2, 3],
  );
  // Those still inside at the end, one for each station, have made half their visits.
  return runs.map(({ customers, warm_up, seconds }) => (1e9 * seconds) / (count * (customers + warm_up - count / 2)));
}
