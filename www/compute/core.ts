// Loads the core for the page's own thread. Every lab on a page shares this one module.
//
// The single file and the element's script hold all of it. The site holds the first part, and fetches the rest after
// its first answer, or as soon as that is needed.

import { compile } from "../../js/wasm.js";
import { adopt } from "./document.js";

let loading: Promise<void> | undefined;
let loadingRest: Promise<WebAssembly.Module> | undefined;
let announce: (module: WebAssembly.Module) => void;

/** For workers, which never ask for the rest themselves. */
export const wholeModule = new Promise<WebAssembly.Module>((resolve) => {
  announce = resolve;
});

/** The script that holds the rest puts it under its own file's name, which changes with what it holds. */
export function packedRest(): string | undefined {
  return Reflect.get(globalThis, REST_FILE);
}

/** What comes with the rest, though not in the element's script: the reader of data files, and the gallery's pictures. */
export function packedExtra(name: "reader" | "thumbnails"): string {
  return Reflect.get(globalThis, `${REST_FILE}/${name}`) ?? "";
}

export function loadCore(): Promise<unknown> {
  if (packedRest() !== undefined) return loading ?? loadRest();
  loading ??= compile().then((module) => adopt(module, false));
  return loading;
}

/** One that fails can be tried again. */
export function loadRest(): Promise<WebAssembly.Module> {
  loadingRest ??= (async () => {
    if (packedRest() === undefined) await fetchRest();
    const module = await compile(packedRest());
    await adopt(module, true);
    announce(module);
    return module;
  })();
  return loadingRest;
}

/** As a classic script, which loads from `file://` and in a sandbox too. */
function fetchRest(): Promise<void> {
  return new Promise((done, fail) => {
    const script = Object.assign(document.createElement("script"), { src: REST_FILE });
    script.onload = script.onerror = () => {
      script.remove();
      if (packedRest() !== undefined) return done();
      loadingRest = undefined;
      fail(
        new Error(
          `This needs a part of Sojourn that did not load (${REST_FILE}). Check the connection, or reload the page.`,
        ),
      );
    };
    document.head.append(script);
  });
}
