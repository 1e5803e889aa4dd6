import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { serve } from "../../scripts/serve.js";
import { closePages } from "./browser.js";
import { inProject } from "./paths.js";

export function scratchFolder(test) {
  const folder = mkdtempSync(join(tmpdir(), "sojourn-"));
  test.after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Serves a copy of the build under `lab/`, beside the given pages, until the test ends. */
export async function hostSite(test, pages = {}) {
  // A page that outlived its site would log the failure of what it still fetches.
  test.after(() => closePages(test));
  const folder = scratchFolder(test);
  cpSync(inProject("dist"), join(folder, "lab"), { recursive: true });
  const write = (path, text) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  };
  for (const [path, text] of Object.entries(pages)) write(path, text);
  const { server, address } = await serve(folder);
  const stop = () => {
    server.closeAllConnections();
    server.close();
  };
  test.after(stop);
  return { address, folder, write, stop };
}

export const hostPage = (body, head = "") =>
  `<!doctype html><html lang="en"><meta charset="utf-8"><link rel="icon" href="data:,">${head}<title>Course</title><body>${body}</body></html>`;

/** The name and bytes of the file that an action downloads. */
export async function downloaded(page, act) {
  const [download] = await Promise.all([page.waitForEvent("download"), act()]);
  const bytes = readFileSync(await download.path());
  return { name: download.suggestedFilename(), bytes, text: bytes.toString() };
}

/** Picks an entry of a drop-down list. */
export async function pick(within, list, entry) {
  await within.getByRole("button", { name: new RegExp(`^${list}`) }).click();
  await within
    .locator(".dropped")
    .getByRole("button", { name: new RegExp(`^${entry}`) })
    .click();
}
