// A link is the one input that comes from a stranger. None may break the page or freeze it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { figure, linkTo, MOVING, reads, useChromium } from "../support/browser.js";
import { dice } from "../support/data.js";
import { exponential, lattice, servers, stationsInARow } from "../support/models.js";
import { example, exampleIds, readJson, some } from "../support/paths.js";

const open = useChromium();
const stored = readJson("tests/stored/index.json").map(({ file }) => readJson("tests/stored", file));

/** Ends when the link has been opened or refused, and the page has been drawn. */
const follow = (page, link) =>
  page.evaluate(async (link) => {
    const lab = document.querySelector("sojourn-lab");
    await new Promise((done) => {
      lab.open = (...given) => done(Object.getPrototypeOf(lab).open.apply(lab, given));
      location.assign(link);
    });
    await lab.updateComplete;
  }, link);

function placesIn(value) {
  const keys = typeof value === "object" && value !== null ? Object.keys(value) : [];
  return keys.flatMap((key) => [[value, key], ...placesIn(value[key])]);
}

test("damaged links and links with junk in their view raise no error, and leave a working page", async (t) => {
  const [page, next, scenarios] = [await open(t), dice(13), [...stored, ...exampleIds.map(example)]];
  await reads(figure(page, "service_level"), "88.8%");
  const pick = (list) => list[Math.floor(next() * list.length)];
  const junk = [null, true, -1, 0, 1e300, 1e9, 0.5, "", "constructor", "__proto__", "model", [], [[]], [null], {}];
  for (let turn = 0; turn < (process.env.LONG ? 600 : 20); turn++) {
    const scenario = structuredClone(pick(scenarios.filter(({ view }) => view)));
    const places = placesIn(scenario.view);
    for (let count = 0; count < 3; count++) {
      const [[holder, key], [other, name]] = [pick(places), pick(placesIn(pick(scenarios)))];
      holder[key] = structuredClone(pick([pick(junk), pick(junk), other[name]]));
    }
    const letters = [...linkTo({ ...scenario, description: `${turn}` })];
    if (turn % 4 === 0)
      letters.splice(3 + next() * letters.length, pick([0, 1, 50]), pick(["A", "_", "%", "&", "é", "="]));
    await follow(page, letters.join(""));
    await page.waitForTimeout(60);
    assert.equal(await page.getByText("a fault in Sojourn").count(), 0, JSON.stringify(scenario));
  }
  await follow(page, "#example=support-line");
  await reads(figure(page, "service_level"), "88.8%");
});

const many = (count, entry) => Array.from({ length: count }, (_, index) => entry(index));
const queue = servers(10);
const HEAVY = {
  "five million states": lattice(2236),
  "a thousand stations": { model: stationsInARow(1000) },
  "a million samples": {
    model: { ...queue, service: { dist: "empirical", samples: many(1e6, (at) => (at % 97) / 50) } },
  },
  "ten million servers": { model: servers(1e7) },
  "ten thousand intervals": {
    model: { ...queue, schedule: { step: 1, arrival_factors: many(1e4, (at) => (at % 7) / 6) } },
  },
  "a hundred classes": {
    model: {
      ...queue,
      arrivals: undefined,
      discipline: "wrq",
      capacity: 500,
      classes: many(100, () => ({ arrivals: exponential(11) })),
    },
  },
  "five hundred phases": {
    model: { ...queue, service: { dist: "hypoexponential", rates: many(500, (at) => 300 + at) } },
  },
  "a hundred thousand named states": {
    model: {
      kind: "chain",
      states: many(1e5, String),
      transitions: many(1e5, (at) => ({ from: `${at}`, to: `${(at + 1) % 1e5}`, rate: 1 })),
    },
  },
  "the largest sweep": {
    model: servers(1e5),
    ask: {
      sweep: {
        over: "load",
        from: 0.1,
        to: 0.99,
        points: 1000,
        family: { over: "model.servers", values: many(20, (at) => 1e5 + at) },
      },
    },
  },
  "a thousand parameters and figures": {
    parameters: Object.fromEntries(many(1000, (at) => [`p${at}`, at ? `=p${at - 1} + 1` : 1])),
    model: queue,
    ask: { figures: Object.fromEntries(many(1000, (at) => [`f${at}`, `=p${at}*metrics.mean_wait`])) },
  },
  "a view with endless lists": {
    model: queue,
    view: {
      pins: many(1e5, () => ({ memoryless: true })),
      show: many(1e5, () => "curve"),
      sliders: many(1e5, () => "model.servers"),
    },
  },
  "Erlang's table to a billion": {
    model: { kind: "loss", servers: 1e7, offered_load: 1e7 },
    view: { erlang: [1, 1e9] },
  },
  "a million stations on a channel": { model: { ...example("wifi").model, stations: 1e6 } },
};

/** Far more than reading the largest scenario takes, and far less than any of their solutions. */
const FROZEN_MS = 10_000;

for (const [name, scenario] of some(1, Object.entries(HEAVY))) {
  test(`a link with ${name} leaves the page answering`, async (t) => {
    const page = await open(t, "", MOVING);
    await reads(figure(page, "service_level"), "88.8%");
    await page.evaluate(() => {
      window.longest = 0;
      const note = (list) =>
        Object.assign(window, { longest: Math.max(longest, ...list.getEntries().map((task) => task.duration)) });
      new PerformanceObserver(note).observe({ type: "longtask" });
    });
    await follow(page, linkTo({ ...scenario, title: name }));
    assert.ok((await page.title()).startsWith(name), await page.title());
    await page.waitForTimeout(process.env.LONG ? 4000 : 1000);
    await follow(page, "#example=first-lecture");
    await reads(figure(page, "mean_sojourn"), /^5/);
    const longest = await page.evaluate(() => window.longest);
    t.diagnostic(`The longest task took ${longest} ms.`);
    assert.ok(longest < FROZEN_MS, `${longest} ms`);
  });
}
