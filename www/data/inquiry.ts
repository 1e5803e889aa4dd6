// One data file as the user has it read, and the newest answers about it.

import type { Fault } from "../../js/reading.js";
import { Connection } from "./connection.js";
import type { Fitted, Options, Planned, Preview, Task, Use } from "./protocol.js";

/** One use of a data file, and its options. */
interface Purpose {
  label: string;
  /** The options that name a column, each with what that column then is. */
  roles: Record<string, string>;
  /** Those that take several columns, and add them up. */
  sums: string[];
}

const OF_SERVICE = { begin: "start of service", end: "end", group: "case" };

export const USES: Record<Use, Purpose> = {
  durations: {
    label: "Fit durations",
    roles: { column: "values", count: "counts of a histogram", end: "end", group: "case" },
    sums: ["column"],
  },
  arrivals: {
    label: "Fit arrivals",
    roles: { column: "arrival", service: "service time", ...OF_SERVICE },
    sums: ["service"],
  },
  counts: {
    label: "Plan from counts",
    roles: {
      time: "interval",
      column: "calls",
      handling: "handling time",
      handled: "calls handled",
      staff: "actual staff",
    },
    sums: ["column", "handling"],
  },
  log: {
    label: "Plan from arrivals",
    roles: { column: "arrival", handling: "handling time", ...OF_SERVICE },
    sums: ["handling"],
  },
};

/** What these options say holds only for the columns and the cells that they were given for. */
const OF_CELLS = ["where", "hidden", "day", "handlingIs", "edges", "counts"];
const NONE = "none";

/** The reader finds every role that the user has not chosen, just as it does for the command line. */
export class Inquiry {
  preview: Preview | undefined;
  /** They stay on offer when one cannot be read. */
  sheets: string[] = [];
  /** How the file is spelled, and the terms of a plan. */
  given: Options = {};
  fitted: Fitted | undefined;
  planned: Planned | undefined;
  /** The candidate on display. */
  chosen = 0;
  fault: Fault | undefined;
  /** Undefined at rest, and 0 until a share is known. */
  progress: number | undefined;
  private wanted: Use | undefined;
  /** The columns that the user has chosen, by option. */
  private assigned: Record<string, string | undefined> = {};
  private readonly connection: Connection;

  constructor(
    file: Blob,
    private readonly onChange: () => void,
  ) {
    this.connection = new Connection(file);
    void this.refresh();
  }

  get use(): Use {
    return this.wanted ?? "durations";
  }

  get isPlan(): boolean {
    return this.use === "counts" || this.use === "log";
  }

  get conditions(): string[] {
    return Array.isArray(this.given.where) ? this.given.where : [];
  }

  /** The positions of the columns that have a role. */
  columnsOf(role: string): number[] {
    return this.preview?.roles[role] ?? [];
  }

  roleOf(column: number): string {
    return Object.keys(USES[this.use].roles).find((role) => this.columnsOf(role).includes(column)) ?? "";
  }

  close(): void {
    this.connection.close();
  }

  setUse(use: Use): void {
    [this.wanted, this.assigned, this.given.day] = [use, {}, undefined];
    this.fitted = this.planned = undefined;
    void this.refresh();
  }

  /** An empty role leaves the column unused. With `adds`, it joins those that have the role. */
  assign(role: string, column: number, adds: boolean): void {
    const give = (role: string, columns: number[]) => {
      const sum = columns.map((own) => `column ${own}`).join("+");
      this.assigned[role] = sum || (role === "column" ? undefined : NONE);
    };
    const old = this.roleOf(column);
    if (old) give(old, USES[this.use].sums.includes(old) ? this.columnsOf(old).filter((own) => own !== column) : []);
    if (role) give(role, [...(adds ? this.columnsOf(role) : []), column]);
    if (role === "end") this.assigned.service = this.assigned.handling = undefined;
    this.given.day = undefined;
    void this.refresh();
  }

  /** Keeps the rows with one value in a column, or with an empty value all. */
  keep(column: number, value: string): void {
    const others = this.conditions.filter((own) => !own.startsWith(`${column}=`) && own !== NONE);
    this.set("where", [...others, value ? `${column}=${value}` : NONE]);
  }

  /** Takes one of the choices of a question. */
  answer(option: string, value: string): void {
    if (option === "timestamps") this.setUse(this.isPlan ? "log" : "arrivals");
    else if (option === "where") this.set(option, [...this.conditions, value]);
    else if (option in USES[this.use].roles) {
      this.assigned[option] = value;
      void this.refresh();
    } else this.set(option, value || true);
  }

  set(option: string, value: Options[string]): void {
    if (option === "separator" || option === "sheet") {
      // Other cells make other columns.
      for (const old of OF_CELLS) this.given[old] = undefined;
      [this.preview, this.wanted, this.assigned] = [undefined, undefined, {}];
    }
    if (["where", "hidden", "dates", "zone"].includes(option)) this.given.day = undefined;
    this.given[option] = value;
    void this.refresh();
  }

  /** Asks for something to put into the model. */
  async fetch<T>(type: Task["type"], more: Options = {}): Promise<T | undefined> {
    let found: T | undefined;
    await this.attempt(async () => {
      found = await this.ask<T>({ type, options: { ...this.options(), ...more } });
    });
    return found;
  }

  private options(): Options {
    const { assigned, use } = this;
    // A time that is typed stands in where no column is chosen.
    const typed = this.isPlan && this.given.handling ? this.given.handling : undefined;
    const handling = assigned.handling === NONE ? (typed ?? NONE) : (assigned.handling ?? typed);
    return { ...this.given, ...assigned, handling, timestamps: use === "arrivals" || use === "log" };
  }

  private ask<T>(task: Task): Promise<T> {
    return this.connection.ask<T>(task, (share) => {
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
  private refresh(): Promise<void> {
    return this.attempt(async () => {
      try {
        this.preview = await this.ask<Preview>({ type: "preview", options: { ...this.options(), use: this.wanted } });
        [this.wanted, this.sheets] = [this.preview.use, this.preview.sheets];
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
