// Other tools, installed into the cache. Each that cannot be had is skipped with a note.

import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { installWithApt } from "../../scripts/browsers.js";
import { onPath, output } from "../../scripts/run.js";
import { cache } from "../../scripts/setup.js";

const FOLDER = join(cache, "peers");

function numbersFrom(name, text) {
  if (text === undefined) console.log(`${name} is skipped, since it could not be installed or run.`);
  return text?.split(/\s+/).map(Number);
}

/** Customers a second in M/M/10, by SimPy or Ciw. */
export function python(name) {
  const target = join(FOLDER, name);
  if (!existsSync(target)) output("python3", ["-m", "pip", "install", "--quiet", "--target", target, name]);
  return numbersFrom(name, output("python3", ["tests/bench/peers/simulators.py", name, target]))?.[0];
}

/** For the lattice and for MVA: the seconds, and a figure by which to check that the model is the same. */
export function octave() {
  const target = join(FOLDER, "octave-queueing");
  if (!onPath("octave-cli")) installWithApt(["octave"]);
  if (!existsSync(target)) {
    mkdirSync(FOLDER, { recursive: true });
    spawnSync("apt-get", ["download", "-qq", "octave-queueing"], { cwd: FOLDER });
    const file = readdirSync(FOLDER).find((name) => name.endsWith(".deb"));
    if (file) output("dpkg", ["-x", join(FOLDER, file), target]);
  }
  return numbersFrom("octave-queueing", output("octave-cli", ["-q", "tests/bench/peers/solvers.m", target]));
}
