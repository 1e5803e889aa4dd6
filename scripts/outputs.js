// Writes dist/: the site, the single file and the JavaScript package.

import { createHash } from "node:crypto";
import { copyFileSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build, transform } from "esbuild";
import { compile } from "json-schema-to-typescript";
import { packedGallery } from "./gallery.js";
import { notices } from "./notices.js";
import { run, Stop } from "./run.js";

const SCHEMAS = ["scenario", "report"];
const LICENCES = ["LICENSE-APACHE", "LICENSE-MIT"];
/** Equal functions are merged under one name, so a short one with a late name may be anybody's. */
const SHORTEST_LATE_BODY = 200;

/** @typedef {{ first: string, rest: string, data: string }} Packed The two parts of the core and the reader of files, as scripts hold them. */

/** @type {import("esbuild").Plugin} */
const stylesAsText = {
  name: "styles as text",
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.css$/ }, async ({ path }) => ({
      contents: (await transform(readFileSync(path), { loader: "css", minifyWhitespace: true })).code,
      loader: "text",
    })),
};

/** @type {Set<string>} */
const bundled = new Set();

/** @param {Record<string, string>} texts */
const defining = (texts) =>
  Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, JSON.stringify(text)]));

/**
 * @param {string} entry
 * @param {import("esbuild").BuildOptions} [options]
 */
async function bundle(entry, options) {
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2022",
    loader: { ".html": "text" },
    plugins: [stylesAsText],
    alias: { "stream/web": "./js/streams.ts" },
    ...options,
    write: false,
    metafile: true,
  });
  for (const path of Object.keys(metafile.inputs)) bundled.add(path);
  return outputFiles[0]?.text ?? "";
}

async function writeTypes() {
  mkdirSync("js/generated", { recursive: true });
  for (const name of SCHEMAS) {
    // With any name allowed among the metrics a misspelt one would pass, so rewards are typed by `Report<Name>`.
    const schema = JSON.parse(readFileSync(`schema/${name}.schema.json`, "utf8"), (key, value) =>
      key === "metrics" && value.properties?.mean_wait ? { ...value, additionalProperties: false } : value,
    );
    const types = await compile(schema, name, { ignoreMinAndMaxItems: true, bannerComment: "" });
    writeFileSync(`js/generated/${name}.ts`, types);
  }
}

/** @param {Record<string, string>} define */
async function writePackage(define) {
  mkdirSync("dist/package");
  writeFileSync("dist/package/index.js", await bundle("js/index.ts", { format: "esm", minify: false, define }));
  run("node", ["node_modules/typescript/bin/tsc", "-p", "js"]);
  for (const name of SCHEMAS) copyFileSync(`schema/${name}.schema.json`, `dist/package/${name}.schema.json`);
  for (const licence of LICENCES) copyFileSync(licence, `dist/package/${licence}`);
  const { name, version, description, license, type, engines, exports } = JSON.parse(
    readFileSync("package.json", "utf8"),
  );
  const manifest = JSON.stringify({ name, version, description, license, type, engines, exports }, null, 2);
  writeFileSync("dist/package/package.json", `${manifest.replaceAll("./dist/package/", "./")}\n`);
}

/**
 * Runs a TypeScript module here.
 * @param {string} entry
 */
async function load(entry) {
  return import(`data:text/javascript,${encodeURIComponent(await bundle(entry, { format: "esm" }))}`);
}

/** @param {Packed} packed */
async function writePages({ first, rest, data }) {
  /** @type {typeof import("../www/site/page-file.js")} */
  const { pageFile, restScript } = await load("www/site/page-file.ts");
  const { examples, thumbnails } = await packedGallery();
  const hash = createHash("sha256")
    .update(first)
    .update(rest)
    .update(data)
    .update(thumbnails)
    .digest("hex")
    .slice(0, 12);
  const [restFile, worker] = [`sojourn-rest-${hash}.js`, await bundle("www/compute/worker.ts")];
  const sources = { WORKER_SOURCE: worker, DESK_SOURCE: await bundle("www/data/worker.ts") };
  const options = {
    define: defining({ PACKED_FIRST: first, PACKED_EXAMPLES: examples, REST_FILE: restFile, ...sources }),
  };
  const ahead = restScript(restFile, rest, { reader: data, thumbnails });
  writeFileSync(`dist/${restFile}`, ahead);
  writeFileSync("dist/sojourn-embed.js", restScript(restFile, rest) + (await bundle("www/embed.ts", options)));
  // A comment's opening inside a script element would change where the parser ends it.
  const script = (await bundle("www/site/main.ts", options)).replaceAll("<!--", "\\x3C!--");
  const template = readFileSync("www/site/index.html", "utf8");
  writeFileSync("dist/sojourn.html", pageFile({ template, script: ahead + script }));
  const head = '<link rel="apple-touch-icon" href="icon-192.png" />';
  writeFileSync("dist/index.html", pageFile({ template, script, mode: "installable", head }));
  writeFileSync("dist/offline.js", await bundle("www/site/offline.ts"));
  cpSync("www/site/assets", "dist", { recursive: true });
}

/** @returns {Promise<Packed>} */
async function packedWasm() {
  /** @type {[typeof import("../js/strands.js"), typeof import("../js/parts.js")]} */
  const [{ toStrands, fromStrands }, { toParts, fromParts }] = [await load("js/strands.ts"), await load("js/parts.ts")];
  const [module, late] = [readFileSync("build/wasm/sojourn.wasm"), readFileSync("build/wasm/sojourn-late.txt", "utf8")];
  const parts = toParts(module, (fromEnd, length) => late.at(fromEnd) === "1" && length >= SHORTEST_LATE_BODY);
  const [first, rest] = [toStrands(parts[0]), toStrands(parts[1])];
  const reader = readFileSync("build/wasm/data.wasm");
  const data = toStrands(reader);
  if (!module.equals(fromParts(fromStrands(first), fromStrands(rest))) || !reader.equals(fromStrands(data)))
    throw new Stop("A module does not come back from its parts.");
  writeFileSync("build/wasm/data.strands", data);
  writeFileSync("build/wasm/first.strands", first);
  writeFileSync("build/wasm/rest.strands", rest);
  run("cargo", ["run", "--locked", "--quiet", "-p", "xtask", "--", "pack"]);
  /** @type {typeof import("../js/letters.js")} */
  const { toLetters } = await load("js/letters.ts");
  const packed = (/** @type {string} */ part) => toLetters(readFileSync(`build/wasm/${part}.strands.xz`));
  return { first: packed("first"), rest: packed("rest"), data: packed("data") };
}

export async function writeOutputs() {
  rmSync("dist", { recursive: true, force: true });
  mkdirSync("dist");
  await writeTypes();
  const packed = await packedWasm();
  await writePackage(defining({ PACKED_FIRST: packed.first, PACKED_REST: packed.rest, PACKED_DATA: packed.data }));
  await writePages(packed);
  writeFileSync("dist/THIRD-PARTY.txt", notices(bundled));
  copyFileSync("dist/THIRD-PARTY.txt", "dist/package/THIRD-PARTY.txt");
}
