import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../scripts/run.js";

export const inProject = (...steps) => join(root, ...steps);
export const readJson = (...steps) => JSON.parse(readFileSync(inProject(...steps), "utf8"));
export const example = (id) => readJson("examples", `${id}.json`);
export function widened(id) {
  const {
    view: { show: _, sliders: __, ...view },
    ...rest
  } = example(id);
  return { ...rest, view };
}
export const exampleIds = readdirSync(inProject("examples")).map((file) => file.replace(".json", ""));
export const at = (value, path) => path.split(".").reduce((part, step) => part?.[step], value);

export const referenceCases = readdirSync(inProject("tests/reference"))
  .filter((file) => file.endsWith(".json"))
  .flatMap((file) => readJson("tests/reference", file));

/** The expected figures that a report misses. */
export function misses(report, expect, tolerance = 1e-9) {
  const isMet = ([path, want]) => {
    const [found, halfWidth = 0] = [at(report, path), at(report, `half_widths.${path}`)];
    if (want.one_of) return want.one_of.includes(found);
    if (want.matches) return new RegExp(want.matches, "i").test(JSON.stringify(found));
    if (want.to !== undefined) return want.from <= found && found <= want.to;
    return typeof want === "number"
      ? Math.abs(found - want) <= (tolerance * Math.abs(want) || 1e-12) + 3 * halfWidth
      : found === want;
  };
  return Object.entries(expect)
    .filter((entry) => !isMet(entry))
    .map(([path, want]) => `${path} is ${at(report, path)}, expected ${want}`);
}

/** The first few of a test's variants. `npm run test:long` takes them all. */
export const some = (count, variants) => (process.env.LONG ? variants : variants.slice(0, count));

/** The options of a test that `npm test` has no time for. */
export const SLOW = { skip: !process.env.LONG && "It runs in npm run test:long." };
