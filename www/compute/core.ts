// Loads the core for the page's own thread. Every lab on a page, and every worker, shares this one module.

import instantiate from "../../build/wasm/sojourn.js";
import { compiled } from "../../js/packed.js";
import { asset } from "./assets.js";

let loading: Promise<WebAssembly.Module> | undefined;

export function loadCore(): Promise<WebAssembly.Module> {
  loading ??= asset("core").then(async (bytes) => {
    const module = await compiled(bytes);
    await instantiate({ module_or_path: module });
    return module;
  });
  return loading;
}
