// A program against the first release of the package. It must compile under strict types, and run.

import init, { diagram, fit, plan, SojournError, simulate, solve } from "sojourn";
import type { Data, Diagram, ErrorCode, FitOptions, FitReport, Options, PlanOptions, PlanReport, Report, Scenario } from "sojourn";

await init();
const scenario: Scenario = {
  model: { kind: "queue", arrivals: { dist: "exponential", rate: "200/h" }, service: { dist: "exponential", mean: "3 min" }, servers: 14 },
  ask: { within: "20 s" },
  simulation: { customers: 1000 },
};
const options: Options = { budget: 1e9 };
const exact: Report = solve(scenario, { ...options, working: true });
const run: Report = simulate(JSON.stringify(scenario), options);
const drawn: Diagram = diagram(scenario, { window: 9 });
const up: Report<"up"> = solve<"up">({ model: { kind: "chain", matrix: [[0, 1], [3, 0]], rewards: { up: { when: ["0"] } } } });
const durations: Data = new Uint8Array([..."1\n2\n3\n4\n5\n6\n7\n8\n9\n10\n"].map((letter) => letter.charCodeAt(0)));
const reading: FitOptions = { column: 1, unit: "s" };
const fitted: FitReport = fit(durations, reading);
const terms: PlanOptions = { handling: "3 min", level: 0.8, within: "20 s", shrinkage: "30%" };
const planned: PlanReport = plan("time,calls\n09:00,170\n09:30,100\n", terms);
let code: ErrorCode | undefined;
try {
  solve("{");
} catch (error) {
  if (error instanceof SojournError) code = error.code;
}
console.log(
  Number(exact.metrics.service_level).toFixed(3),
  run.method.accuracy,
  drawn.views[0]?.type,
  up.metrics.up,
  fitted.summary.mean,
  planned.intervals[0]?.agents,
  code,
);
