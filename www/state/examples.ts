// The gallery's scenarios. The build packs the files of `examples/` into the script, in the order of a course.

import supportLine from "../../examples/support-line.json";
import { unpack } from "./link.js";

export const FIRST_EXAMPLE = supportLine;

/** One entry of the gallery. */
export interface Example {
  title: string;
  description: string;
  view: { gallery: { topic: string; name: string } };
}

let unpacking: Promise<Map<string, Example>> | undefined;

/** Links and embeds name these, so an id stays for good. */
export function examples(): Promise<Map<string, Example>> {
  unpacking ??= unpack(PACKED_EXAMPLES).then((text) => new Map(JSON.parse(text)));
  return unpacking;
}
