// Writes dist/: the site, the single file and the JavaScript package.

import { copyFileSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { compile } from "json-schema-to-typescript";
import { run, Stop } from "./run.js";

const SCHEMAS = ["scenario", "report"];
const LICENCES = ["LICENSE-APACHE", "LICENSE-MIT"];

/**
 * @param {string} entry
 * @param {import("esbuild").BuildOptions} [options]
 */
async function bundle(entry, options) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2022",
    loader: { ".css": "text", ".html": "text" },
    alias: { "stream/web": "./js/streams.ts" },
    ...options,
    write: false,
  });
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

/** @param {Record<string, string>} define */
async function writePages(define) {
  const worker = await bundle("www/compute/worker.ts");
  const options = { define: { ...define, WORKER_SOURCE: JSON.stringify(worker) } };
  writeFileSync("dist/sojourn-embed.js", await bundle("www/embed.ts", options));
  // A comment's opening inside a script element would change where the parser ends it.
  const script = (await bundle("www/site/main.ts", options)).replaceAll("<!--", "\\x3C!--");
  const writer = await bundle("www/site/page-file.ts", { format: "esm" });
  /** @type {typeof import("../www/site/page-file.js")} */
  const { pageFile } = await import(`data:text/javascript,${encodeURIComponent(writer)}`);
  const template = readFileSync("www/site/index.html", "utf8");
  writeFileSync("dist/sojourn.html", pageFile({ template, script }));
  const head = '<link rel="apple-touch-icon" href="icon-192.png" />';
  writeFileSync("dist/index.html", pageFile({ template, script, mode: "installable", head }));
  writeFileSync("dist/offline.js", await bundle("www/site/offline.ts"));
  cpSync("www/site/assets", "dist", { recursive: true });
}

async function packedWasm() {
  const code = await bundle("js/strands.ts", { format: "esm" });
  /** @type {typeof import("../js/strands.js")} */
  const { toStrands, fromStrands } = await import(`data:text/javascript,${encodeURIComponent(code)}`);
  const module = readFileSync("build/wasm/sojourn.wasm");
  const strands = toStrands(module);
  if (!module.equals(fromStrands(strands))) throw new Stop("The module does not come back from its strands.");
  writeFileSync("build/wasm/sojourn.strands", strands);
  run("cargo", ["run", "--locked", "--quiet", "-p", "xtask", "--", "pack"]);
  return readFileSync("build/wasm/sojourn.strands.xz").toString("base64");
}

export async function writeOutputs() {
  rmSync("dist", { recursive: true, force: true });
  mkdirSync("dist");
  await writeTypes();
  const define = { PACKED_WASM: JSON.stringify(await packedWasm()) };
  await writePackage(define);
  await writePages(define);
}
