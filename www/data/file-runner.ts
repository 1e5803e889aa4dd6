// Holds one data file and answers questions about it. A newer question ends the one before.

import instantiateReader, { checkSize, Table } from "../../build/wasm/data.js";
import instantiateCore, { type Job, study } from "../../build/wasm/sojourn.js";
import { type Material, materialOf } from "../../js/reading.js";
import type { Opening, Order, Reply, Task } from "./protocol.js";

const SLICE_MS = 40;
const STEPS = 300_000;

/** Holds an opened data file, and answers tasks on it. */
export class FileRunner {
  private readonly ready: Promise<unknown>;
  private newest = 0;
  private table: { key: string; value: Table } | undefined;
  private material: { key: string; value: Material } | undefined;

  constructor(
    private readonly opening: Opening,
    private readonly reply: (reply: Reply) => void,
  ) {
    const { core, reader } = opening;
    this.ready = Promise.all([
      instantiateCore({ module_or_path: core }),
      instantiateReader({ module_or_path: reader }),
    ]);
  }

  async take({ id, task }: Order): Promise<void> {
    this.newest = id;
    try {
      await this.ready;
      const result = await this.answer(id, task);
      if (result !== undefined) this.reply({ id, result });
    } catch (thrown) {
      const cause = `The file could not be studied (${String(thrown)}).`;
      this.reply({ id, fault: typeof thrown === "string" ? JSON.parse(thrown) : { code: "fault", path: "", cause } });
    }
  }

  close(): void {
    this.newest = -1;
    this.table?.value.free();
    this.table = this.material = undefined;
  }

  private async answer(id: number, task: Task): Promise<string | undefined> {
    const [{ file }, options] = [this.opening, JSON.stringify(task.options)];
    const key = JSON.stringify(["separator", "decimal", "sheet"].map((option) => task.options[option]));
    if (this.table?.key !== key) {
      checkSize(file.size);
      const bytes = new Uint8Array(await file.arrayBuffer());
      if (id !== this.newest) return undefined;
      this.table?.value.free();
      this.table = undefined;
      this.table = { key, value: new Table(bytes, options) };
    }
    if (task.type === "preview") return this.table.value.preview(options);
    // The name of a distribution is for the replay alone.
    const about = JSON.stringify([task.type === "plan", { ...task.options, law: undefined }]);
    if (this.material?.key !== about)
      this.material = { key: about, value: materialOf(this.table.value, task.type === "plan", options) };
    return this.finish(id, study(JSON.stringify(task), ...this.material.value));
  }

  private async finish(id: number, job: Job): Promise<string | undefined> {
    try {
      while (id === this.newest) {
        for (const end = performance.now() + SLICE_MS; performance.now() < end; ) {
          const result = job.advance(STEPS);
          if (result !== undefined) return result;
        }
        this.reply({ id, progress: job.progress });
        await new Promise((done) => setTimeout(done));
      }
      return undefined;
    } finally {
      job.free();
    }
  }
}
