// For each limit, inputs of a given size, as flags and what goes to standard input.
//
// Past the limit an input is refused, unless `isPast` tells what happens in place of that. `sizes` are the last below
// it and the first past it, where those are not the limit and one more. One that `isSlow` cannot be counted beforehand.

import { workbook } from "../support/data.js";
import { exponential, servers, stationsInARow, stationsOf } from "../support/models.js";
import { example } from "../support/paths.js";

const many = (count, entry) => Array.from({ length: count }, (_, index) => entry(index));
const named = (count, entry) => Object.fromEntries(many(count, (index) => [`n${index}`, entry]));
/** By default a run would take over where a solver refuses. */
const solve = (model, ask, flags = "") => [`solve ${flags}`.trim(), { model, ask: { method: "formula", ...ask } }];
const simulate = (model, ask, customers = 1000) => ["simulate", { model, ask, simulation: { customers } }];
const queue = (fields) => ({ ...servers(1), ...fields });
const flows = (count, fields, own) =>
  queue({ arrivals: undefined, classes: many(count, () => ({ arrivals: exponential(2 * count), ...own })), ...fields });
const process = (law, fields) => ({ kind: "process", law, ...fields });
const access = (protocol, fields) => ({ kind: "access", protocol, ...fields });
const fixed = (mean) => ({ dist: "deterministic", mean });
const day = (count) => ({ step: 0.1, arrival_factors: many(count, () => 1) });
const text = (scenario) => JSON.stringify({ model: queue(), ...scenario });
const closed = (populations, count, station) => ({
  kind: "network",
  stations: stationsOf(count, () => ({ service: exponential(1), ...station })),
  classes: populations.map((population) => ({ population, arrivals: exponential(50) })),
});
/** Calls with holding times of their own, so that the chain counts each sort. */
const reserved = (trunks, means) => ({
  kind: "loss",
  servers: trunks,
  classes: means.map((mean) => ({
    offered_load: trunks / means.length,
    service: exponential(mean),
    reserve: mean - 1,
  })),
});
/** Each state leads to the next `arcs` ones, and the last back to the first. */
const ring = (states, arcs = 1, fields = {}) => ({
  kind: "chain",
  variables: [{ name: "n", max: states - 1 }],
  rules: many(arcs, (step) => ({ rate: 1, set: { n: `mod(n + ${step + 1}, ${states})` } })),
  ...fields,
});
const listed = (states, arrows) => ({
  kind: "chain",
  states: many(states, (index) => index.toString(36)),
  transitions: many(arrows, () => ({ from: "0", to: "1", rate: 1 })),
});
const column = (count) => many(count, (index) => 1 + (index % 9)).join("\n");
const counts = (count, calls = 1) =>
  `time,calls\n${many(count, (index) => `${new Date(3e5 * index + 1.7e12).toISOString()},${calls}`).join("\n")}`;
const warns = (words) => (report) => report.warnings?.some((warning) => words.test(warning));
const by = (method) => (report) => report.method?.name === method;
const isInvalid = (outcome) => outcome.error?.code === "invalid";
const isStopped = (report) => report.stopped_at !== undefined;
const SMALL_BUDGET = "--budget=1000000";

