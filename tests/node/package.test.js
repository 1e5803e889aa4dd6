// The package as another project gets it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { buildSync } from "esbuild";
import { diagram, init, simulate, solve } from "sojourn";
import { example, inProject } from "../support/paths.js";

const folder = mkdtempSync(join(tmpdir(), "sojourn-"));
after(() => rmSync(folder, { recursive: true }));
const inFolder = (program, ...args) => execFileSync(program, args, { cwd: folder, encoding: "utf8" });

test("it must be loaded before use", () => assert.throws(() => solve(example("support-line")), /await init\(\)/));

test("a refusal is an Error with a code and a path", async () => {
  await init();
  const { model } = example("support-line");
  assert.throws(() => solve({ model: { ...model, servers: 1e12 } }), {
    name: "SojournError",
    code: "too-large",
    path: "model.servers",
  });
  assert.throws(() => solve({ model: { ...model, servers: Number.NaN } }), { code: "invalid", path: "model.servers" });
  for (const scenario of [undefined, null, "{", 7]) assert.throws(() => solve(scenario), { code: "invalid" });
  assert.equal(solve({ model: { ...model, servers: Number.POSITIVE_INFINITY } }).metrics.p_wait, 0);
});

test("an option that a function does not take is refused", async () => {
  await init();
  const scenario = example("support-line");
  assert.throws(() => solve(scenario, { method: "formula" }), { code: "invalid", path: "method" });
  assert.throws(() => simulate(scenario, { seed: 7 }), { message: "seed: This is not one of budget." });
  assert.throws(() => diagram(scenario, { window: "9" }), { message: "window: Give a number." });
  assert.ok(solve(scenario, { working: true, budget: undefined }).working);
});

test("the diagram's rates balance its probabilities", async () => {
  await init();
  const [{ nodes, edges }] = diagram(example("repair-shop")).views;
  const flow = (edge) => edge.value * nodes.find((node) => node.id === edge.from).probability;
  assert.equal(edges.length, 24);
  for (const edge of edges)
    assert.ok(
      Math.abs(flow(edge) / flow(edges.find((back) => back.from === edge.to && back.to === edge.from)) - 1) < 1e-12,
    );
});

test("the build carries the licences of the libraries in it", () => {
  const text = readFileSync(inProject("dist/package/THIRD-PARTY.txt"), "utf8");
  for (const name of ["lit-html", "d3-scale", "serde_json", "calamine"])
    assert.match(text, new RegExp(`^====.* ${name} \\d`, "m"));
});

test("packed and installed, it runs from Node, from a bundle, and under strict types", () => {
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  inFolder(
    "npm",
    "install",
    "--offline",
    "--no-audit",
    inFolder("npm", "pack", "--silent", inProject("dist/package")).trim(),
  );
  const [, program] = readFileSync(inProject("README.md"), "utf8").match(/```js\n(.*?)```/s);
  writeFileSync(join(folder, "main.js"), program);
  buildSync({ absWorkingDir: folder, entryPoints: ["main.js"], bundle: true, format: "esm", outfile: "bundle.js" });
  for (const file of ["main.js", "bundle.js"]) assert.match(inFolder("node", file), /^0\.888/);

  const misuse = `// @ts-expect-error\nreport.metrics.mean_wiat;\n// @ts-expect-error\nsolve({ model: { kind: "queue" } });`;
  const reward = `\nsolve<"up">("{}").metrics.up;`;
  writeFileSync(join(folder, "main.ts"), program + misuse + reward);
  inFolder(
    "node",
    inProject("node_modules/typescript/bin/tsc"),
    "--strict",
    "--noEmit",
    "--module",
    "nodenext",
    "main.ts",
  );
});

test("a program against the first release still compiles, and prints what it did", () => {
  copyFileSync(inProject("tests/stored/program.ts"), join(folder, "program.ts"));
  inFolder("node", inProject("node_modules/typescript/bin/tsc"), "--strict", "--module", "nodenext", "program.ts");
  assert.equal(inFolder("node", "program.js"), "0.888 simulated ladder 0.75 5.5 21 invalid\n");
});
