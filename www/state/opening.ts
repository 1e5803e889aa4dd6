// Where a lab's scenario comes from: its attributes, its child script, or a link.

import { scenarioBytes } from "../../build/wasm/sojourn.js";
import { examples, FIRST_EXAMPLE } from "./examples.js";
import { unpack } from "./link.js";

/** The scenario's text, or else why there is none. */
export interface Opening {
  text?: string;
  notice?: string;
}

/** An element that names the scenario to open. */
type Host = HTMLElement & { example?: string | null; src?: string | null };

export async function openingOf(host: Host, prefersExample: boolean): Promise<Opening> {
  if (prefersExample && host.example) return fromExample(host.example);
  if (host.src) return fromAddress(host.src);
  // The parser reaches an element's children only after it has made the element.
  if (document.readyState === "loading")
    await new Promise((done) => document.addEventListener("DOMContentLoaded", done, { once: true }));
  const script = host.querySelector('script[type="application/json"]');
  if (script) return { text: script.textContent ?? "" };
  return host.example ? fromExample(host.example) : { text: JSON.stringify(FIRST_EXAMPLE) };
}

export async function fromLink(fragment: string): Promise<Opening> {
  const part = (name: string) =>
    fragment
      .split("&")
      .find((pair) => pair.startsWith(`${name}=`))
      ?.slice(name.length + 1);
  const packed = part("s");
  return packed === undefined ? fromExample(part("example") ?? "") : { text: await unpack(packed) };
}

async function fromExample(id: string): Promise<Opening> {
  const example = (await examples()).get(id);
  if (example) return { text: JSON.stringify(example) };
  return { notice: `There is no example called “${id.slice(0, 60)}”. The gallery lists them all.` };
}

async function fromAddress(address: string): Promise<Opening> {
  try {
    const url = new URL(address, document.baseURI);
    if (url.origin !== location.origin && !["data:", "blob:"].includes(url.protocol)) {
      return {
        notice: `${address} is on another site, and Sojourn fetches nothing from other sites. Copy the file to this one.`,
      };
    }
    const response = await fetch(url, url.protocol.startsWith("http") ? { mode: "same-origin" } : {});
    if (!response.ok) return { notice: `${address} cannot be read: the server answered ${response.status}.` };
    return await fromBytes(await response.blob());
  } catch {
    return {
      notice: `${address} cannot be read. A page opened from a file cannot fetch; put the scenario inside the element.`,
    };
  }
}

/** UTF-8, unless a byte-order mark says otherwise. */
export function textOf(file: Blob): Promise<string> {
  const reader = new FileReader();
  reader.readAsText(file, "utf-8");
  return new Promise((done, fail) => {
    reader.onload = () => done(String(reader.result));
    reader.onerror = () => fail(reader.error);
  });
}

export async function fromBytes(file: Blob): Promise<Opening> {
  if (file.size > 2 * scenarioBytes())
    return { notice: `The file holds more than ${scenarioBytes() / 1e6} MB, the limit for a scenario.` };
  const text = await textOf(file);
  // The mark for a byte that could not be read is longer than that byte.
  const isGarbled = text.includes("\ufffd") && new Blob([text]).size > file.size;
  return isGarbled ? { notice: "The file is not in UTF-8. Save it in that encoding." } : { text };
}
