// Every name in tests/surface is a promise. `UPDATE=1 npm test` adds new names, and never takes one away.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import * as sojournJs from "sojourn";
import { sojourn } from "../support/cli.js";
import { inProject, readJson } from "../support/paths.js";
import { assertKept } from "../support/surface.js";

/** A definition that holds itself, as a mixture holds laws, is followed once. */
function pathsOf(schema, root = schema, path = "", within = []) {
  if (within.includes(schema.$ref)) return [];
  if (schema.$ref) return pathsOf(root.definitions[schema.$ref.split("/").pop()], root, path, [...within, schema.$ref]);
  const words = [...(schema.enum ?? []), ...(schema.const ? [schema.const] : [])].map((word) => `${path} = ${word}`);
  const fields = Object.entries(schema.properties ?? {}).flatMap(([name, field]) => [
    `${path}.${name}`,
    ...pathsOf(field, root, `${path}.${name}`, within),
  ]);
  const inner = [
    ...(schema.oneOf ?? schema.anyOf ?? []).map((part) => [part, path]),
    ...(schema.items ? [[schema.items, `${path}.*`]] : []),
  ];
  return [...words, ...fields, ...inner.flatMap(([part, at]) => pathsOf(part, root, at, within))];
}

for (const name of ["scenario", "report"]) {
  test(`the paths of a ${name} are kept`, () =>
    assertKept(
      name,
      pathsOf(readJson("schema", `${name}.schema.json`)).map((path) => path.slice(1)),
    ));
}

test("the package's exports are kept", () => assertKept("javascript", Object.keys(sojournJs)));

test("the package's types keep their names and members", () => {
  const namesIn = (file) => {
    let owner;
    return readFileSync(inProject("dist/package", `${file}.d.ts`), "utf8")
      .split("\n")
      .flatMap((line) => {
        const declared = line.match(/^export (?:declare )?(?:interface|type|class|function) (\w+)/)?.[1];
        const member = line.match(/^ +(?:readonly )?(\w+\??): /)?.[1];
        owner = declared ?? owner;
        return declared ?? (member ? `${owner}.${member}` : []);
      });
  };
  assertKept("types", ["index", "diagram", "measured", "refusal"].flatMap(namesIn));
});

test("the commands and flags are kept", () => {
  const commands = [...sojourn(["--help"]).stdout.matchAll(/^ {2}(\w+) {2,}[A-Z]/gm)]
    .map((match) => match[1])
    .filter((command) => command !== "help");
  const flagsOf = (command) =>
    [...sojourn([command, "--help"]).stdout.matchAll(/^ +(?:-\w, )?(--[\w-]+)/gm)].map(
      (match) => `${command} ${match[1]}`,
    );
  assertKept("command-line", commands.flatMap(flagsOf));
});

test("the crate's exports are kept", () => {
  const lines = readFileSync(inProject("crates/sojourn-core/src/lib.rs"), "utf8").match(
    /(?<!#\[doc\(hidden\)\]\n)^pub use [^;]*/gm,
  );
  assertKept(
    "rust",
    lines.flatMap((line) => line.split("::").pop().match(/\w+/g)),
  );
});

test("no lock file names a registry other than the public one", () => {
  const hosts = ["package-lock.json", "Cargo.lock"].flatMap(
    (file) => readFileSync(inProject(file), "utf8").match(/^ *("resolved":|source =) .*/gm) ?? [],
  );
  assert.deepEqual(
    hosts.filter((line) => !/"https:\/\/registry\.npmjs\.org\/|github\.com\/rust-lang\/crates\.io-index/.test(line)),
    [],
  );
});
