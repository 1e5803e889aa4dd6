// A scenario in an address: base64url of deflate-raw of its JSON.

import { scenarioBytes } from "../../build/wasm/sojourn.js";

export async function pack(text: string): Promise<string> {
  const deflated = new Blob([text]).stream().pipeThrough(new CompressionStream("deflate-raw"));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const letters = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(letters).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** A link inflates past the limit on a scenario. */
class TooLarge extends Error {}

/** Throws an Error whose message is for the user. */
export async function unpack(packed: string): Promise<string> {
  try {
    const letters = atob(decodeURIComponent(packed).replaceAll("-", "+").replaceAll("_", "/"));
    return await inflate(Uint8Array.from(letters, (letter) => letter.charCodeAt(0)));
  } catch (fault) {
    if (fault instanceof TooLarge) throw fault;
    throw new Error("This link is damaged, perhaps cut short when it was copied. Ask its sender for the whole of it.");
  }
}

async function inflate(bytes: Uint8Array<ArrayBuffer>): Promise<string> {
  // Deflate packs up to a thousandfold, so small sips keep an oversized link from ever being held whole.
  const SIP = 1024;
  let at = 0;
  const sips = new ReadableStream<BufferSource>({
    pull(controller) {
      if (at < bytes.length) controller.enqueue(bytes.slice(at, at + SIP));
      else controller.close();
      at += SIP;
    },
  });
  const reader = sips.pipeThrough(new DecompressionStream("deflate-raw")).getReader();
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let [text, size] = ["", 0];
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    size += read.value.length;
    if (size > scenarioBytes()) {
      reader.cancel().catch(() => {});
      throw new TooLarge(
        `This link holds more than ${scenarioBytes() / 1e6} MB, the limit for a scenario, so it was not opened.`,
      );
    }
    text += decoder.decode(read.value, { stream: true });
  }
  return text + decoder.decode();
}
