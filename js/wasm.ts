// The module's bytes travel inside scripts, so that no bundler or host has to find a file of another kind.

import { XzReadableStream } from "xz-decompress";
import { fromLetters } from "./letters.js";
import { fromParts } from "./parts.js";
import { fromStrands } from "./strands.js";

/** The first part of the module, packed. The build fills it in. */
declare const PACKED_FIRST: string;

/** A part is sorted into strands, compressed with xz, which takes a quarter less than gzip, and spelled in letters. */
async function unpack(letters: string): Promise<Uint8Array<ArrayBuffer>> {
  const packed = fromLetters(letters);
  // Read part by part, since a `Response` would hide the reason where the reader's own wasm is forbidden.
  const [reader, parts] = [new XzReadableStream(new Blob([packed]).stream()).getReader(), [] as BlobPart[]];
  for (let part = await reader.read(); !part.done; part = await reader.read()) parts.push(part.value.slice());
  return fromStrands(new Uint8Array(await new Blob(parts).arrayBuffer()));
}

/** The reader of data files, which is a module of its own. */
export async function compileReader(packed: string): Promise<WebAssembly.Module> {
  return WebAssembly.compile(await unpack(packed));
}

/** The whole module; or without its packed `rest`, one that traps where it needs that. */
export async function compile(rest?: string): Promise<WebAssembly.Module> {
  const first = await unpack(PACKED_FIRST);
  return WebAssembly.compile(rest === undefined ? first : fromParts(first, await unpack(rest)));
}
