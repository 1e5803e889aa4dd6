import { serve } from "../../scripts/serve.js";
import { inProject } from "../support/paths.js";

/** Lends a page in which `sojourn` is the loaded package, and `/build/wasm` can be fetched. */
export async function withPackage(browser, use) {
  const [{ server, address }, page] = [await serve(inProject("dist/package")), await browser.newPage()];
  await page.route("**/build/wasm/*", (route) =>
    route.fulfill({ path: inProject(new URL(route.request().url()).pathname.slice(1)) }),
  );
  await page.goto(`${address}package.json`);
  await page.evaluate(async () => {
    window.sojourn = await import("./index.js");
    await sojourn.init();
  });
  await use(page);
  await page.close();
  server.close();
}
