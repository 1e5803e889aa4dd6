import assert from "node:assert/strict";
import { test } from "node:test";
import { sojourn } from "../support/cli.js";
import { example, exampleIds } from "../support/paths.js";

const SUPPORT = "examples/support-line.json";

test("a table for people leads with the answer, and --set changes the scenario", () => {
  assert.match(
    sojourn(["solve", SUPPORT]).stdout,
    /^How many agents does a support line need\? · M\/M\/14 · Exact: Erlang C\n88\.8% of calls.*Mean wait \(ASA\) +7\.83594 s/s,
  );
  assert.match(sojourn(["solve", SUPPORT, "--set", "model.servers=13"]).stdout, /79\.6% of calls/);
  assert.match(
    sojourn(["solve", SUPPORT, "--set", "load=50%", "--set", "ask.within=null"]).stdout,
    /Calls offered +140\/h/,
  );
  assert.match(sojourn(["solve", SUPPORT, "--set", "model.arrivals.mean=18 s"]).stdout, /88\.8% of calls/);
});

test("--csv has a row for each point of each curve", () => {
  const sweep = { over: "load", values: [0.5, 2], family: { over: "model.servers", values: [1, 2] } };
  const [header, ...rows] = sojourn(["solve", "-", "--csv"], { ...example("first-lecture"), ask: { sweep } })
    .stdout.trim()
    .split("\n")
    .map((row) => row.split(","));
  const column = (name) => rows.map((row) => row[header.indexOf(name)]);
  assert.deepEqual(
    [column("model.servers"), column("load"), column("stable")],
    [
      ["1", "1", "2", "2"],
      ["0.5", "2", "0.5", "2"],
      ["true", "false", "true", "false"],
    ],
  );
  assert.deepEqual(column("metrics.mean_wait").slice(0, 2), ["1", "infinite"]);
});

test("a refusal has status 2, as JSON on standard output or as text on standard error", () => {
  const asJson = sojourn(["solve", SUPPORT, "--set", "model.servers=-1", "--json"]);
  assert.deepEqual([asJson.status, Object.keys(JSON.parse(asJson.stdout).error)], [2, ["code", "path", "message"]]);
  const asText = sojourn(["solve", "nowhere.json"]);
  assert.deepEqual([asText.status, asText.stdout], [2, ""]);
  assert.match(asText.stderr, /nowhere\.json cannot be read/);
  assert.equal(JSON.parse(sojourn(["simulate", SUPPORT, "--budget", "1000", "--json"]).stdout).error.code, "too-large");
});

test("files are read as editors save them", () => {
  const text = JSON.stringify({ ...example("server-pool"), title: "Café" }, null, 2)
    .replace("50 ms", "50000 µs")
    .replaceAll("\n", "\r\n");
  const expected = sojourn(["solve", "-"], text).stdout;
  assert.match(expected, /^Café/);
  for (const bytes of [
    Buffer.from(`\ufeff${text}`),
    Buffer.from(`\ufeff${text}`, "utf16le"),
    Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  ]) {
    assert.equal(sojourn(["solve", "-"], bytes).stdout, expected);
  }
  assert.match(sojourn(["solve", "-"], Buffer.from(text, "latin1")).stderr, /not in UTF-8/);
});

test("the diagram comes as a table, DOT and TikZ", () => {
  assert.match(sojourn(["diagram", SUPPORT]).stdout, /→ 13 at 14μ = 280\/h/);
  assert.match(sojourn(["diagram", SUPPORT, "--dot"]).stdout, /^digraph.*"14" -> "13"/s);
  assert.match(sojourn(["diagram", SUPPORT, "--tikz"]).stdout, /14\\mu.*\\end\{tikzpicture\}/s);
  const [{ nodes, folds }] = JSON.parse(sojourn(["diagram", SUPPORT, "--json", "--window", "9"]).stdout).views;
  assert.equal(nodes.length + folds.length, 9);
  assert.ok(Math.abs([...nodes, ...folds].reduce((sum, place) => sum + place.probability, 0) - 1) < 1e-12);
});

test("example lists the gallery with each id first, and prints an entry that solve explains", () => {
  const ids = sojourn(["example"])
    .stdout.trimEnd()
    .split("\n")
    .map((line) => line.split(" ")[0]);
  assert.deepEqual(ids.toSorted(), exampleIds.toSorted());
  const printed = JSON.parse(sojourn(["example", "first-lecture"]).stdout);
  assert.deepEqual(printed, example("first-lecture"));
  assert.match(sojourn(["solve", "-", "--explain"], printed).stdout, /L = ρ\/\(1 − ρ\) = 0.8\/\(1 − 0.8\) = 4\n/);
  assert.ok(sojourn(["solve", "-", "--latex"], printed).stdout.includes(String.raw`=\frac{0.8}{1-0.8} =4 \]`));
  assert.equal(
    JSON.parse(sojourn(["solve", "-", "--explain", "--json"], printed).stdout).working.at(-1).path,
    "metrics.mean_sojourn",
  );
  const { status, stderr } = sojourn(["example", "frist-lecture"]);
  assert.deepEqual([status, /Did you mean "first-lecture"/.test(stderr)], [2, true]);
});
