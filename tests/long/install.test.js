// What is committed, installed outside the checkout in each way that the README tells. Each answers the support line.

import assert from "node:assert/strict";
import { execFileSync, execSync, spawn } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { eventually, figure, reads, useChromium } from "../support/browser.js";
import { inProject } from "../support/paths.js";
import { hostPage, hostSite, scratchFolder } from "../support/site.js";

const open = useChromium();
const REPOSITORY = pathToFileURL(inProject()).href;
const inReadme = (language) =>
  readFileSync(inProject("README.md"), "utf8").match(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "s"))[1];
const ANSWER = /^0\.888/;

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
  await reads(figure(await open(t, address, { serviceWorkers: "block" }), "service_level"), "88.8%");
});

for (const [source, install] of Object.entries({
  "npm pack": `npm install "$(npm pack --silent "${inProject("dist/package")}")"`,
  "a git URL": `npm install git+${REPOSITORY}`,
})) {
  test(`the package from ${source} runs in Node and through Vite`, async (t) => {
    const { folder: cwd, address } = await hostSite(t, {
      "package.json": '{ "type": "module" }',
      "main.js": inReadme("js"),
      "index.html": hostPage('<script type="module" src="main.js"></script>'),
    });
    execSync(`${install} && npm install vite@7`, { cwd });
    assert.match(execSync("node main.js", { cwd, encoding: "utf8" }), ANSWER);
    execSync("npx vite build --base ./ --target es2022", { cwd });
    const page = await open(t, `${address}lab/`);
    const [message] = await Promise.all([page.waitForEvent("console"), page.goto(`${address}dist/`)]);
    assert.match(message.text(), ANSWER);
  });
}

test("the command line installs from a git URL", (t) => {
  const cwd = scratchFolder(t);
  // Optimising would take minutes, and show nothing more.
  execSync(`cargo install --locked --quiet --debug --git ${REPOSITORY} --root . sojourn-cli`, { cwd });
  assert.match(
    execSync("bin/sojourn example support-line | bin/sojourn solve -", { cwd, encoding: "utf8" }),
    /88\.8% of calls/,
  );
});

test("the core is a git dependency", (t) => {
  const cwd = scratchFolder(t);
  mkdirSync(join(cwd, "src"));
  writeFileSync(join(cwd, "src/main.rs"), inReadme("rust"));
  writeFileSync(join(cwd, "support-line.json"), readFileSync(inProject("examples/support-line.json")));
  execSync(`cargo init --quiet --name user --vcs none && cargo add --quiet --git ${REPOSITORY} sojourn-core`, { cwd });
  assert.match(execSync("cargo run --quiet", { cwd, encoding: "utf8" }), /0\.888/);
});
