// The way to a file's runner: in a worker of its own, or where none is allowed, on the page's thread.

import { compiled } from "../../js/packed.js";
import { asset } from "../compute/assets.js";
import { loadCore } from "../compute/core.js";
import { FileRunner } from "./file-runner.js";
import type { Opening, Order, Reply, Task } from "./protocol.js";

let reader: WebAssembly.Module | undefined;

/** A worker, or the page's own thread in its place. */
interface End {
  take(order: Order): unknown;
  close(): void;
}

/** Sends tasks on a data file, and waits for their replies. */
export class Connection {
  private readonly end: Promise<End>;
  private lastId = 0;
  private listener: ((reply: Reply) => void) | undefined;

  constructor(file: Blob) {
    const hear = (reply: Reply) => reply.id === this.lastId && this.listener?.(reply);
    this.end = loadCore().then(async (core) => {
      reader ??= await compiled(await asset("reader"));
      const opening = { core, reader, file };
      return hire(opening, hear).catch(() => new FileRunner(opening, hear));
    });
  }

  /** A question that a newer one overtakes is never answered. A refusal is a `Fault`. */
  ask<T>(task: Task, onProgress?: (share: number) => void): Promise<T> {
    const id = ++this.lastId;
    return new Promise((done, fail) => {
      this.listener = (reply) => {
        if ("progress" in reply) onProgress?.(reply.progress);
        else if ("result" in reply) done(JSON.parse(reply.result));
        else fail(reply.fault);
      };
      this.end.then(
        (end) => id === this.lastId && end.take({ id, task }),
        ({ message }: Error) => fail({ code: "fault", path: "", cause: message }),
      );
    });
  }

  close(): void {
    this.lastId++;
    this.end.then(
      (end) => end.close(),
      () => {},
    );
  }
}

function hire(opening: Opening, hear: (reply: Reply) => void): Promise<End> {
  return new Promise((done, fail) => {
    const address = URL.createObjectURL(new Blob([DESK_SOURCE], { type: "text/javascript" }));
    const worker = new Worker(address);
    const giveUp = (event?: Event) => {
      event?.preventDefault();
      worker.terminate();
      fail();
    };
    worker.onerror = giveUp;
    worker.onmessage = ({ data }: MessageEvent<Reply | "ready" | "failed">) => {
      if (typeof data !== "string") return hear(data);
      URL.revokeObjectURL(address);
      if (data === "failed") giveUp();
      else done({ take: (order) => worker.postMessage(order), close: () => worker.terminate() });
    };
    worker.postMessage(opening);
  });
}
