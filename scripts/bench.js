import { findChromium } from "./browsers.js";
import { buildProduct } from "./product.js";
import { main, run } from "./run.js";

await main(async () => {
  await buildProduct();
  await findChromium();
  run("node", ["tests/bench/main.js"]);
});
