// What passes between the page and the runner that holds a data file.

import type { FitReport, PlanReport } from "../../js/measured.js";
import type { Fault } from "../../js/reading.js";
import type { Chart } from "../protocol.js";

/** A `log` is planned after its arrivals are counted by interval. */
export type Use = "durations" | "arrivals" | "counts" | "log";
/** The user's answers about a file. */
export type Options = Record<string, string | string[] | boolean | undefined>;

/** A file's columns and first rows. */
export interface Preview {
  /** `sorts` are the few values of a column by which rows can be chosen. */
  columns: { name: string; kind: string; sorts: string[] }[];
  rows: { line: number; cells: string[] }[];
  count: number;
  separator: string | null;
  sheets: string[];
  sheet: string | null;
  /** Whether the sheet has hidden rows. */
  hides: boolean;
  use: Use;
  /** The positions of the columns for each option. */
  roles: Record<string, number[]>;
}

/** A question about a data file. */
export interface Task {
  type: "preview" | "fit" | "plan" | "samples" | "trace" | "scenario";
  options: Options;
  shown?: "page";
  quick?: boolean;
}

/** What a fit and a plan both show. */
interface Shown {
  sentence: string;
  /** A few metrics, each a label and a text; then the candidates or the intervals, under their headers. */
  tables: [figures: { rows: string[][] }, list: { heading: string; rows: string[][] }];
}

/** A fit, as it is shown. */
export interface Fitted extends Shown {
  chosen: number;
  charts?: { laws: Chart[][]; course: Chart | null };
  report: FitReport;
}

/** A plan, as it is shown. */
export interface Planned extends Shown {
  charts: Chart[];
  days: string[];
  report: PlanReport;
}

/** A task, with an id for its reply. */
export type Order = { id: number; task: Task };
/** A result is JSON text. */
export type Reply = { id: number } & ({ progress: number } | { result: string } | { fault: Fault });

/** What a worker needs to open a file. */
export interface Opening {
  core: WebAssembly.Module;
  reader: WebAssembly.Module;
  file: Blob;
}
