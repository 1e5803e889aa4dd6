// `npm test`: every check, each stage timed. With --long, what is too slow for that.

import { readdirSync } from "node:fs";
import { findChromium, findOtherBrowsers } from "./browsers.js";
import { buildProduct } from "./product.js";
import { ahead, main, Stop, succeeds } from "./run.js";
import { findLinters } from "./setup.js";

/** @param {string} args */
const cargo = (args) => () => succeeds("cargo", args.split(" "));

/** @param {string} args */
const node = (args) => () => succeeds("node", args.split(" "));

/**
 * @param {string} folder
 * @param {string[]} [names] By default all.
 * @param {number} [atOnce] How many files run side by side.
 */
function nodeTests(folder, names, atOnce = 1) {
  const isWanted = (/** @type {string} */ file) =>
    file.endsWith(".test.js") && (names?.includes(file.split(".")[0] ?? "") ?? true);
  const files = readdirSync(folder)
    .filter(isWanted)
    .map((file) => `${folder}/${file}`);
  return files.length
    ? node(`--test --test-reporter=spec --test-concurrency=${atOnce} ${files.join(" ")}`)
    : () => true;
}

const NATIVE = "--locked --release";

/** @type {() => Record<string, () => boolean>} */
const usual = () => ({
  rustfmt: cargo("fmt --all --check"),
  clippy: cargo("clippy --locked --workspace --all-targets -- -D warnings"),
  Biome: node("node_modules/@biomejs/biome/bin/biome ci --error-on-warnings"),
  tsc: node("node_modules/typescript/bin/tsc"),
  "Rust tests": cargo(`test ${NATIVE} --no-fail-fast`),
  "command line build": cargo(`build ${NATIVE}`),
  "wasm and command line tests": nodeTests("tests/node"),
  // A browser test waits for much of its time, so two share the machine well.
  "browser tests": nodeTests("tests/browser", undefined, 2),
});

/** `npm run test:long -- cross fuzz` runs only the modules and files of those names. */
const chosen = process.argv.slice(2).filter((word) => !word.startsWith("-"));
const names = chosen.length ? chosen : undefined;

/** @type {() => Record<string, () => boolean>} */
const long = () => ({
  "command line build": cargo(`build ${NATIVE}`),
  "long Rust tests": cargo(
    [`test ${NATIVE} --test core -- --ignored --nocapture`, ...chosen.map((name) => `${name}::`)].join(" "),
  ),
  "long tests": nodeTests("tests/long", names),
  "wasm tests, with the slow cases": nodeTests("tests/node", names),
  "browser tests, in all their variants": nodeTests("tests/browser", names),
});

await main(async () => {
  /** @type {string[]} */
  const lines = [];
  /** @type {(name: string, work: () => boolean | Promise<boolean>) => Promise<boolean>} */
  const stage = async (name, work) => {
    console.log(`\n── ${name}`);
    const began = Date.now();
    const isGood = await work();
    lines.push(`${isGood ? "ok    " : "FAILED"} ${((Date.now() - began) / 1000).toFixed(1).padStart(6)} s  ${name}`);
    return isGood;
  };
  if (process.argv.includes("--long")) process.env.LONG = "1";
  if (process.env.UPDATE) process.env.INSTA_UPDATE = "always";
  await stage("set-up and build", async () => {
    // The wasm build uses one core, so the other compiles the native tests.
    const native = ahead("cargo", `test ${NATIVE} --no-run`.split(" "));
    await buildProduct();
    await native;
    findLinters();
    await findChromium();
    findOtherBrowsers();
    return true;
  });
  let failures = 0;
  for (const [name, work] of Object.entries(process.argv.includes("--long") ? long() : usual())) {
    if (!(await stage(name, work))) failures++;
  }
  console.log(`\n${lines.join("\n")}`);
  if (failures) throw new Stop(`${failures} of the stages failed.`);
});
