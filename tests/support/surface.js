import assert from "node:assert/strict";
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { inProject } from "./paths.js";

/** Compares today's public names with those that were promised. */
export function assertKept(name, present) {
  const file = inProject("tests/surface", `${name}.txt`);
  const promised = existsSync(file) ? readFileSync(file, "utf8").split("\n").filter(Boolean) : [];
  const added = [...new Set(present)].filter((entry) => !promised.includes(entry));
  assert.deepEqual(
    promised.filter((entry) => !present.includes(entry)),
    [],
    "These were promised, and are gone.",
  );
  if (process.env.UPDATE) appendFileSync(file, added.map((entry) => `${entry}\n`).join(""));
  else assert.deepEqual(added, [], "These would become promises. If that is meant, run: UPDATE=1 npm test");
}
