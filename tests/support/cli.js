import { spawnSync } from "node:child_process";
import { inProject } from "./paths.js";

export const BINARY = inProject("target/release/sojourn");

/** Runs the command line from the project's root. */
export function sojourn(args, input) {
  const text = typeof input === "object" && !Buffer.isBuffer(input) ? JSON.stringify(input) : input;
  return spawnSync(BINARY, args, {
    cwd: inProject(),
    input: text,
    encoding: "utf8",
    maxBuffer: 1e9,
  });
}
