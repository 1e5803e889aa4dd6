// The docs' scenarios, commands and links. Their scripts and markup are run by the tests of the package and of frames.

import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { test } from "node:test";
import { sojourn } from "../support/cli.js";
import { callLog, MORNING, workbook } from "../support/data.js";
import { example, inProject, readJson } from "../support/paths.js";
import { scratchFolder } from "../support/site.js";

const files = ["README.md", ...readdirSync(inProject("docs"), { recursive: true }).map((file) => `docs/${file}`)];
const pages = files.filter((file) => file.endsWith(".md")).map((file) => [file, readFileSync(inProject(file), "utf8")]);
const found = (pattern) => pages.flatMap(([, text]) => [...text.matchAll(pattern)].map((match) => match[1]));
const blocks = (language) => found(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms"));
const commands = [...blocks("sh").flatMap((block) => block.trim().split("\n")), ...found(/(?<!`)`([^`\n]+)`/g)];

test("each scenario is answered", () => {
  assert.ok(blocks("json").length >= 10);
  for (const block of blocks("json")) {
    const scenario = JSON.parse(block).model ? block : `{ "model": ${block} }`;
    const isAnswered = (verb) => sojourn([verb, "-", "--set", "simulation.customers=2e4"], scenario).status === 0;
    assert.ok(isAnswered("solve") || isAnswered("simulate"), block);
  }
});

test("each command of sojourn runs, here and in --help", (t) => {
  const cwd = scratchFolder(t);
  symlinkSync(inProject("examples"), join(cwd, "examples"));
  const study = ["tandem", "aloha"].map((id) => JSON.stringify({ ...example(id), simulation: { customers: 1e3 } }));
  for (const [name, content] of Object.entries({
    "calls.csv": callLog(300),
    "day.csv": MORNING,
    "morning.csv": blocks("csv")[0],
    "day.xlsx": workbook(MORNING.split("\n").map((row) => row.split(";"))),
    "study.jsonl": study.join("\n"),
  }))
    writeFileSync(join(cwd, name), content);
  const inHelp = ["--help", "plan --help"].flatMap((flags) =>
    sojourn(flags.split(" ")).stdout.match(/sojourn \w+ [^[<\n]+$/gm),
  );
  const env = { ...process.env, PATH: `${inProject("target/release")}${delimiter}${process.env.PATH}` };
  const own = [...new Set([...commands, ...inHelp])].filter((command) => command.startsWith("sojourn "));
  assert.ok(own.length >= 20);
  for (const written of own) {
    // In prose a command may lack its file. Graphviz need not be installed.
    const command = written
      .replace("\\|", "|")
      .replace(/ (\| dot|> ).*/, "")
      .replace(" ID", " pooling")
      .replace(/^sojourn solve --/, "sojourn solve examples/pooling.json --");
    assert.notEqual(execSync(command, { cwd, env, stdio: "pipe" }).length, 0, written);
  }
});

test("each command of npm and cargo is one that a test, CI or the benchmark runs", () => {
  const { scripts } = readJson("package.json");
  const installs = readFileSync(inProject("tests/long/install.test.js"), "utf8");
  for (const command of commands.filter((command) => /^([A-Z]+=\S+ )?(npm|cargo) /.test(command))) {
    const script = command.match(/npm (?:run )?([\w:]+)/)?.[1];
    assert.ok(script in scripts || installs.includes(command.split(" ").slice(0, 3).join(" ")), command);
  }
});

test("each link and each path of a file leads somewhere", () => {
  const anchor = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .trim()
      .replaceAll(" ", "-");
  for (const [file, text] of pages) {
    for (const [link, path, place] of text.matchAll(/\]\((?!http)([^)# ]*)#?([^) ]*)\)/g)) {
      const target = path ? inProject(dirname(file), path) : inProject(file);
      assert.ok(existsSync(target), `${file}: ${link}`);
      assert.ok(
        !place ||
          readFileSync(target, "utf8")
            .match(/^#+ .*/gm)
            .map(anchor)
            .includes(place),
        `${file}: ${link}`,
      );
    }
    for (const [, path] of text.matchAll(/`((?:crates|tests|www|js|scripts|examples|schema)\/[\w./-]*)`/g))
      assert.ok(existsSync(inProject(path.replace("ID", "pooling"))), `${file}: ${path}`);
  }
});

test("the docs use the field's terms", () => {
  for (const [file, text] of pages) {
    const prose = text.replace(/```.*?```|`[^`]*`|\]\([^)]*\)|Little's law|Franzl's figure/gs, "");
    const figures = file.endsWith("literature.md") ? "" : "|figures?";
    assert.doesNotMatch(prose, new RegExp(`\\b(laws?|chances?|endless|the working${figures})\\b`, "i"), file);
  }
});
