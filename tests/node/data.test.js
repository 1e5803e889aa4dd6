// `fit`, `replay` and `plan`, on the command line and in the package.

import assert from "node:assert/strict";
import { test } from "node:test";
import { fit, init, plan, simulate, solve } from "sojourn";
import { sojourn } from "../support/cli.js";
import { callLog, MORNING } from "../support/data.js";
import { exportCases, reportFor } from "../support/exports.js";
import { misses } from "../support/paths.js";

await init();
const log = callLog(2000, 2);
const reportOf = (args, input) => JSON.parse(sojourn([...args, "-", "--json"], input).stdout);

test("one file gives one fit and one plan, natively and in wasm", () => {
  assert.deepEqual(fit(log, { timestamps: true }), reportOf(["fit", "--timestamps"], log));
  const durations = fit(new TextEncoder().encode(log).buffer, { column: 3 });
  assert.deepEqual(durations, reportOf(["fit", "--column", "duration"], log));
  assert.deepEqual([durations.time_unit, durations.candidates[0].name], ["s", "weibull"]);
  const flags = ["plan", "--timestamps", "--patience", "2 min", "--max-abandon", "3%"];
  assert.deepEqual(plan(log, { timestamps: true, patience: 120, maxAbandon: 0.03 }), reportOf(flags, log));
});

test("an ambiguous file names the flag or the option that settles it", () => {
  const file = `at\n${Array.from({ length: 12 }, (_, hour) => `03/04/2026 ${hour}:0${hour % 7}`).join("\n")}`;
  const { status, stderr } = sojourn(["fit", "-", "--timestamps"], file);
  assert.equal(status, 2);
  assert.match(stderr, /Line 2: .* may be 2026-04-03 or 2026-03-04\. Give --dates dmy .* or --dates mdy/);
  assert.throws(() => fit(file, { timestamps: true }), { code: "invalid", path: "dates", message: /dates: "dmy"/ });
  assert.equal(fit(file, { timestamps: true, dates: "dmy" }).summary.count, 11);
  assert.throws(() => fit("1\n2\n3\n"), { code: "invalid", message: /10 or more/ });
  assert.throws(() => fit(new Uint8Array(100_000_001)), { code: "too-large" });
  assert.throws(() => plan(MORNING, { handling: 180, shrinkge: 0.3 }), { path: "shrinkge" });
});

test("a plan prints for people, as CSV and as a scenario", () => {
  const run = (...flags) => sojourn(["plan", "-", "--handling", "3 min", "--shrinkage", "30%", ...flags], MORNING);
  assert.match(
    run().stdout,
    /^How the file was read.*1 of totals.*21 agents at the peak, or 30 rostered.*09:30 +100 +180 +14 +20 +88.8%/s,
  );
  const [header, ...rows] = run("--csv")
    .stdout.trim()
    .split("\n")
    .map((line) => line.split(","));
  assert.deepEqual(
    rows.map((row) => row[header.indexOf("rostered")]),
    ["30", "20", "0"],
  );
  const carried = solve(run("--scenario").stdout).intervals[1].metrics.service_level;
  assert.equal(carried, Number(rows[1][header.indexOf("carried_service_level")]));
});

test("a replay shows what independent gaps would lose", () => {
  const flags = ["replay", "--service", "duration", "--servers", "12", "--law", "exponential"];
  const { trace, fitted } = reportOf(flags, log);
  assert.ok(trace.metrics.mean_wait > 10 * fitted.metrics.mean_wait);
  const again = simulate(sojourn([...flags, "-", "--scenario"], log).stdout);
  assert.ok(Math.abs(again.metrics.mean_wait / trace.metrics.mean_wait - 1) < 1e-3);
});

test("each export gives its figures, after the reading", () => {
  for (const own of exportCases) {
    const { report } = reportFor(own);
    assert.deepEqual(misses(report, own.expect, own.tolerance), [], own.name);
    if (!report.error && own.args[0] !== "solve") assert.equal(Object.keys(report)[0], "reading");
  }
});

test("the package takes conditions and zones", () => {
  const file = "at,queue\n2026-10-25 02:30,a\n2026-10-25 02:40,b\n2026-10-25 02:10,a\n";
  const { intervals, scenario } = plan(file, {
    timestamps: true,
    handling: 60,
    where: ["queue=a"],
    zone: "Europe/Berlin",
  });
  assert.deepEqual(
    intervals.map(({ start, calls }) => [start.slice(11), calls]),
    [
      ["02:30", 1],
      ["02:00", 1],
    ],
  );
  assert.deepEqual(
    solve(scenario).intervals.map(({ clock }) => clock),
    intervals.map(({ start }) => start),
  );
});
