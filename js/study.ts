// A data file, read and studied to the end.

import { checkSize, Table } from "../build/wasm/data.js";
import { type Job, study } from "../build/wasm/sojourn.js";
import type { Data, FitOptions, PlanOptions } from "./measured.js";
import { type Fault, materialOf } from "./reading.js";
import { checkOptions, type ErrorCode, SojournError } from "./refusal.js";

const FOR_ROWS = ["column", "timestamps", "begin", "end", "group", "where", "sheet", "hidden"];
const FOR_CELLS = ["unit", "decimal", "dates", "separator", "zone"];
const FOR_FIT = ["count", "counts", "edges"];
const FOR_FILE = ["time", "handling", "handlingIs", "handled", "staff", "step", "day", "addRepeats"];
const FOR_GOAL = ["level", "within", "maxWait", "patience", "maxAbandon", "maxOccupancy", "minStaff", "shrinkage"];

function bytesOf(data: Data): Uint8Array {
  if (typeof data === "string") {
    checkSize(data.length);
    return new TextEncoder().encode(data);
  }
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  if (typeof data?.byteLength === "number") return new Uint8Array(data);
  throw new SojournError("invalid", "", "Give the file's text, or its bytes.");
}

export function studied<Report>(type: "fit" | "plan", data: Data, options: FitOptions | PlanOptions): Report {
  const known = [...FOR_ROWS, ...FOR_CELLS, ...(type === "fit" ? FOR_FIT : [...FOR_FILE, ...FOR_GOAL])];
  checkOptions(options, Object.fromEntries(known.map((name) => [name, "any"])));
  for (const [name, value] of Object.entries(options)) {
    if (typeof value === "number" && !Number.isFinite(value))
      throw new SojournError("invalid", name, `${name}: Give a finite number.`);
  }
  let [table, job]: [Table?, Job?] = [];
  try {
    const [bytes, given] = [bytesOf(data), JSON.stringify(options)];
    checkSize(bytes.length);
    table = new Table(bytes, given);
    job = study(JSON.stringify({ type, options }), ...materialOf(table, type === "plan", given));
    for (;;) {
      const outcome = job.advance(1e9);
      if (outcome !== undefined) return JSON.parse(outcome).report;
    }
  } catch (thrown) {
    if (typeof thrown !== "string") throw thrown;
    const { code, path, cause, choices = [] }: Fault = JSON.parse(thrown);
    const ways = choices.map(
      ({ option, value, label }) => `{ ${option}: ${JSON.stringify(value || true)} } (${label})`,
    );
    const wayOut = ways.length ? ` Give ${ways.join(" or ")}.` : "";
    throw new SojournError(code as ErrorCode, path, `${path && `${path}: `}${cause}${wayOut}`);
  } finally {
    table?.free();
    job?.free();
  }
}
