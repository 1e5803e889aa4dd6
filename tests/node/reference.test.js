// The wasm build, through the JavaScript package.

import assert from "node:assert/strict";
import { test } from "node:test";
import Ajv from "ajv";
import * as sojournJs from "sojourn";
import { sojourn } from "../support/cli.js";
import { example, exampleIds, misses, readJson, referenceCases } from "../support/paths.js";

await sojournJs.init();

const ajv = new Ajv({ strictTypes: false });
const [isScenario, isReport] = ["scenario", "report"].map((name) =>
  ajv.compile(readJson("schema", `${name}.schema.json`)),
);

function answer(verb, scenario, options) {
  try {
    return (verb === "solve" ? sojournJs.solve : sojournJs.simulate)(scenario, options);
  } catch (error) {
    assert.ok(error instanceof sojournJs.SojournError, error);
    return { error };
  }
}

// The native tests have these, which take seconds each here.
const isSlow = ({ name, run, precision, scenario }) =>
  (run === "simulate" ||
    (precision && scenario.ask?.goal) ||
    /^(chain-(large|too-many)|greatest-rate|call-centre)/.test(name)) &&
  !process.env.LONG;

for (const { name, run, scenario, expect, tolerance } of referenceCases.filter((known) => !isSlow(known))) {
  test(`reference: ${name}`, () => {
    const report = answer(run, scenario, { working: true });
    assert.deepEqual(misses(report, expect, tolerance), []);
    if (report.error) return;
    assert.ok(isScenario(scenario), ajv.errorsText(isScenario.errors));
    assert.ok(isReport(report), ajv.errorsText(isReport.errors));
  });
}

test("the schema takes every example, and refuses what is misspelt, missing or given twice", () => {
  for (const id of exampleIds) assert.ok(isScenario(example(id)), id);
  const { model } = example("support-line");
  for (const change of [{ server: 1 }, { service: undefined }, { servers: -1 }, { capacity: 20, waiting_room: 1 }]) {
    assert.equal(isScenario({ model: { ...model, ...change } }), false);
  }
});

const LAWS = [
  { dist: "exponential" },
  { dist: "deterministic" },
  { dist: "lognormal", cv: 1.5 },
  { dist: "general", cv: 0.4 },
  { dist: "general", cv: 2 },
  { dist: "gamma", shape: 0.6, shift: 0.1 },
  { dist: "weibull", shape: 0.8 },
  { dist: "pareto", shape: 4.5 },
  { dist: "uniform", min: 0, max: 1 },
  { dist: "beta", alpha: 0.5, beta: 3, min: 1, max: 2 },
  { dist: "coxian", rates: [2, 1], continue: [0.5] },
  { dist: "discrete", values: [1, 3], probs: [0.5, 0.5] },
];

for (const law of LAWS) {
  test(`one seed gives one report, natively and in wasm: ${Object.values(law).join(" ")}`, () => {
    const timed = (mean) => ({ ...law, mean });
    for (const parts of [
      { patience: timed(4) },
      { discipline: "random", capacity: 9 },
      { discipline: "ps", service_factors: [1, 1, 1.3] },
      { discipline: "lifo", population: 5 },
    ]) {
      const scenario = {
        model: { kind: "queue", arrivals: timed(0.45), service: timed(1), servers: 3, ...parts },
        ask: {
          times: [1],
          quantiles: [0.9],
          within: 0.3,
          more_than: [2],
          transient: { start: 2, times: [3] },
          figures: { cost: "=exp(metrics.mean_wait)" },
          sweep: { over: "load", values: [0.4] },
          goal: { vary: "model.servers", until: "metrics.utilization", at_most: 0.99 },
        },
        simulation: { seed: 12345678901, customers: 20_000 },
      };
      const report = sojournJs.simulate(scenario);
      assert.deepEqual(report, JSON.parse(sojourn(["simulate", "-", "--json"], scenario).stdout));
      assert.ok(isReport(report), ajv.errorsText(isReport.errors));
      assert.notDeepEqual(
        report.metrics,
        sojournJs.simulate({ ...scenario, model: { ...scenario.model, service: timed(0.9) } }).metrics,
      );
    }
  });
}

test("one seed gives one report, natively and in wasm: streams, batches, vacations, preemption, slots, flows and networks", () => {
  const examples = [
    "bursty-traffic",
    "sleeping-radio",
    "shuttle",
    "atm-multiplexer",
    "diffserv",
    "policer",
    "two-flows",
    "mpls-path",
    "three-tier",
    "blocking-line",
  ].map(example);
  const slotted = {
    kind: "slotted",
    arrivals: { dist: "poisson", mean: 0.2 },
    length: { dist: "geometric", mean: 3 },
    availability: 0.9,
  };
  const models = [
    { ...example("heavy-tail").model, discipline: "srpt" },
    slotted,
    { ...example("triage").model, discipline: "gps", red: { min: 4, max: 12, weight: 0.1 } },
  ];
  for (const { parameters, model } of [...examples, ...models.map((model) => ({ model }))]) {
    const scenario = { parameters, model, simulation: { customers: 20_000 } };
    const report = sojournJs.simulate(scenario);
    assert.deepEqual(report, JSON.parse(sojourn(["simulate", "-", "--json"], scenario).stdout));
    assert.ok(isReport(report), ajv.errorsText(isReport.errors));
  }
});
