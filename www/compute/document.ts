// The core on this thread. Each instance has its own copy of the glue, so what the first one made outlives the change.

import instantiateWhole, {
  scenarioBytes as bytesOfWhole,
  Document as WholeDocument,
} from "../../build/wasm/sojourn.js";
import instantiateFirst, {
  scenarioBytes as bytesOfFirst,
  Document as FirstDocument,
} from "../../build/wasm/sojourn.js?first";

export type Document = WholeDocument;

let isWhole = false;

export function readDocument(text: string): Document {
  return new (isWhole ? WholeDocument : FirstDocument)(text);
}

export function scenarioBytes(): number {
  return (isWhole ? bytesOfWhole : bytesOfFirst)();
}

export async function adopt(module: WebAssembly.Module, isAll: boolean): Promise<void> {
  await (isAll ? instantiateWhole : instantiateFirst)({ module_or_path: module });
  isWhole ||= isAll;
}

/** Until the rest of the core has come, a trap means that it was needed. */
export function lacksRest(): boolean {
  return !isWhole;
}
