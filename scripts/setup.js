// Finds or installs what a fresh clone lacks: npm packages, and a Rust that builds for wasm.

import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { onPath, output, run, Stop } from "./run.js";

const TARGET = "wasm32-unknown-unknown";
const OLDEST_RUST = 95;
const CONDA_RUST = "1.96.0";

export const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "sojourn");

export function installPackages() {
  const stamp = "node_modules/.sojourn-lock";
  const lock = createHash("sha256").update(readFileSync("package-lock.json")).digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === lock) return;
  run("npm", ["ci", "--ignore-scripts", "--include=dev", "--no-audit", "--no-fund"]);
  writeFileSync(stamp, lock);
}

/** @param {string} rustc */
function hasTarget(rustc) {
  const libraries = output(rustc, ["--print", "target-libdir", "--target", TARGET]);
  return libraries !== undefined && existsSync(libraries);
}

/** Leaves `cargo` on PATH, and in `WASM_TOOLCHAIN` a second Rust if that one cannot build for wasm. */
export function findRust() {
  const isRecent = Number(output("rustc", ["--version"])?.match(/ 1\.(\d+)/)?.[1]) >= OLDEST_RUST;
  if (isRecent && hasTarget("rustc")) return;
  const prefix = join(cache, `rust-${CONDA_RUST}`);
  const bin = join(prefix, "bin");
  if (!hasTarget(join(bin, "rustc"))) {
    console.log("Adding Rust's wasm target…");
    if (isRecent && output("rustup", ["target", "add", TARGET], 120_000) !== undefined && hasTarget("rustc")) return;
    if (!onPath("micromamba")) {
      throw new Stop(
        `Sojourn needs Rust 1.${OLDEST_RUST} or later with the ${TARGET} target.\n` +
          `Install rustup (https://rustup.rs), then run: rustup update && rustup target add ${TARGET}\n` +
          "Or put micromamba on PATH, and run this again.",
      );
    }
    const packages = [`rust=${CONDA_RUST}`, `rust-std-${TARGET}=${CONDA_RUST}`];
    run("micromamba", ["create", "-y", "-q", "-p", prefix, "-c", "conda-forge", ...packages]);
  }
  if (isRecent) process.env.WASM_TOOLCHAIN = bin;
  else process.env.PATH = `${bin}${delimiter}${process.env.PATH}`;
}

export function findLinters() {
  if (output("cargo", ["clippy", "--version"]) && output("cargo", ["fmt", "--version"])) return;
  run("rustup", ["component", "add", "clippy", "rustfmt"]);
}
