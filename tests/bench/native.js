// The command line, timed from outside.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { text as textOf } from "node:stream/consumers";
import { BINARY } from "../support/cli.js";
import { callLog } from "../support/data.js";
import { lattice, servers, stationsInARow } from "../support/models.js";
import { readJson } from "../support/paths.js";
import { atMost, median, repeated } from "./table.js";

/** Only Linux tells the peak memory, and only while the program runs, so it is looked up every `glance` ms. */
export async function timed(program, args, input = "", glance = 100) {
  const [began, child] = [performance.now(), spawn(program, args, { stdio: ["pipe", "pipe", "inherit"] })];
  child.stdin.on("error", () => {}).end(input);
  let megabytes = Number.NaN;
  const watch = setInterval(async () => {
    const status = await readFile(`/proc/${child.pid}/status`, "utf8").catch(() => "");
    megabytes = Number(status.match(/VmHWM:\s*(\d+)/)?.[1]) * 1.024e-3 || megabytes;
  }, glance);
  const [text, [status]] = await Promise.all([textOf(child.stdout), once(child, "exit")]);
  clearInterval(watch);
  if (status !== 0) throw new Error(`${args.join(" ")} was refused: ${text}`);
  return { seconds: (performance.now() - began) / 1000, megabytes, text };
}

export const natively = (command, scenario, ...flags) =>
  timed(BINARY, [command, "-", "--json", ...flags], JSON.stringify(scenario));

export async function large() {
  for (const [name, file, mostMegabytes] of [
    ["A million states, natively", "chains.json", 500],
    ["Egalitarian service, 2,671,386 states, natively", "traffic.json", 1500],
  ]) {
    const { seconds, megabytes } = await natively("solve", readJson("tests/reference/large", file)[0].scenario);
    atMost(name, seconds, "s", 20);
    atMost("  Its peak memory", megabytes, "MB", mostMegabytes);
  }
}

const ladder = (states) => ({
  model: {
    kind: "chain",
    variables: [{ name: "n", max: states - 1 }],
    rules: [
      { when: `n < ${states - 1}`, rate: 1, set: { n: "n + 1" } },
      { when: "n > 0", rate: 1.0001, set: { n: "n - 1" } },
    ],
  },
});

/** Each has a command, its input at a size, the smaller size, and the most that time and memory may grow. */
const GROWING = [
  ["customers", "simulate", (customers) => ({ model: servers(10), simulation: { customers } }), 2e6, 13, 1.1],
  ["rows of a log", "fit", (rows) => callLog(rows, 2).replace(/^.*,/gm, ""), 1e5, 13, 13],
  ["states in a row", "solve", ladder, 1e5, 13, 13],
  ["states of a lattice", "solve", (states) => lattice(Math.round(Math.sqrt(states))), 2e4, 40, 13],
  ["stations, solved", "solve", (count) => ({ model: stationsInARow(count) }), 100, 13, 13],
  [
    "stations, simulated",
    "simulate",
    (count) => ({ model: stationsInARow(count), simulation: { customers: 1e5 } }),
    20,
    13,
    13,
  ],
];

export async function growth() {
  for (const [name, command, input, size, mostTime, mostMemory] of GROWING) {
    const [small, big] = [size, 10 * size].map(input).map((own) => (own.model ? JSON.stringify(own) : own));
    const run = (text) => timed(BINARY, [command, "-", "--json"], text, 1);
    const pairs = await repeated(3, async () => [await run(small), await run(big)]);
    const grown = (figure) => median(pairs.map(([before, after]) => after[figure] / before[figure]));
    atMost(`Ten times the ${name}: time`, grown("seconds"), "×", mostTime);
    atMost("  Memory", grown("megabytes"), "×", mostMemory);
  }
}
