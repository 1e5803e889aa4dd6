// One data file as the user has it read, and the newest answers about it.

import type { Fault } from "../../js/reading.js";
import { Line } from "./line.js";
import type { Fitted, Options, Planned, Preview, Purpose, Task } from "./protocol.js";

/** A `log` is planned after its arrivals are counted by interval. */
export type Use = Purpose | "log";

/** For each use, its name and the options that name a column, each with what that column then is. */
export const USES: Record<Use, { label: string; roles: Record<string, string> }> = {
  durations: { label: "Fit durations", roles: { column: "values, or start", end: "end", group: "case" } },
  arrivals: { label: "Fit arrivals", roles: { column: "arrival", service: "service time", end: "end", group: "case" } },
  counts: {
    label: "Plan from counts",
    roles: { time: "interval", column: "calls", handling: "handling time", staff: "actual staff" },
  },
  log: {
    label: "Plan from arrivals",
    roles: { column: "arrival", service: "handling time", end: "end", group: "case" },
  },
};

export class Inquiry {
  preview: Preview | undefined;
  use: Use = "durations";
  /** The position of the column for each role. */
  roles: Record<string, string | null> = {};
  /** How the file is spelled, and the terms of a plan. */
  given: Options = {};
  fitted: Fitted | undefined;
  planned: Planned | undefined;
  /** The candidate on display. */
  chosen = 0;
  fault: Fault | undefined;
  /** Undefined at rest, and 0 until a share is known. */
  progress: number | undefined;
  private readonly line: Line;

  constructor(
    file: Blob,
    private readonly onChange: () => void,
  ) {
    this.line = new Line(file);
    void this.refresh(true);
  }

  get isPlan(): boolean {
    return this.use === "counts" || this.use === "log";
  }

  close(): void {
    this.line.close();
  }

  setUse(use: Use): void {
    this.guess(use);
    this.fitted = this.planned = undefined;
    void this.refresh();
  }

  /** An empty role leaves the column unused. */
  assign(role: string, column: string): void {
    for (const [other, own] of Object.entries(this.roles)) if (own === column) this.roles[other] = null;
    if (role) this.roles[role] = column;
    if (role === "end" || role === "service") this.roles[role === "end" ? "service" : "end"] = null;
    void this.refresh();
  }

  /** Takes an option, which may be the answer to a question. */
  set(option: string, value: string | boolean): void {
    if (option === "timestamps") this.setUse(this.isPlan ? "log" : "arrivals");
    else if (option in USES[this.use].roles && option !== "handling") {
      this.roles[option] = null;
      this.assign(value === "none" ? "" : option, String(value));
    } else {
      this.given[option] = value;
      // Other cells make other columns.
      void this.refresh(option === "separator" || option === "sheet");
    }
  }

  /** Asks for something to put into the model. */
  async fetch<T>(type: Task["type"], more: Options = {}): Promise<T | undefined> {
    let found: T | undefined;
    await this.attempt(async () => {
      found = await this.ask<T>({ type, options: { ...this.options(), ...more } });
    });
    return found;
  }

  private guess(use: Use): void {
    this.use = use;
    this.roles = { ...this.preview?.guesses[use === "log" ? "arrivals" : use] };
  }

  private options(): Options {
    const { roles, use } = this;
    const { handling, ...given } = this.given;
    if (!this.isPlan) return { ...given, ...roles, timestamps: use === "arrivals" };
    const isListed = use === "counts" ? roles.handling : (roles.service ?? roles.end);
    const own = isListed ? (roles.handling ? `column ${roles.handling}` : "none") : handling || "none";
    if (use === "log") return { ...given, ...roles, handling: own, timestamps: true };
    return { ...given, column: roles.column, time: roles.time ?? "none", staff: roles.staff ?? "none", handling: own };
  }

  private ask<T>(task: Task): Promise<T> {
    return this.line.ask<T>(task, (share) => {
      this.progress = share;
      this.onChange();
    });
  }

  private async attempt(work: () => Promise<void>): Promise<void> {
    [this.fault, this.progress] = [undefined, 0];
    this.onChange();
    await work().catch((fault: Fault) => {
      this.fault = fault;
    });
    this.progress = undefined;
    this.onChange();
  }

  /** The preview, then what is quick to tell, then the rest. */
  private refresh(startsOver = false): Promise<void> {
    return this.attempt(async () => {
      try {
        if (startsOver) this.preview = undefined;
        const isNew = !this.preview;
        this.preview = await this.ask<Preview>({ type: "preview", options: this.given });
        if (isNew) this.guess(this.preview.purpose);
        for (const quick of [true, false]) {
          this.onChange();
          const task = { options: this.options(), shown: "page", quick } as const;
          if (this.isPlan) [this.fitted, this.planned] = [undefined, await this.ask({ ...task, type: "plan" })];
          else [this.fitted, this.planned] = [await this.ask({ ...task, type: "fit" }), undefined];
          this.chosen = this.fitted?.chosen ?? 0;
        }
      } catch (fault) {
        // What is on display was for other options.
        this.fitted = this.planned = undefined;
        throw fault;
      }
    });
  }
}
