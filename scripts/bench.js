import { findChromium } from "./browsers.js";
import { buildProduct } from "./product.js";
import { main, run } from "./run.js";

await main(async () => {
  await buildProduct();
  await findChromium();
  run("cargo", "build --locked --release".split(" "));
  run("cargo", "build --locked --release -p bare-loop".split(" "));
  run("cargo", "run --locked -p xtask -- bare".split(" "));
  run("node", ["tests/bench/main.js", ...process.argv.slice(2)]);
});
