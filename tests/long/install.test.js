// From a fresh clone of what is committed, as the README tells it.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { eventually, figure, reads, useChromium } from "../support/browser.js";
import { inProject } from "../support/paths.js";
import { scratchFolder } from "../support/site.js";

const open = useChromium();

test("npm start serves the page", async (t) => {
  const folder = scratchFolder(t);
  execFileSync("git", ["clone", "--quiet", inProject(), folder]);
  const server = spawn("npm", ["start"], { cwd: folder, detached: true, stdio: ["ignore", "pipe", "ignore"] });
  t.after(() => process.kill(-server.pid));
  let said = "";
  server.stdout.on("data", (text) => {
    said += text;
  });
  const address = await eventually(() => said.match(/Sojourn is at (\S+)/)[1], 900_000);
  await reads(figure(await open(t, address), "service_level"), "88.8%");
});

test("the package installs from a git URL", (t) => {
  const cwd = scratchFolder(t);
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  execFileSync("npm", ["install", "--no-audit", `git+${pathToFileURL(inProject())}`], { cwd });
  const program =
    'import { init, solve } from "sojourn"; await init(); try { solve({}) } catch ({ code }) { console.log(code) }';
  assert.equal(execFileSync("node", ["--input-type=module", "-e", program], { cwd, encoding: "utf8" }), "invalid\n");
});
