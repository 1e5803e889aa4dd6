// The command line on several cores, and on JSON Lines.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { init, simulate } from "sojourn";
import { sojourn } from "../support/cli.js";
import { example } from "../support/paths.js";
import { scratchFolder } from "../support/site.js";

const { model } = example("first-lecture");
const lineOf = (customers) => JSON.stringify({ title: "Café", model, simulation: { customers } });
const reportsIn = ({ stdout }) =>
  stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));

test("sweeps and replications give one report on any number of cores, and in wasm", async () => {
  await init();
  for (const scenario of [
    { model, ask: { sweep: { over: "load", from: 0.3, to: 1.1, points: 9 } }, simulation: { customers: 1e5 } },
    { model: { ...model, schedule: { step: 50, arrival_factors: [1, 1.5, 0.2] } } },
  ]) {
    const expected = simulate(scenario);
    for (const cores of [1, 2, 5])
      assert.deepEqual(JSON.parse(sojourn(["simulate", "-", "--json", `--cores=${cores}`], scenario).stdout), expected);
  }
});

test("lines are answered in order, although the first takes longest", () => {
  const lines = [1e6, ...Array.from({ length: 300 }, (_, index) => 100 + index)].map(lineOf);
  const [one, three] = [1, 3].map((cores) => sojourn(["simulate", "-", `--cores=${cores}`], lines.join("\n")));
  assert.deepEqual([three.status, reportsIn(three).length, three.stdout], [0, 301, one.stdout]);
  for (const index of [0, 1, 300])
    assert.deepEqual(reportsIn(three)[index], JSON.parse(sojourn(["simulate", "-", "--json"], lines[index]).stdout));
});

test("a bad line is reported with its number, and stops nothing", () => {
  const lines = ["{ broken", lineOf(100), "", '{"model":{"kind":"quue"}}', " ".repeat(9e6).concat("1"), lineOf(100)];
  const done = sojourn(["solve", "-", "--jsonl", "--set", "load=0.5"], lines.join("\n"));
  assert.deepEqual(
    reportsIn(done).map(({ line, error, metrics }) => (error ? [line, error.code] : metrics.utilization)),
    [[1, "invalid"], 0.5, [4, "invalid"], [5, "too-large"], 0.5],
  );
  assert.equal(done.status, 2);
  assert.match(done.stderr, /^error: line 1: .*\nerror: line 4: model\.kind.*"queue".*\nerror: line 5: .*8 MB/);
});

test("a file of lines is read as editors save it, even if it has only one", (t) => {
  const [file, text] = [join(scratchFolder(t), "study.jsonl"), `${lineOf(100)}\r\n`];
  const expected = JSON.parse(sojourn(["solve", "-", "--json"], text).stdout);
  for (const [mark, encoding] of [
    ["", "latin1"],
    ["\ufeff", "utf8"],
    ["\ufeff", "utf16le"],
  ]) {
    for (const count of [1, 2]) {
      writeFileSync(file, Buffer.from(mark + text.repeat(count), encoding));
      assert.deepEqual(reportsIn(sojourn(["solve", file])), Array(count).fill(expected));
    }
  }
});
