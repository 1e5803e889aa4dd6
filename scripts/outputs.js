// Writes dist/: the site, the single file and the JavaScript package.

import { createHash } from "node:crypto";
import { copyFileSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { build, transform } from "esbuild";
import { compile } from "json-schema-to-typescript";
import { packedGallery } from "./gallery.js";
import { notices } from "./notices.js";
import { run } from "./run.js";

const SCHEMAS = ["scenario", "report"];
const LICENCES = ["LICENSE-APACHE", "LICENSE-MIT"];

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

/** @param {Record<string, unknown>} texts */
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

/** @param {Buffer} bytes */
const packed = (bytes) => gzipSync(bytes, { level: 9 }).toString("base64");

/** @type {(name: string, content: Buffer | string, extension: string) => string} */
function writeHashed(name, content, extension) {
  const file = `sojourn-${name}-${createHash("sha256").update(content).digest("hex").slice(0, 12)}.${extension}`;
  writeFileSync(`dist/${file}`, content);
  return file;
}

/** @type {(core: Buffer, reader: Buffer) => Promise<void>} */
async function writePages(core, reader) {
  /** @type {typeof import("../www/site/page-file.js")} */
  const { pageFile, packedScript } = await load("www/site/page-file.ts");
  const { examples, thumbnails } = await packedGallery();
  const fetched = {
    core: writeHashed("core", core, "wasm"),
    reader: writeHashed("reader", reader, "wasm"),
    thumbnails: writeHashed("thumbnails", thumbnails, "json"),
  };
  const hash = createHash("sha256").update(JSON.stringify(fetched)).digest("hex").slice(0, 12);
  const files = { ...fetched, packed: `sojourn-packed-${hash}.js` };
  const workers = {
    WORKER_SOURCE: await bundle("www/compute/worker.ts"),
    DESK_SOURCE: await bundle("www/data/worker.ts"),
  };
  const options = { define: defining({ PACKED_EXAMPLES: examples, ASSET_FILES: files, ...workers }) };
  const carried = { core: packed(core), reader: packed(reader), thumbnails: packed(Buffer.from(thumbnails)) };
  const ahead = packedScript(files.packed, carried);
  writeFileSync(`dist/${files.packed}`, ahead);
  writeFileSync(
    "dist/sojourn-embed.js",
    packedScript(files.packed, { core: carried.core }) + (await bundle("www/embed.ts", options)),
  );
  // A comment's opening inside a script element would change where the parser ends it.
  const script = (await bundle("www/site/main.ts", options)).replaceAll("<!--", "\\x3C!--");
  const template = readFileSync("www/site/index.html", "utf8");
  writeFileSync("dist/sojourn.html", pageFile({ template, script: ahead + script }));
  const head = '<link rel="apple-touch-icon" href="icon-192.png" />';
  writeFileSync("dist/index.html", pageFile({ template, script, mode: "installable", head }));
  writeFileSync("dist/offline.js", await bundle("www/site/offline.ts"));
  cpSync("www/site/assets", "dist", { recursive: true });
}

export async function writeOutputs() {
  rmSync("dist", { recursive: true, force: true });
  mkdirSync("dist");
  await writeTypes();
  const [core, reader] = [readFileSync("build/wasm/sojourn.wasm"), readFileSync("build/wasm/data.wasm")];
  await writePackage(defining({ PACKED_CORE: packed(core), PACKED_READER: packed(reader) }));
  await writePages(core, reader);
  writeFileSync("dist/THIRD-PARTY.txt", notices(bundled));
  copyFileSync("dist/THIRD-PARTY.txt", "dist/package/THIRD-PARTY.txt");
}
