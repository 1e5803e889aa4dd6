// Each limit, just below and just past its value, under caps on memory and on processor time.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { BINARY } from "../support/cli.js";
import { inProject } from "../support/paths.js";
import { CASES, TESTED_ELSEWHERE } from "./limit-cases.js";

const declared = (file, prefix) =>
  [...readFileSync(inProject(file), "utf8").matchAll(/([A-Z_]+): \w+ = ([\d_.e]+)/g)].map(([, name, value]) => [
    prefix + name,
    Number(value.replaceAll("_", "")),
  ]);
const LIMITS = [
  ...declared("crates/sojourn-model/src/limits.rs", ""),
  ...declared("crates/sojourn-math/src/limits.rs", ""),
  ...declared("crates/sojourn-data/src/limits.rs", "DATA_"),
];

/** Seconds and megabytes. What can be counted beforehand is refused within the first pair. */
const [AT_ONCE, AT_ALL] = [
  [1, 500],
  [300, 4000],
];

function run([flags, input], [seconds, megabytes]) {
  const [verb, ...rest] = flags.split(" ");
  const script = `ulimit -t ${seconds} -v ${1000 * megabytes} && exec "$@"`;
  const text = typeof input === "string" || Buffer.isBuffer(input) ? input : JSON.stringify(input);
  const cores = ["solve", "simulate"].includes(verb) ? ["--cores=1"] : [];
  const done = spawnSync("bash", ["-c", script, "-", BINARY, verb, "-", "--json", ...cores, ...rest], {
    input: text,
    maxBuffer: 1e9,
  });
  assert.ok([0, 2].includes(done.status), `It ended with ${done.signal ?? done.status}: ${done.stderr}`);
  return JSON.parse(done.stdout);
}

test("every limit has its cases", () => {
  assert.deepEqual(
    [...Object.keys(CASES), ...Object.keys(TESTED_ELSEWHERE)].sort(),
    LIMITS.map(([name]) => name).sort(),
  );
});

for (const [name, limit] of LIMITS) {
  for (const [index, own] of [CASES[name] ?? []].flat().entries()) {
    const { make, sizes = [limit, limit + 1], isPast, isSlow, isUnaffordable } = own.make ? own : { make: own };
    test(`${name} ${index + 1}: ${sizes.join(" and ")}`, () => {
      const brief = (outcome) => JSON.stringify(outcome.error ?? [outcome.method, outcome.warnings]);
      const past = run(make(sizes[1]), isPast || isSlow ? AT_ALL : AT_ONCE);
      assert.ok(
        isPast ? isPast(past) : past.error?.code === "too-large" && !/budget/.test(past.error.message),
        brief(past),
      );
      const below = run(make(sizes[0]), AT_ALL);
      // What would take minutes has passed the limit if it is then the small budget that stops it.
      assert.ok(isUnaffordable ? /budget/.test(below.error?.message) : !below.error && !isPast?.(below), brief(below));
    });
  }
}
