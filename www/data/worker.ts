// The script of a runner's worker. Its first message has the modules and the file; then come orders.

import { FileRunner } from "./file-runner.js";
import type { Opening, Order } from "./protocol.js";

self.onmessage = ({ data: opening }: MessageEvent<Opening>) => {
  const runner = new FileRunner(opening, (reply) => self.postMessage(reply));
  self.onmessage = ({ data }: MessageEvent<Order>) => void runner.take(data);
  self.postMessage("ready");
};
self.onmessageerror = () => self.postMessage("failed");
