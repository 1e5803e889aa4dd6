import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { run } from "../../scripts/run.js";
import { BINARY } from "../support/cli.js";
import { readJson } from "../support/paths.js";

/** The first case of a file in `tests/reference/large`, through the command line. Only Linux tells the peak memory. */
export async function largeChain(file) {
  run("cargo", ["build", "--locked", "--quiet", "--release", "-p", "sojourn-cli"]);
  const [began, child] = [performance.now(), spawn(BINARY, ["solve", "-"], { stdio: ["pipe", "ignore", "inherit"] })];
  child.stdin.end(JSON.stringify(readJson("tests/reference/large", file)[0].scenario));
  let megabytes;
  const watch = setInterval(async () => {
    const status = await readFile(`/proc/${child.pid}/status`, "utf8").catch(() => "");
    megabytes = Number(status.match(/VmHWM:\s*(\d+)/)?.[1]) * 1.024e-3 || megabytes;
  }, 50);
  const [status] = await once(child, "exit");
  clearInterval(watch);
  if (status !== 0) throw new Error("The chain was refused.");
  return { seconds: (performance.now() - began) / 1000, megabytes };
}
