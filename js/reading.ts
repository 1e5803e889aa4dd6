// From the module that reads a file to the one that studies it.

import type { Table } from "../build/wasm/data.js";

/** What the core's `study` takes after its task. */
export type Material = [about: string, values: Float64Array, service: Float64Array];

/** A refusal by either module, as it is thrown. */
export interface Fault {
  code: string;
  path: string;
  cause: string;
  /** The readings between which the file does not decide. An option without a value is one to turn on. */
  choices?: { option: string; value: string; label: string }[];
}

/** `options` is JSON text. */
export function materialOf(table: Table, isPlan: boolean, options: string): Material {
  if (isPlan) return [table.intervals(options), new Float64Array(), new Float64Array()];
  const series = table.series(options);
  try {
    return [series.about, series.values, series.service];
  } finally {
    series.free();
  }
}
