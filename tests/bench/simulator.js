import { serve } from "../../scripts/serve.js";
import { inProject } from "../support/paths.js";

/** Times the package's `simulate` in the browser. The warm-up takes time but is not counted as customers. */
export async function customersPerSecond(browser) {
  const { server, address } = await serve(inProject("dist/package"));
  const page = await browser.newPage();
  await page.goto(`${address}package.json`);
  const rates = await page.evaluate(async () => {
    const { init, simulate } = await import("./index.js");
    await init();
    const model = {
      kind: "queue",
      arrivals: { dist: "exponential", rate: 8 },
      service: { dist: "exponential", rate: 1 },
      servers: 10,
    };
    return [1, 2, 3, 4, 5].map((seed) => {
      const began = performance.now();
      const { simulation } = simulate({ model, simulation: { seed, customers: 1e7 } });
      return simulation.customers / ((performance.now() - began) / 1000);
    });
  });
  await page.close();
  server.close();
  return rates;
}
