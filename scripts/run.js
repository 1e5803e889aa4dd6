// Running other programs from the project's root.

import { spawnSync, spawn as start } from "node:child_process";
import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
const isWindows = process.platform === "win32";

/** A failure whose message says all that the user needs. */
export class Stop extends Error {}

/**
 * @param {string} program
 * @param {string[]} args
 * @param {import("node:child_process").SpawnSyncOptions} [options]
 */
function spawn(program, args, options) {
  // npm is a batch file on Windows.
  return spawnSync(program, args, { cwd: root, shell: isWindows && program === "npm", ...options });
}

/**
 * @param {string} program
 * @param {string[]} args
 */
export function succeeds(program, args) {
  return spawn(program, args, { stdio: "inherit" }).status === 0;
}

/**
 * @param {string} program
 * @param {string[]} args
 */
export function run(program, args) {
  if (!succeeds(program, args)) throw new Stop(`Failed: ${program} ${args.join(" ")}`);
}

/**
 * Runs a program beside other work, and says nothing. It is for work that a later step would do, and report on, anyway.
 * @param {string} program
 * @param {string[]} args
 */
export function ahead(program, args) {
  return new Promise((done) =>
    start(program, args, { cwd: root, stdio: "ignore" }).on("close", done).on("error", done),
  );
}

/**
 * What a program prints, or nothing if it fails.
 * @param {string} program
 * @param {string[]} args
 */
export function output(program, args, timeout = 300_000) {
  const done = spawn(program, args, { stdio: "pipe", timeout, maxBuffer: 1e8 });
  return done.status === 0 ? String(done.stdout).trim() : undefined;
}

/** @param {string} name */
export function onPath(name) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders.map((folder) => join(folder, isWindows ? `${name}.exe` : name)).find(isProgram);
}

/** @param {string} file */
export function isProgram(file) {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/**
 * Runs a script's work, and ends with a plain message if it stops.
 * @param {() => unknown} work
 */
export async function main(work) {
  try {
    process.chdir(root);
    await work();
  } catch (error) {
    if (!(error instanceof Stop)) throw error;
    console.error(error.message);
    process.exit(1);
  }
}
