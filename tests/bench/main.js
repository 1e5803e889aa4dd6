// `npm run bench`, or `npm run bench -- PART…`. It reports, and never fails on a slow machine.

import { cpus } from "node:os";
import { launch } from "../support/browser.js";
import { cores } from "./cores.js";
import { data } from "./data.js";
import { defaults } from "./defaults.js";
import { drags } from "./drag.js";
import { growth, large } from "./native.js";
import { opening } from "./opening.js";
import { simulator } from "./simulator.js";
import { solvers } from "./solvers.js";

const PARTS = { opening, drags, simulator, cores, solvers, defaults, large, growth, data };
const asked = process.argv.slice(2);
if (asked.some((name) => !(name in PARTS))) throw new Error(`The parts are ${Object.keys(PARTS).join(", ")}.`);

const browser = await launch();
console.log(`\n${cpus().length} × ${cpus()[0].model}, Chromium ${browser.version()}, Node ${process.version}`);
console.log(`${"measured".padStart(73)}      target   ratio`);
for (const name of asked.length ? asked : Object.keys(PARTS)) {
  console.log(`\n── ${name}`);
  await PARTS[name](browser);
}
await browser.close();
