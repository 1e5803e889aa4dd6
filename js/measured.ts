// What `fit` and `plan` take and give. `docs/reference/data.md` explains each member.

import type { Scenario } from "./generated/scenario.js";

/** A file's bytes, or its text. */
export type Data = string | ArrayBuffer | ArrayBufferView;
/** A header, or a position from 1. Several add up, as in `"Talk+Hold"`, and `"none"` leaves a role empty. */
export type Column = string | number;
/** Seconds, or a quantity such as `"3 min"`. */
export type Time = number | string;
/** Such as 0.8 or `"80%"`. */
export type Share = number | string;
/** A number, which JSON spells out if it is infinite. */
type Figure = number | "infinite";

/** How to read a data file for a fit. */
export interface FitOptions {
  /** The values, the timestamps or the counts. */
  column?: Column;
  /** Each row is one arrival, and the column says when. */
  timestamps?: boolean;
  /** When each service begins, if that is after the arrival. */
  begin?: Column;
  /** When each ends. */
  end?: Column;
  /** Rows that share this are one case. */
  group?: Column;
  /** The unit of bare numbers, if the header has none. */
  unit?: "ns" | "us" | "ms" | "s" | "min" | "h" | "d";
  decimal?: "point" | "comma";
  dates?: "dmy" | "mdy" | "ymd" | "serial";
  separator?: "comma" | "semicolon" | "tab" | "bar" | "space" | "none";
  sheet?: string | number;
  /** What to do with a sheet's hidden or filtered rows. */
  hidden?: "skip" | "include";
  /** Keeps the rows with a value, as in `"Queue=Sales"`, or without it, as in `"Queue!=Test"`. */
  where?: string | string[];
  /** That of local times, such as `"Europe/Berlin"`. */
  zone?: string;
  /** The counts of a histogram's buckets. */
  count?: Column;
  counts?: "plain" | "cumulative";
  /** What stands beside each count. */
  edges?: "upper" | "lower" | "exact";
}

/** How to read a report by interval, and the service level to plan for. */
export interface PlanOptions extends Omit<FitOptions, "count" | "counts" | "edges"> {
  time?: Column;
  /** The mean handling time, or the header of its column. */
  handling?: Time;
  handlingIs?: "mean" | "total";
  /** The calls by which a total is divided. */
  handled?: Column;
  staff?: Column;
  /** With its unit, such as `"30 min"`. */
  step?: string;
  day?: string;
  addRepeats?: boolean;
  level?: Share;
  within?: Time;
  maxWait?: Time;
  patience?: Time;
  maxAbandon?: Share;
  maxOccupancy?: Share;
  minStaff?: number;
  shrinkage?: Share;
}

/** What a column is used for. */
type Role = "column" | "begin" | "end" | "group" | "count" | "service" | "time" | "handling" | "staff";

/** How a file was read. */
export interface Reading {
  /** All of it for people: a label and a text on each line. */
  explained: [label: string, text: string][];
  /** By the name of each option, the column that was taken for it, and the unit that its values came out in. */
  columns: Partial<Record<Role, string>>;
  units: Partial<Record<Role, string>>;
  /** How many rows are data. */
  rows: number;
  /** Each has the lines of the first ten. */
  skipped: Record<
    "titles" | "blank" | "missing" | "totals" | "filtered" | "hidden",
    { count: number; lines: number[] }
  >;
  sheet?: string;
}

/** One fitted distribution. */
export interface Candidate {
  name: string;
  /** As a scenario holds it, with bare numbers in the data's unit. */
  law: { dist: string; [field: string]: unknown };
  mean: Figure;
  fits: boolean;
  /** Constant data have none of these. */
  log_likelihood?: number;
  aic?: number;
  ks?: number;
  cvm?: number;
  ad?: number;
  chi2?: number;
}

/** A sample's summary and its ranked candidates. */
export interface FitReport {
  time_unit?: string;
  summary: {
    count: number;
    mean: number;
    cv: number;
    min: number;
    max: number;
    zeros: number;
    lag1?: number;
    correlated: boolean;
    mean_half_width: number;
    drifts?: boolean;
    hurst?: number;
    daily_cycle?: boolean;
  };
  candidates: Candidate[];
  warnings: string[];
  reading: Reading;
}

/** One interval's calls and staffing. */
export interface PlannedInterval {
  start: string;
  calls: number;
  handling?: number;
  load: number;
  agents: number;
  rostered: number;
  service_level?: number;
  mean_wait?: number;
  p_abandon?: number;
  occupancy?: number;
  carried_service_level?: number;
  /** Of that level, if it is simulated. */
  carried_half_width?: number;
  carried_mean_wait?: number;
  carried_wait_half_width?: number;
  misses?: boolean;
  staff?: number;
  overloaded?: boolean;
  needed_to_keep_up?: number;
  staff_service_level?: number;
  staff_mean_wait?: Figure;
  staff_p_abandon?: number;
  staff_carried_service_level?: number;
  staff_carried_half_width?: number;
  staff_carried_mean_wait?: number;
  staff_carried_wait_half_width?: number;
}

/** The staffing of every interval. */
export interface PlanReport {
  time_unit: "s";
  method: { name: "erlang-c" | "erlang-a"; carried?: "exact" | "simulated" };
  terms: Partial<Record<"level" | "max_wait" | "max_abandon" | "patience", number>> &
    Record<"within" | "shrinkage" | "max_occupancy" | "min_staff", number>;
  step: number;
  summary: {
    intervals: number;
    missing_intervals: number;
    calls: number;
    peak_agents: number;
    peak_rostered: number;
    agent_hours: number;
    rostered_hours: number;
    service_level?: number;
    carried_service_level?: number;
    misses?: number;
    staff_hours?: number;
    staff_service_level?: number;
    staff_carried_service_level?: number;
    overloaded?: number;
  };
  /** The members that any interval has, in the order of the CSV. */
  columns: (keyof PlannedInterval)[];
  intervals: PlannedInterval[];
  scenario?: Scenario;
  staff_scenario?: Scenario;
  warnings: string[];
  reading: Reading;
}
