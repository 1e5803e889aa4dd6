// Writes dist/: the site, the single file and the JavaScript package.

import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { compileFromFile } from "json-schema-to-typescript";
import { run } from "./run.js";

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
    loader: { ".css": "text" },
    ...options,
    write: false,
  });
  return outputFiles[0]?.text ?? "";
}

async function writeTypes() {
  mkdirSync("js/generated", { recursive: true });
  for (const name of SCHEMAS) {
    const types = await compileFromFile(`schema/${name}.schema.json`, {
      ignoreMinAndMaxItems: true,
      bannerComment: "",
    });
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
  const element = await bundle("www/embed.ts", { define: { ...define, WORKER_SOURCE: JSON.stringify(worker) } });
  const shell = await bundle("www/site/main.ts");
  /** @param {string} script */
  const inline = (script) => `<script>${script.replaceAll("<!--", "\\x3C!--")}</script>`;
  /** @param {string} script */
  const page = (script) =>
    readFileSync("www/site/index.html", "utf8").replace("<!-- scripts -->", () => script + inline(shell));
  writeFileSync("dist/sojourn-embed.js", element);
  writeFileSync("dist/index.html", page('<script src="sojourn-embed.js"></script>'));
  writeFileSync("dist/sojourn.html", page(inline(element)));
}

export async function writeOutputs() {
  rmSync("dist", { recursive: true, force: true });
  mkdirSync("dist");
  await writeTypes();
  const packed = gzipSync(readFileSync("build/wasm/sojourn.wasm"), { level: 9 }).toString("base64");
  const define = { PACKED_WASM: JSON.stringify(packed) };
  await writePackage(define);
  await writePages(define);
}
