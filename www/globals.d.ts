/** The worker's whole script. The build fills it in. */
declare const WORKER_SOURCE: string;

declare module "*.css" {
  const text: string;
  export default text;
}

declare module "*.html" {
  const text: string;
  export default text;
}

/** The name of the script that holds the rest of the core. The build fills it in. */
declare const REST_FILE: string;

/** A second copy of the glue. */
declare module "*sojourn.js?first" {
  const instantiate: typeof import("../build/wasm/sojourn.js").default;
  export default instantiate;
  export const Document: typeof import("../build/wasm/sojourn.js").Document;
  export const scenarioBytes: typeof import("../build/wasm/sojourn.js").scenarioBytes;
}

/** The script of the worker that reads and studies a data file. The build fills it in. */
declare const DESK_SOURCE: string;

/** The ids and scenarios of the gallery, packed as a link is. The build fills it in. */
declare const PACKED_EXAMPLES: string;
