// A worker's script. Its first message is the compiled module, and it answers "ready"; then come orders.

import instantiate from "../../build/wasm/sojourn.js";
import { type Order, Runner } from "./runner.js";

self.onmessage = async ({ data: module }: MessageEvent<WebAssembly.Module>) => {
  try {
    await instantiate({ module_or_path: module });
    const runner = new Runner((reply) => self.postMessage(reply));
    self.onmessage = ({ data }: MessageEvent<Order>) => runner.take(data);
    self.postMessage("ready");
  } catch {
    self.postMessage("failed");
  }
};
self.onmessageerror = () => self.postMessage("failed");