export const CASES = {
  SCENARIO_BYTES: (bytes) => ["solve", text().padEnd(bytes)],
  SCENARIO_VALUES: {
    sizes: [1_999_980, 2_000_000],
    make: (count) => ["solve", text({ view: { junk: many(count, () => 0) } })],
  },
  NESTING: [
    {
      sizes: [63, 64],
      make: (depth) => ["solve", text({ view: { junk: "?" } }).replace('"?"', "[".repeat(depth) + "]".repeat(depth))],
    },
    {
      sizes: [63, 65],
      isPast: isInvalid,
      make: (depth) => solve(queue({ servers: `=${"(".repeat(depth)}1${")".repeat(depth)}` })),
    },
  ],
  EXPRESSION_CHARACTERS: (length) => solve(queue({ servers: `=${"1".padStart(length)}` })),
  NAMES: [
    (count) => ["solve", text({ parameters: named(count, 1) })],
    (count) => solve(queue(), { figures: named(count, "=2*metrics.mean_wait") }),
    (count) => solve(ring(5, count)),
    (count) => solve(ring(5, 1, { rewards: named(count, { value: "=n" }) })),
  ],
  SERVERS: [(count) => solve(servers(count)), (count) => solve({ kind: "loss", servers: count, offered_load: 9e6 })],
  POPULATION: [(population) => solve(queue({ population })), (population) => solve(closed([population], 2))],
  PLACES: (capacity) => solve(queue({ capacity })),
  MAGNITUDE: [
    { sizes: [1e30, 1.01e30], make: (mean) => solve(queue({ arrivals: exponential(mean) })) },
    { sizes: [1e-30, 0.99e-30], make: (mean) => solve(queue({ service: exponential(mean) })) },
  ],
  FACTORS: (count) => solve(queue({ service_factors: many(count, (index) => 1 + index / count) })),
  CLASSES: [
    (count) => solve(flows(count, { discipline: "priority" })),
    (count) => simulate(flows(count, { discipline: "wfq" })),
  ],
  STATIONS: [
    (count) => solve(stationsInARow(count)),
    (count) => simulate(stationsInARow(count)),
    (count) => solve({ kind: "envelope", burst: 1, rate: 1, stations: many(count, () => ({ rate: 2 })) }),
  ],
  ROUTE: (count) =>
    solve({ ...stationsInARow(2), arrivals: exponential(1e5), route: many(count, (index) => `s${index % 2}`) }),
  TALLIED_STAYS: {
    sizes: [100, 101],
    make: (count) =>
      simulate({
        ...stationsInARow(count),
        arrivals: undefined,
        classes: many(50, () => ({ arrivals: exponential(90) })),
      }),
    isPast: warns(/figures at each station are left out/),
  },
  POPULATION_VECTORS: {
    sizes: [999, 1000],
    make: (size) => solve(closed([size, 1999], 2)),
    isPast: by("bard-schweitzer"),
  },
  INTERVALS: [(count) => solve(queue({ schedule: day(count) })), (count) => simulate(queue({ schedule: day(count) }))],
  TALLIED_INTERVALS: { sizes: [8000, 8001], make: (count) => simulate(flows(4, { schedule: day(count) })) },
  QUANTILED_INTERVALS: {
    make: (count) => simulate(queue({ schedule: day(count) }), { quantiles: [0.9] }),
    isPast: warns(/quantiles/),
  },
  STATE_UPDATES: {
    sizes: [1e4, 1e6],
    make: (count) => solve({ ...servers(count), schedule: { step: 100, arrival_factors: [1, 0.5] } }, {}, SMALL_BUDGET),
    isUnaffordable: true,
  },
  REPLICAS: (replicas) => simulate(queue({ replicas, dispatch: "shortest" })),
  REPLICATED_PARTS: { sizes: [2001, 2002], make: (replicas) => simulate(flows(100, { replicas })) },
  ATTEMPTS_EACH: {
    sizes: [300, 3000],
    make: (attempts) =>
      simulate(
        queue({
          servers: "infinite",
          service: fixed(1),
          timeout: { after: 1e-3, cancels: true },
          max_attempts: attempts,
        }),
      ),
    isPast: isStopped,
  },
  CONVOLUTION_WORK: { sizes: [300, 1400], make: (size) => solve(closed([size, size], 6, { servers: 30 })) },
  CONVOLVED_TRUNKS: (trunks) =>
    solve({
      kind: "loss",
      servers: trunks,
      classes: [1, 2].map((width) => ({ population: 8000, arrivals: exponential(1), width })),
    }),
  LINK_STATES: {
    sizes: [998, 1000],
    make: (trunks) =>
      solve({
        kind: "loss",
        stations: stationsOf(3, (index) => ({ servers: index < 2 ? trunks : 5000 })),
        classes: ["s0", "s1"].map((link) => ({ offered_load: 900, route: [link, "s2"] })),
      }),
    isPast: by("fixed-point"),
  },
  LOSS_STATES: { sizes: [60, 70], make: (trunks) => solve(reserved(trunks, [1, 2, 3])), isPast: by("roberts") },
  LOSS_PLANE_STATES: { sizes: [980, 1020], make: (trunks) => solve(reserved(trunks, [1, 2])), isPast: by("roberts") },
  SENDERS: [
    (stations) => solve({ ...example("wifi").model, stations }),
    (channels) => solve(access("ofdma", { channels, arrival_rate: 1e-4 })),
  ],
  BACKLOG_STATIONS: (stations) => solve(access("aloha-backlog", { stations, p_new: 1e-5, p_retry: 1e-4 })),
  PRMA_STATES: { sizes: [961, 962], make: (stations) => solve({ ...example("prma").model, slots: 20, stations }) },
  PERSISTENCE_TERMS: {
    sizes: [5e-6, 4e-6],
    make: (persistence) => solve(access("csma", { attempt_rate: 1, propagation: 0.01, slotted: true, persistence })),
  },
  PENDING_PACKETS: {
    sizes: [8e4, 1.2e5],
    make: (backoff) => simulate(access("aloha", { arrival_rate: 0.15, backoff: 1.2 * backoff }), {}, 2e5),
    isPast: isStopped,
  },
  VAIN_ATTEMPTS: {
    sizes: [0.05, 0.3],
    make: (rate) => simulate(access("aloha", { arrival_rate: rate, backoff: 30 }), {}, 2e4),
    isPast: isStopped,
  },
  TURNS: (weight) => simulate(flows(2, { discipline: "wrr" }, { weight })),
  PHASES: [
    (count) => solve(process({ dist: "hypoexponential", rates: many(count, (index) => 1 + index) })),
    (count) =>
      solve(
        process({
          dist: "mixture",
          probs: many(count, () => 1 / count),
          parts: many(count, (index) => fixed(1 + index)),
        }),
      ),
    (k) => solve(process({ dist: "erlang", k, mean: 1 }, { keep: 0.5 })),
  ],
  SAMPLES: [
    (count) => solve(queue({ service: { dist: "empirical", samples: many(count, (index) => index % 3) } })),
    (count) => simulate(queue({ arrivals: { dist: "trace", gaps: many(count, (index) => 1 + (index % 3)) } })),
  ],
  REPLAYED: {
    make: (count) => [
      "replay --column=1 --unit=s --service=2 --scenario",
      many(count, (index) => `${3 * index + (index % 2)};1`).join("\n"),
    ],
    isPast: (scenario) => scenario.model?.arrivals.gaps.length === 1e5 && /first/.test(scenario.description),
  },
  PLANNED_LOAD: (load) => ["plan --handling=300", counts(2, load)],
  COUNT: [
    (batch) => simulate(queue({ batch, capacity: 5 })),
    { make: (mean) => solve(process({ dist: "poisson", mean })), isPast: isInvalid },
  ],
  LEVEL_STATES: (k) =>
    solve(
      queue({
        arrivals: { dist: "ipp", on_rate: 1, mean_on: 1, mean_off: 1 },
        service: { dist: "erlang", k: Math.ceil(k / 2), mean: 1 },
        capacity: 2,
      }),
    ),
  BAND_ENTRIES: {
    sizes: [5e4, 5e7],
    make: (capacity) =>
      solve(
        queue({
          arrivals: { dist: "ipp", on_rate: 1, mean_on: 1, mean_off: 1 },
          service: { dist: "erlang", k: 5, mean: 1 },
          capacity,
        }),
      ),
  },
  TRANSIENT_VISITS: {
    sizes: [2e6, 1e7],
    make: (time) => solve(ring(1000, 1), { transient: { times: [time] } }),
    isSlow: true,
  },
  SQUARED_STATES: {
    make: (states) =>
      solve(ring(states, 1, { rules: [{ rate: "=n == 0 ? 1e9 : 1e-9", set: { n: `mod(n + 1, ${states})` } }] }), {
        transient: { times: [1e9] },
      }),
    isSlow: true,
  },
  EMBEDDED_STATES: (capacity) => solve(queue({ service: { dist: "lognormal", cv: 1, mean: 1 }, capacity })),
  RECURSION_ENTRIES: {
    sizes: [0.99, 0.999],
    make: (load) => solve(queue({ arrivals: exponential(1 / load), service: { dist: "gamma", shape: 2.5, mean: 1 } })),
    isPast: warns(/in_system is cut/),
  },
  SLOTTED_STATES: {
    sizes: [9.9e6, 1.01e7],
    make: (capacity) => solve({ kind: "slotted", arrivals: { dist: "bernoulli", p: 0.5 }, length: 2, capacity }),
  },
  STATES: {
    sizes: [1e11, 1e13],
    make: (mean) => solve(queue({ arrivals: exponential(1), patience: exponential(mean / 2) })),
    isSlow: true,
  },
  EXPLORED_STATES: { make: (states) => solve(ring(states)), isSlow: true },
  ARCS: { sizes: [2_499_000, 2_501_000], make: (states) => solve(ring(states, 20)), isSlow: true },
  NAMED_STATES: (states) => solve(listed(states, 1)),
  MATRIX_ROWS: (rows) =>
    solve({ kind: "chain", matrix: many(rows, (from) => many(rows, (to) => Number(to !== from))) }),
  VARIABLES: (count) =>
    solve({
      kind: "chain",
      variables: many(count, (index) => ({ name: `v${index}`, max: 1 })),
      rules: [{ rate: 1, set: { v0: "1 - v0" } }],
    }),
  LISTED_STATES: { make: (states) => solve(ring(states)), isPast: (report) => report.method && !report.stationary },
  MERGED: (count) => solve({ kind: "process", merge: many(count, () => exponential(1)) }),
  STREAM_JUMPS: {
    sizes: [300, 480],
    make: (sizes) =>
      solve(
        process(
          {
            dist: "bmap",
            d: many(sizes, (size) => many(8, (from) => many(8, (to) => (size || from !== to ? 1 : 1 - 8 * sizes)))),
          },
          { keep: 0.5 },
        ),
      ),
  },
  LAG: (lag) => solve(process({ dist: "ipp", on_rate: 1, mean_on: 1, mean_off: 1 }), { lags: [lag] }),
  QUESTIONS: ["times", "quantiles", "more_than"].map(
    (name) => (count) =>
      solve(queue(), { [name]: many(count, (index) => (name === "quantiles" ? (index + 1) / 2000 : index)) }),
  ),
  SWEEP_POINTS: (points) => solve(queue(), { sweep: { over: "load", from: 0.1, to: 0.9, points } }),
  SWEEP_CURVES: (count) =>
    solve(queue(), {
      sweep: {
        over: "load",
        values: [0.5],
        family: { over: "model.servers", values: many(count, (index) => 1 + index) },
      },
    }),
  GOAL_BOUNDS: (count) =>
    solve(queue(), {
      goal: { vary: "model.servers", all: many(count, () => ({ until: "metrics.p_wait", at_most: 0.1 })) },
    }),
  LIST_ENTRIES: {
    make: (entries) => solve(queue({ arrivals: exponential(1), capacity: entries - 1 })),
    isPast: warns(/in_system is cut/),
  },
  REPORT_NUMBERS: {
    sizes: [980, 1000],
    make: (times) =>
      solve(queue(), { times: many(times, Number), sweep: { over: "load", from: 0.1, to: 0.9, points: 1000 } }),
  },
  CUSTOMERS: {
    make: (customers) => [`simulate ${SMALL_BUDGET}`, { model: queue(), simulation: { customers } }],
    isUnaffordable: true,
  },
  PRESENT: {
    sizes: [0.9e6, 1.1e6],
    make: (capacity) => simulate(queue({ arrivals: exponential(0.01), capacity }), {}, 2e6),
    isPast: isStopped,
  },
  IDLE_EVENTS: {
    sizes: [1e-3, 1e-8],
    make: (mean) => simulate(queue({ vacation: fixed(mean) }), {}, 100),
    isSlow: true,
  },
  DIAGRAM_NODES: {
    make: (window) => [`diagram --window=${window}`, { model: servers(300) }],
    isPast: isInvalid,
  },

  DATA_FILE_BYTES: (bytes) => ["fit", `${column(20)}\n`.padEnd(bytes, `${" ".repeat(999)}\n`)],
  DATA_INFLATED_BYTES: {
    sizes: [199_990_000, 2e8],
    make: (bytes) => [
      "fit",
      workbook(
        many(20, (index) => [1 + index]),
        bytes,
      ),
    ],
  },
  DATA_CELLS: { make: (count) => ["fit", column(count)], isSlow: true },
  DATA_COLUMNS: (count) => [
    "fit --separator=semicolon --column=1",
    many(20, (row) => many(count, () => 1 + row).join(";")).join("\n"),
  ],
  DATA_BUCKETS: (count) => ["fit", `le,count\n${many(count, (index) => `${1 + index},${1 + (index % 9)}`).join("\n")}`],
  DATA_INTERVALS: (count) => ["plan --handling=60", counts(count)],
};

/** Limits that no single input of the command line straddles, and what stands in for that. */
export const TESTED_ELSEWHERE = {
  ARROWS: "So many do not fit in SCENARIO_BYTES.",
  FITTED: "It equals DATA_CELLS, which comes first.",
  WORK: "jobs.rs refuses at a smaller budget, and extremes.rs at this one.",
  RUN_WORK: "It ends a run and refuses nothing. defaults.rs has a run that reaches a smaller limit, and says so.",
  LINK_WORK: "bad-input.test.js opens a link past it.",
  FRONT_ENTRIES: "The two large reference chains lie on either side: one is eliminated, and one iterated.",
  BAND_WORK: "The same.",
  ARC_VISITS: "It only ends an iteration, whose proven bound then decides.",
  CHAIN_BYTES: "It is checked with EXPLORED_STATES and ARCS, whose cases run under the cap on memory.",
};
