// cargo-fuzz on each parser. `FUZZ_SECONDS` is the time for each, and `FUZZ_TARGETS` may name some.
// What it has learnt stays in the cache, and what it finds goes to crates/fuzz/artifacts.

import assert from "node:assert/strict";
import { execSync, spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { before, test } from "node:test";
import { output } from "../../scripts/run.js";
import { cache } from "../../scripts/setup.js";
import { callLog, MORNING, quarterHours, workbook } from "../support/data.js";
import { example, exampleIds, inProject, readJson } from "../support/paths.js";

const FOLDER = join(cache, "fuzz");
// The core has no unsafe code, so overflow checks tell more than a sanitizer would, and need no nightly compiler.
const BUILD = `--fuzz-dir crates/fuzz --sanitizer none --features linked --codegen-units 16 --target-dir ${join(FOLDER, "target")}`;

const stored = readJson("tests/stored/index.json").map(({ file }) => readJson("tests/stored", file));
const SEEDS = {
  scenario: [...exampleIds.map(example), ...stored].map(({ description: _, ...scenario }) => JSON.stringify(scenario)),
  quantity: ["3 min", "200/h", "10 Mbit/s", "80%", "1e-3 µs", "infinite", "1500 B"],
  expression: [
    "ceil(1.2*n)*t",
    "n > 2 && !(n == 4) ? min(t, 3 ms) : -t^2",
    "mod(n, 2)/sqrt(ln(exp(n)))",
    "metrics.mean_wait*model.servers",
  ],
  rules: ["a < 4\nmin(a, n)*0.5 + 1\na + 1\na*b\na + b >= 3", "a != b || a == 0\n1e-9\nmod(a + 3, 5)\nabs(b)/n\nb < 0"],
  typing: [
    "M/M/14",
    "E2/D/3/10/20/LIFO",
    "M[X]/G/∞",
    "3 min",
    "0.9 0.1\n0.5 0.5",
    "[[-a, a], [2*b, -2*b]]",
    "[0 1/2; 1,5 0]",
  ],
  table: [
    callLog(12),
    quarterHours(6),
    MORNING,
    "Report\n\nid;Start;End;Dauer (min)\n1;31.01.2026 23:59:30;2026-02-01T00:00:00+01:00;1.234,5\n2;1/2/26 1:05 PM;3 Feb 2026 09:00;3:05\n",
    Buffer.from("\ufeffa\tb\nPT3M5S\t1772618400.5\n3 min 5 s\tn/a\n", "utf16le"),
    workbook([["time"], ["185"], ["3:05"]]),
  ],
};

before(() => {
  process.env.PATH += delimiter + join(FOLDER, "bin");
  if (!output("cargo", ["fuzz", "--version"]))
    execSync(`cargo install --quiet --locked --debug --root ${FOLDER} cargo-fuzz`);
  execSync(`cargo fuzz build ${BUILD}`, { cwd: inProject() });
});

const targets = readdirSync(inProject("crates/fuzz/targets")).map((file) => file.replace(".rs", ""));
for (const target of process.env.FUZZ_TARGETS?.split(" ") ?? targets) {
  test(`fuzzing finds nothing in ${target}`, (t) => {
    const [corpus, words] = [join(FOLDER, target), join(FOLDER, "words")];
    mkdirSync(corpus, { recursive: true });
    for (const [index, seed] of SEEDS[target].entries()) writeFileSync(join(corpus, `seed-${index}`), seed);
    writeFileSync(
      words,
      ["1e300", "1e-300", "e29", "e-29", "infinite", "999999"].map((word) => `"${word}"\n`).join(""),
    );
    const limits = `-max_total_time=${process.env.FUZZ_SECONDS ?? 60} -timeout=20 -max_len=4096 -dict=${words}`;
    const args = `fuzz run ${BUILD} ${target} ${corpus} -- ${limits}`.split(" ");
    const { status, stderr } = spawnSync("cargo", args, { cwd: inProject(), encoding: "utf8", maxBuffer: 1e9 });
    assert.equal(status, 0, stderr.slice(-6000));
    t.diagnostic(stderr.match(/^#\d+\s+DONE.*/m)[0]);
  });
}
