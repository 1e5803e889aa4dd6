// A default `solve` of systems that no exact method covers, at a load of 0.9.

import { exponential, stationsOf } from "../support/models.js";
import { natively } from "./native.js";
import { atMost, median, repeated } from "./table.js";

const lognormal = (mean, cv) => ({ dist: "lognormal", mean, cv });
const queue = (servers, service, fields) => ({
  kind: "queue",
  arrivals: exponential(1 / (0.9 * servers)),
  service,
  servers,
  ...fields,
});
const row = (count) => ({
  kind: "network",
  arrivals: exponential(1 / 0.9),
  stations: stationsOf(count, () => ({ service: lognormal(1, 1) })),
});

const MODELS = {
  "M/G/10, cv 1": queue(10, lognormal(1, 1)),
  "M/G/500, cv 1": queue(500, lognormal(1, 1)),
  "M/G/14, cv 2": queue(14, lognormal(1, 2)),
  "G/G/16, arrivals with cv 3": queue(16, lognormal(1, 0.5), {
    arrivals: { dist: "gamma", mean: 1 / 14.4, shape: 1 / 9 },
  }),
  "M/G/20 with patience": queue(20, lognormal(1, 1), { patience: lognormal(2, 1) }),
  "M/G/10 with timeouts and retries": queue(10, lognormal(1, 1), {
    timeout: { after: 5, cancels: true },
    max_attempts: 3,
    retry_delay: exponential(2),
  }),
  "Two classes under WFQ": queue(1, lognormal(1, 1), {
    arrivals: undefined,
    discipline: "wfq",
    classes: [{ arrivals: exponential(2.5), weight: 3 }, { arrivals: exponential(2) }],
  }),
  "600 trunks, three widths, reservation": {
    kind: "loss",
    servers: 600,
    classes: [
      { offered_load: 180 },
      { offered_load: 60, width: 3 },
      { offered_load: 22, width: 8, reserve: 20, service: exponential(20) },
    ],
  },
  "M/D/1 with 90% feedback": {
    kind: "network",
    arrivals: exponential(1 / 0.09),
    stations: stationsOf(1, () => ({ service: { dist: "deterministic", mean: 1 } })),
    routing: [[0.9]],
  },
  "5 stations in a row": row(5),
  "20 stations in a row": row(20),
};

export async function defaults() {
  for (const [name, model] of Object.entries(MODELS)) {
    const runs = await repeated(3, () => natively("solve", { model }));
    atMost(`${name}, natively`, median(runs.map((run) => run.seconds)), "s", 2);
  }
}
