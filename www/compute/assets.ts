// The wasm modules and the gallery's thumbnails.
//
// The site fetches them as ordinary files. The single file and the element's script carry them packed. From `file://` or
// in a sandbox the site may fetch nothing, so there it loads one script that carries them.

import { unpacked } from "../../js/packed.js";
import { type Asset, packedScript } from "../site/page-file.js";

const NAMES: Asset[] = ["core", "reader", "thumbnails"];

function carried(): Record<Asset, string> | undefined {
  return Reflect.get(globalThis, ASSET_FILES.packed);
}

/** Whether the script that is running carries them itself. */
export const isSelfContained = carried() !== undefined;
const canFetch = location.protocol.startsWith("http") && origin !== "null";

/** A file of the site did not load. */
export class MissingAsset extends Error {
  constructor(file: string) {
    super(`A part of Sojourn did not load (${file}). Check the connection, or reload the page.`);
  }
}

function loadPacked(): Promise<unknown> {
  const script = Object.assign(document.createElement("script"), { src: ASSET_FILES.packed });
  document.head.append(script);
  return new Promise((done) => Object.assign(script, { onload: done, onerror: done }));
}

export async function asset(name: Asset): Promise<ReadableStream<Uint8Array<ArrayBuffer>>> {
  if (!carried() && canFetch) {
    const response = await fetch(ASSET_FILES[name]).catch(() => undefined);
    if (response?.ok && response.body) return response.body;
    throw new MissingAsset(ASSET_FILES[name]);
  }
  if (!carried()) await loadPacked();
  const packed = carried()?.[name];
  if (packed === undefined) throw new MissingAsset(ASSET_FILES.packed);
  return unpacked(packed);
}

async function packedAfresh(name: Asset): Promise<string> {
  const gzipped = await new Response((await asset(name)).pipeThrough(new CompressionStream("gzip"))).blob();
  const reader = new FileReader();
  reader.readAsDataURL(gzipped);
  await new Promise((done) => reader.addEventListener("loadend", done));
  return String(reader.result).replace(/^.*,/, "");
}

/** The script that carries them all, for a copy of the site in one file. */
export async function carryingScript(): Promise<string> {
  const entries = NAMES.map(async (name) => [name, carried()?.[name] ?? (await packedAfresh(name))]);
  return packedScript(ASSET_FILES.packed, Object.fromEntries(await Promise.all(entries)));
}
