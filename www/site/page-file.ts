// The whole product as one HTML file. The build writes its own pages with this too.

import { escapedHtml } from "../export/files.js";

/** The parts from which a saved page is assembled. */
export interface PageParts {
  template: string;
  script: string;
  scenario?: string;
  title?: string;
  /** Words for the body's `data-mode`: `embed`, `scorm`, `installable`. */
  mode?: string;
  head?: string;
}

/** JSON that cannot end the script element around it. */
export function inScript(json: string): string {
  return json.replaceAll("<", "\\u003c");
}

export function pageFile({ template, script, scenario, title, mode = "", head = "" }: PageParts): string {
  const held = scenario ? `<script type="application/json">${inScript(scenario)}</script>` : "";
  const parts: Record<string, string> = {
    "<title>Sojourn</title>": `<title>${title ? `${escapedHtml(title)} · ` : ""}Sojourn</title>${head}`,
    "<body>": `<body data-mode="${mode}">`,
    "</sojourn-lab>": `${held}</sojourn-lab>`,
    "</body>": `<script>${script}</script></body>`,
  };
  // One pass, so that nothing put in is searched again.
  return template.replace(new RegExp(Object.keys(parts).join("|"), "g"), (mark) => parts[mark] ?? mark);
}

/** The name of a file that the page loads. */
export type Asset = "core" | "reader" | "thumbnails";

/** A script that hands over packed assets under a `key`, as a file of that name or ahead of the product's own script. */
export function packedScript(key: string, assets: Partial<Record<Asset, string>>): string {
  return `globalThis[${JSON.stringify(key)}]=${JSON.stringify(assets)};`;
}
