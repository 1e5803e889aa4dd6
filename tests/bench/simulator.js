import { exponential, servers, stationsInARow } from "../support/models.js";
import { BARE_CUSTOMERS, bareInWorkers, bareNatively } from "./bare.js";
import { natively } from "./native.js";
import { withPackage } from "./package.js";
import { python } from "./peers.js";
import { atLeast, atMost, median, note, repeated } from "./table.js";

const classes = Array.from({ length: 8 }, (_, index) => ({ arrivals: exponential(8 / 0.9), weight: index + 1 }));
const OTHERS = [
  ["With 10,000 servers", servers(10_000), 4e6],
  ["With 8 classes under WFQ", { kind: "queue", discipline: "wfq", service: exponential(1), classes }, 3e6],
  ["Per visit in a network of 20 stations", stationsInARow(20), 1.5e5],
];

/** Millions of visits a second. The warm-up is simulated too, so it counts. */
async function rate(run, model, customers) {
  const { seconds, simulation } = await run({ model, simulation: { customers } });
  // Those still inside a network at the end, three for each station, have made half their visits.
  const stations = model.stations?.length ?? 1;
  return (stations * (simulation.customers + simulation.warm_up - 1.5 * stations)) / seconds / 1e6;
}

/** Each round measures everything, so that a ratio is of neighbours in time. */
async function compare(where, run, bare, simpy) {
  const rounds = await repeated(5, async () => {
    const rates = [BARE_CUSTOMERS / (await bare()) / 1e6, await rate(run, servers(10), 1e7)];
    for (const [, model, customers] of OTHERS) rates.push(await rate(run, model, customers));
    return rates;
  });
  const of = (figure) => median(rounds.map(figure));
  note(
    `The bare loop, ${where}`,
    of(([bare]) => bare),
    "M/s",
  );
  note(
    `M/M/10 at a load of 0.9, ${where}`,
    of(([, own]) => own),
    "M/s",
  );
  atLeast(
    "  Against the bare loop",
    of(([bare, own]) => (100 * own) / bare),
    "%",
    40,
  );
  if (simpy)
    atLeast(
      "  Against SimPy",
      of(([, own]) => (1e6 * own) / simpy),
      "×",
      100,
    );
  for (const [index, [name]] of OTHERS.entries())
    atLeast(
      `  ${name}, against M/M/10`,
      of((rates) => (100 * rates[index + 2]) / rates[1]),
      "%",
      33.3,
    );
}

export async function simulator(browser) {
  const [simpy, ciw] = ["simpy", "ciw"].map(python);
  if (simpy) note("M/M/10 in SimPy", simpy / 1000, "k/s");
  if (ciw) note("M/M/10 in Ciw", ciw / 1000, "k/s");
  const run = (scenario) =>
    natively("simulate", scenario).then(({ seconds, text }) => ({ seconds, ...JSON.parse(text) }));
  await compare("natively", run, () => bareNatively(1), simpy);
  await withPackage(browser, async (page) => {
    const run = (scenario) =>
      page.evaluate((scenario) => {
        const [began, { simulation }] = [performance.now(), sojourn.simulate(scenario)];
        return { simulation, seconds: (performance.now() - began) / 1000 };
      }, scenario);
    await compare("in wasm", run, () => bareInWorkers(page, 1), simpy);
    const perVisit = (count) => rate(run, stationsInARow(count), Math.max(4e6 / count, 2e4));
    const inTen = await perVisit(10);
    for (const count of [100, 1000])
      atMost(
        `A visit among ${count} stations, against one among 10`,
        inTen / (await perVisit(count)),
        "×",
        Math.log10(count),
      );
  });
}
