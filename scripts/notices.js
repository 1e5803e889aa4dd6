// The licences of the libraries that the build puts into dist/.

import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { output, Stop } from "./run.js";

/** @typedef {{ name: string, version: string, license: string, folder: string }} Library */

/** @param {string} args */
function cargo(args) {
  const printed = output("cargo", args.split(" "));
  if (printed === undefined) throw new Stop(`Failed: cargo ${args}`);
  return printed;
}

/** @returns {Library[]} */
function crates() {
  const linked = cargo(
    "tree --locked --quiet -p sojourn-wasm -p sojourn-data-wasm --target wasm32-unknown-unknown -e normal,no-proc-macro --prefix none",
  );
  /** @type {{ packages: (Library & { source: string | null, manifest_path: string })[] }} */
  const { packages } = JSON.parse(
    cargo("metadata --locked --quiet --format-version 1 --filter-platform wasm32-unknown-unknown"),
  );
  return packages
    .filter(({ name, version, source }) => source && `\n${linked}`.includes(`\n${name} v${version}`))
    .map((crate) => ({ ...crate, folder: dirname(crate.manifest_path) }));
}

/** @param {Iterable<string>} sources The paths of all files that were bundled. */
export function notices(sources) {
  const folders = new Set([...sources].flatMap((path) => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  /** @type {Library[]} */
  const packages = [...folders].map((folder) => ({
    ...JSON.parse(readFileSync(join(folder, "package.json"), "utf8")),
    folder,
  }));
  /** @type {Map<string, string[]>} */
  const users = new Map();
  for (const { name, version, license, folder } of [...packages, ...crates()]) {
    const files = readdirSync(folder, { withFileTypes: true }).filter(
      (file) => file.isFile() && /^(licen[cs]e|copying|notice)/i.test(file.name),
    );
    const texts = files.map((file) => readFileSync(join(folder, file.name), "utf8").trim());
    for (const text of texts.length ? texts : [`Under ${license}.`])
      users.set(text, [...(users.get(text) ?? []), `${name} ${version}`]);
  }
  return [...users].map(([text, names]) => `==== ${names.join(", ")}\n\n${text}\n`).join("\n");
}
