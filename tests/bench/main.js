// `npm run bench`. It reports, and never fails on a slow machine.

import { cpus } from "node:os";
import { launch, SINGLE_FILE } from "../support/browser.js";
import { dataTimes } from "./data.js";
import { measureDrag } from "./drag.js";
import { largeChain } from "./large-chain.js";
import { customersPerSecond, nanosecondsPerVisit } from "./simulator.js";
import { solverTimes } from "./solvers.js";

const quantile = (values, share) => [...values].sort((a, b) => a - b)[Math.ceil(share * values.length) - 1];

function report(name, value, unit, target, isFloor = false) {
  const verdict = (isFloor ? value >= target : value <= target) ? "met" : "MISSED";
  console.log(
    `${name.padEnd(58)}${value.toFixed(1).padStart(7)} ${unit.padEnd(4)} target ${isFloor ? "≥" : "≤"} ${target}: ${verdict}`,
  );
}

/** From the start of navigation until the frame with the first answer has been painted, each time in a new profile. */
async function firstAnswer(browser) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.addInitScript(() => {
    window.answered = new Promise((done) =>
      addEventListener("report", () => requestAnimationFrame(() => setTimeout(() => done(performance.now())))),
    );
  });
  await page.goto(SINGLE_FILE);
  const time = await page.evaluate(() => window.answered);
  await page.close();
  return time;
}

const browser = await launch();
console.log(`\n${cpus().length} × ${cpus()[0].model}, Chromium ${browser.version()}, Node ${process.version}\n`);
const openings = [];
for (let turn = 0; turn < 5; turn++) openings.push(await firstAnswer(browser));
report("First answer after opening, median of 5", quantile(openings, 0.5), "ms", 1000);

for (const [id, path] of [
  ["support-line", "model.arrivals.rate"],
  ["server-pool", "model.service.mean"],
  ["bursty-traffic", "model.arrivals.burstiness"],
  ["two-queues", "parameters.λ"],
  ["two-flows", "model.classes.0.arrivals.rate"],
  ["three-tier", "model.population"],
]) {
  const { answers, lags } = await measureDrag(browser, id, path);
  console.log(`\n${id}, ${answers.length} steps of ${path}, all panels open`);
  report("  Slider event to painted figures and point, median", quantile(answers, 0.5), "ms", 16);
  report("  The same, 95th percentile", quantile(answers, 0.95), "ms", 33);
  report("  Last of diagram and charts behind that, median", quantile(lags, 0.5), "ms", 50);
  report("  The same, 95th percentile", quantile(lags, 0.95), "ms", 50);
}

console.log();
const rates = await customersPerSecond(browser);
report("M/M/10 at 80% load in wasm, one core, median of 5", quantile(rates, 0.5) / 1e6, "M/s", 5, true);
const perVisit = async (stations) => quantile(await nanosecondsPerVisit(browser, stations), 0.5);
const inTen = await perVisit(10);
console.log(`A visit in a network of 10 stations: ${inTen.toFixed(0)} ns`);
for (const stations of [100, 1000])
  report(`  In one of ${stations}, against that`, (await perVisit(stations)) / inTen, "×", Math.log10(stations));
for (const { name, times, target } of await solverTimes(browser))
  report(`${name}, median`, quantile(times, 0.5), "ms", target);
for (const [name, seconds, target] of await dataTimes(browser)) report(name, seconds, "s", target);
await browser.close();

for (const [name, file, mostSeconds, mostMegabytes] of [
  ["A million states, natively", "chains.json", 30, 500],
  ["Egalitarian service, 2,671,386 states, natively", "traffic.json", 45, 1500],
]) {
  const { seconds, megabytes } = await largeChain(file);
  report(name, seconds, "s", mostSeconds);
  if (megabytes) report("  Its peak memory", megabytes, "MB", mostMegabytes);
}
