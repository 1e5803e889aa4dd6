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

/** The file of each asset, and of the script that carries them all. Each name changes with its content. The build fills them in. */
declare const ASSET_FILES: Record<import("./site/page-file.js").Asset | "packed", string>;

/** The script of the worker that reads and studies a data file. The build fills it in. */
declare const DESK_SOURCE: string;

/** The ids and scenarios of the gallery, packed as a link is. The build fills it in. */
declare const PACKED_EXAMPLES: string;
