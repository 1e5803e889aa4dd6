import assert from "node:assert/strict";
import { exponential, lattice, stationsOf } from "../support/models.js";
import { readJson } from "../support/paths.js";
import { withPackage } from "./package.js";
import { octave } from "./peers.js";
import { atLeast, atMost, brief, median } from "./table.js";

const reference = (file, start) =>
  readJson("tests/reference", file).find(({ name }) => name.startsWith(start)).scenario;
const poisson = { dist: "exponential", rate: 0.8 };
const curve = { times: Array.from({ length: 100 }, (_, index) => 0.4 * (index + 1)) };
const fivePhases = (mean) => ({
  dist: "phase-type",
  initial: [0.4, 0.3, 0.1, 0.1, 0.1],
  generator: [0, 1, 2, 3, 4].map((from) => [0, 1, 2, 3, 4].map((to) => (from === to ? -2 - from : 0.3))),
  mean,
});
const queue = (arrivals, service, ask) => ({ model: { kind: "queue", arrivals, service }, ask });

const threeClasses = {
  model: {
    kind: "network",
    stations: stationsOf(10, () => ({ discipline: "ps" })),
    classes: [0, 1, 2].map((flow) => ({
      population: 20,
      arrivals: exponential(5),
      service: Object.fromEntries(
        stationsOf(10, () => ({})).map(({ name }, at) => [name, exponential(0.02 * (1 + ((at * (flow + 2)) % 7)))]),
      ),
    })),
  },
};

/** Each station passes 30% to each of three others, near and far. */
const mesh = (count) => ({
  model: {
    kind: "network",
    arrivals: { dist: "exponential", rate: 0.05 * count },
    stations: stationsOf(count, (index) => ({ service: exponential(1), servers: 1 + (index % 3) })),
    entry: Array(count).fill(1 / count),
    routing: Array.from({ length: count }, (_, from) =>
      Array.from({ length: count }, (_, to) => ([1, 17, 101].includes((to - from + count) % count) ? 0.3 : 0)),
    ),
  },
});

const tenRates = Array.from({ length: 10 }, (_, index) => ({
  offered_load: 980 / (1 + index) ** 2,
  width: (1 + index) ** 2,
}));
const curveOf = (name, over, from, to) => ({
  ...reference("access.json", name),
  ask: { sweep: { over, from, to, points: 100 } },
});
const PROTOCOL_CURVES = [
  ...[
    "pure-aloha-ideal",
    "slotted-aloha-delay",
    "csma-1-p",
    "csma-0.1-p",
    "csma-cd-lam",
    "polling-gated",
    "token-ring",
    "reservation",
    "fdma",
    "tdma",
    "ofdma",
  ].map((name) => [name, curveOf(name, "load", 0.01, 0.9)]),
  ...["dcf-rts", "ethernet", "cdma"].map((name) => [name, curveOf(name, "model.stations", 1, 100)]),
];

/** Half-hours of 3-minute calls that swell to a peak of 100 agents, whose number changes at almost every step. */
export function day(fields) {
  const factors = Array.from({ length: 48 }, (_, index) => 0.65 - 0.35 * Math.cos((Math.PI * index) / 24));
  const servers = factors.map((factor) => Math.round(92 * factor + 8 * Math.sqrt(factor)));
  const schedule = { step: "30 min", arrival_factors: factors, servers };
  const arrivals = { dist: "exponential", rate: "1840/h" };
  return {
    model: { kind: "queue", arrivals, service: exponential("3 min"), schedule, ...fields },
    ask: { within: "20 s" },
  };
}

const CASES = [
  ["A day of 48 intervals with 100 agents", 100, day()],
  ["The same with patience", 100, day({ patience: exponential("2 min") })],
  ["A 10,000-unit link with 10 rates", 10, { model: { kind: "loss", servers: 10_000, classes: tenRates } }],
  ...PROTOCOL_CURVES.map(([name, scenario]) => [`A 100-point curve of ${name}`, 10, scenario]),
  ["Aloha's backlog with 200 stations", 16, reference("access.json", "backlog-bistable")],
  ["PRMA with 40 talkers", 16, { model: { ...reference("access.json", "prma").model, stations: 40 } }],
  ["Exact MVA, 3 classes of 20 on 10 stations", 5, threeClasses],
  ["An open network of 200 stations", 16, mesh(200)],
  ["Four classes under WRQ, 1,981 states", 16, reference("traffic.json", "wrq-1981")],
  ["A 45 × 45 chain by rules", 16, lattice(45)],
  ["A 200 × 200 chain by rules", 500, lattice(200)],
  ["M/G/1, gamma, 100-point delay curves", 10, queue(poisson, { dist: "gamma", shape: 2.5, mean: 1 }, curve)],
  ["M/G/1, lognormal, 100-point delay curves", 200, queue(poisson, { dist: "lognormal", cv: 2, mean: 1 }, curve)],
  ["PH/PH/1, 5 × 5 phases, 100-point delay curves", 10, queue(fivePhases(1.25), fivePhases(1), curve)],
  [
    "Geo/D/1/k, m = 10, k = 10,000",
    10,
    { model: { kind: "slotted", arrivals: { dist: "bernoulli", p: 0.095 }, length: 10, capacity: 10_001 } },
  ],
];

const BESIDE_OCTAVE = [
  ["The 45 × 45 chain", lattice(45), (report) => report.metrics.jobs],
  ["Exact MVA", threeClasses, (report) => report.classes[0].metrics.throughput],
];

/** The package's `solve` in the browser, from the scenario to the whole report. */
async function solved(page, given, count) {
  const scenario = { ...given, ask: { ...given.ask, method: "formula" } };
  const { times, report } = await page.evaluate(
    ([scenario, count]) => {
      const time = () => {
        const began = performance.now();
        sojourn.solve(scenario);
        return performance.now() - began;
      };
      return { times: Array.from({ length: count }, time), report: sojourn.solve(scenario) };
    },
    [scenario, count],
  );
  return { time: median(times), report };
}

export function solvers(browser) {
  return withPackage(browser, async (page) => {
    for (const [name, target, scenario] of CASES)
      atMost(name, (await solved(page, scenario, target < 100 ? 41 : 9)).time, "ms", target);
    const theirs = octave();
    for (const [name, scenario, read] of theirs ? BESIDE_OCTAVE : []) {
      const [[seconds, figure], { time, report }] = [theirs.splice(0, 2), await solved(page, scenario, 41)];
      assert.ok(Math.abs(read(report) / figure - 1) < 1e-8, `${name}: ${read(report)} and ${figure}`);
      atLeast(`${name}, against Octave's ${brief(1000 * seconds)} ms`, (1000 * seconds) / time, "×", 20);
    }
  });
}
