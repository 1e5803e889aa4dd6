// A long-lived process may solve any number of scenarios.

import assert from "node:assert/strict";
import { test } from "node:test";
import { init, solve } from "sojourn";

test("20,000 solves with new names do not grow the wasm memory", async (t) => {
  const instantiate = t.mock.method(WebAssembly, "instantiate");
  await init();
  const made = await Promise.all(instantiate.mock.calls.map((call) => call.result));
  const bytes = () => made.map((own) => (own.instance ?? own).exports.memory.buffer.byteLength);
  const solveAll = (from, to) => {
    for (let index = from; index < to; index++) {
      const [variable, reward] = [`n${index}`, `busy${index}`];
      const model = {
        kind: "chain",
        variables: [{ name: variable, max: 1 }],
        rules: [
          { when: `${variable} == 0`, rate: 1, set: { [variable]: 1 } },
          { when: `${variable} == 1`, rate: 3, set: { [variable]: 0 } },
        ],
        rewards: { [reward]: { value: `=${variable}` } },
      };
      assert.ok(Math.abs(solve({ model }).metrics[reward] - 0.25) < 1e-12);
    }
  };
  solveAll(0, 200);
  const before = bytes();
  solveAll(200, 20_200);
  assert.deepEqual(bytes(), before);
});
