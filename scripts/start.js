import { spawn } from "node:child_process";
import { buildProduct } from "./product.js";
import { main } from "./run.js";
import { serve } from "./serve.js";

/** @type {Record<string, string>} */
const OPENERS = { darwin: "open", win32: "explorer" };

await main(async () => {
  await buildProduct();
  const { address } = await serve("dist", Number(process.env.PORT ?? 8080));
  console.log(`\nSojourn is at ${address}  (Ctrl+C stops it)`);
  if (!process.stdout.isTTY) return;
  const opener = spawn(OPENERS[process.platform] ?? "xdg-open", [address], { stdio: "ignore", detached: true });
  opener.on("error", () => console.log("Open that address in a browser.")).unref();
});
