// What passes between the page and the desk that holds a data file.

import type { FitReport, PlanReport } from "../../js/measured.js";
import type { Fault } from "../../js/reading.js";
import type { Chart } from "../protocol.js";

export type Purpose = "durations" | "arrivals" | "counts";
export type Options = Record<string, string | boolean | null | undefined>;

export interface Preview {
  /** `first` is the column's first value as it was understood. */
  columns: { name: string; kind: string; first: string | null }[];
  rows: { line: number; cells: string[] }[];
  count: number;
  separator: string | null;
  sheets: string[];
  sheet: string | null;
  /** The position of the column for each option. */
  guesses: Record<Purpose, Record<string, string | null>>;
  purpose: Purpose;
}

export interface Task {
  type: "preview" | "fit" | "plan" | "samples" | "trace" | "scenario";
  options: Options;
  shown?: "page";
  quick?: boolean;
}

interface Shown {
  sentence: string;
  /** A few figures, each a label and a text; then the candidates or the intervals, under their headers. */
  tables: [figures: { rows: string[][] }, list: { heading: string; rows: string[][] }];
}

export interface Fitted extends Shown {
  chosen: number;
  charts?: { laws: Chart[][]; course: Chart | null };
  report: FitReport;
}

export interface Planned extends Shown {
  charts: Chart[];
  days: string[];
  report: PlanReport;
}

export type Order = { id: number; task: Task };
/** A result is JSON text. */
export type Reply = { id: number } & ({ progress: number } | { result: string } | { fault: Fault });

export interface Opening {
  core: WebAssembly.Module;
  reader: WebAssembly.Module;
  file: Blob;
}
