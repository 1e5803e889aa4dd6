// The whole build, from a fresh clone to dist/.

import { run } from "./run.js";
import { findRust, installPackages } from "./setup.js";

/** `isInstalled` says that npm has just installed the packages itself. */
export async function buildProduct(isInstalled = false) {
  if (!isInstalled) installPackages();
  findRust();
  run("cargo", ["run", "--locked", "-p", "xtask", "--", "wasm"]);
  // Imported late, since it needs the packages.
  const { writeOutputs } = await import("./outputs.js");
  await writeOutputs();
  run("cargo", ["run", "--locked", "--quiet", "-p", "xtask", "--", "sizes"]);
}
