import { spawnSync } from "node:child_process";
import { inProject } from "./paths.js";

/** Runs the command line from the project's root. */
export function sojourn(args, input) {
  const text = typeof input === "object" && !Buffer.isBuffer(input) ? JSON.stringify(input) : input;
  return spawnSync(inProject("target/release/sojourn"), args, {
    cwd: inProject(),
    input: text,
    encoding: "utf8",
    maxBuffer: 1e9,
  });
}
