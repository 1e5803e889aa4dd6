// The script of a desk's worker. Its first message has the modules and the file; then come orders.

import { Desk } from "./desk.js";
import type { Opening, Order } from "./protocol.js";

self.onmessage = ({ data: opening }: MessageEvent<Opening>) => {
  const desk = new Desk(opening, (reply) => self.postMessage(reply));
  self.onmessage = ({ data }: MessageEvent<Order>) => void desk.take(data);
  self.postMessage("ready");
};
self.onmessageerror = () => self.postMessage("failed");
