// The module's bytes travel inside the script, so that no bundler or host has to find a second file.

import { XzReadableStream } from "xz-decompress";
import { fromStrands } from "./strands.js";

/** Sorted into strands, compressed with xz, which takes a quarter less than gzip, and in base64. The build fills it in. */
declare const PACKED_WASM: string;

export async function compile(): Promise<WebAssembly.Module> {
  const text = atob(PACKED_WASM);
  const packed = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) packed[index] = text.charCodeAt(index);
  // Read part by part, since a `Response` would hide the reason where the reader's own wasm is forbidden.
  const [reader, parts] = [new XzReadableStream(new Blob([packed]).stream()).getReader(), [] as BlobPart[]];
  for (let part = await reader.read(); !part.done; part = await reader.read()) parts.push(part.value.slice());
  return WebAssembly.compile(fromStrands(new Uint8Array(await new Blob(parts).arrayBuffer())));
}
