// The core on the page's own thread. Every lab on a page shares this one module.

import instantiate from "../../build/wasm/sojourn.js";
import { compile } from "../../js/wasm.js";

let loading: Promise<WebAssembly.Module> | undefined;

export function loadCore(): Promise<WebAssembly.Module> {
  loading ??= (async () => {
    const module = await compile();
    await instantiate({ module_or_path: module });
    return module;
  })();
  return loading;
}
