// The cross-examination can fail: in a copy of the core three solvers are broken, and each must be caught.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { cache } from "../../scripts/setup.js";
import { inProject } from "../support/paths.js";
import { scratchFolder } from "../support/site.js";

const BREAKS = [
  {
    what: "M/G/1 takes a queue with patience, and ignores that field",
    file: "queue/pollaczek/mod.rs",
    edit: ["Order(Discipline::Lifo),", "Order(Discipline::Lifo), Patience,"],
    method: "queue pollaczek-khinchine",
  },
  {
    what: "The birth-death chain has customers give up 3% too soon",
    file: "queue/birth_death/rates.rs",
    edit: ["map_or(0.0, Distribution::rate)", "map_or(0.0, |patience: &Distribution| 1.03 * patience.rate())"],
    method: "queue birth-death",
  },
  {
    what: "Kaufman and Roberts's recursion admits a wide call where one trunk is free",
    file: "loss/widths.rs",
    edit: ["saturating_sub(flow.width + flow.reserve)", "saturating_sub(1 + flow.reserve)"],
    method: "loss kaufman-roberts",
  },
];

test("three solvers that are broken on purpose are caught", (t) => {
  const cwd = scratchFolder(t);
  for (const part of ["Cargo.toml", "Cargo.lock", "crates"])
    cpSync(inProject(part), join(cwd, part), { recursive: true });
  for (const { file, edit } of BREAKS) {
    const path = join(cwd, "crates/sojourn-solve/src", file);
    assert.ok(readFileSync(path, "utf8").includes(edit[0]), file);
    writeFileSync(path, readFileSync(path, "utf8").replace(...edit));
  }
  const env = {
    ...process.env,
    SCENARIOS: "0..1000",
    CARGO_TARGET_DIR: join(cache, "broken"),
    CARGO_PROFILE_RELEASE_OPT_LEVEL: "1",
  };
  const args = "test --locked --release -p sojourn-core --test core cross:: -- --ignored --nocapture".split(" ");
  const { status, stdout, stderr } = spawnSync("cargo", args, { cwd, env, encoding: "utf8" });
  assert.notEqual(status, 0);
  for (const { what, method } of BREAKS) {
    const caught = stdout.match(new RegExp(`Caught: ${method}, .*`));
    assert.ok(caught, `${what}\n${stdout}${stderr.slice(-2000)}`);
    t.diagnostic(`${what}. ${caught[0]}`);
  }
});
