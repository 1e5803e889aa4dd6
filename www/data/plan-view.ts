// The terms of a plan, its charts and intervals, and the ways to keep it.

import { html, nothing, type TemplateResult } from "lit";
import { csv, download, fileName } from "../export/files.js";
import { afterPause } from "../widgets/box.js";
import { table } from "../widgets/card.js";
import { menu } from "../widgets/menu.js";
import { findings, plots } from "./findings.js";
import type { Host } from "./fit-view.js";
import type { Inquiry } from "./inquiry.js";
import type { Planned } from "./protocol.js";

/** Each option, its label, what an empty box stands for, and its help. */
const TERMS = [
  [
    "handling",
    "Handle time (AHT)",
    "such as 3 min",
    "The mean time that an agent spends on a call, with any work after it.",
  ],
  ["step", "Interval", "as in the file", "The length of each interval."],
  ["level", "Service level", "80%", "The share of calls to answer in time."],
  ["within", "Within", "20 s", "The longest wait that counts as in time."],
  ["maxWait", "Mean wait at most", "any", "A limit on the mean wait in each interval."],
  [
    "patience",
    "Patience",
    "unlimited",
    "How long a caller waits on average before hanging up. It turns Erlang C into Erlang A.",
  ],
  ["maxAbandon", "Abandonment at most", "any", "A limit on the share of callers who hang up."],
  ["maxOccupancy", "Occupancy at most", "100%", "A limit on the share of their time that agents spend on calls."],
  ["minStaff", "Minimum staff", "0", "The fewest agents at work, even without calls."],
  ["shrinkage", "Shrinkage", "0%", "The share of rostered time that is lost to breaks and absence."],
] as const;

export function terms(inquiry: Inquiry): TemplateResult {
  const { given, fault, use } = inquiry;
  const has = (role: string) => inquiry.columnsOf(role).length > 0;
  const isMoot = {
    handling: has("handling") || has("end"),
    step: use === "counts" && has("time") && !given.step && fault?.path !== "step",
    maxAbandon: !given.patience && !given.maxAbandon,
  };
  const field = ([option, label, usual, help]: (typeof TERMS)[number]) => {
    const take = (input: HTMLInputElement) => input.value !== (given[option] ?? "") && inquiry.set(option, input.value);
    const isDropped = option === "level" && (given.maxWait || given.maxAbandon);
    const empty = option === "step" && use === "log" ? "30 min" : isDropped ? "any" : usual;
    return html`<label data-help=${help} ?hidden=${Boolean(Reflect.get(isMoot, option))}>${label}<input
      type="text" class="box" placeholder=${empty} aria-invalid=${fault?.path === option} autocomplete="off" spellcheck="false"
      .value=${String(given[option] ?? "")}
      @input=${({ target }: Event) => afterPause(target as Element, () => take(target as HTMLInputElement))}
      @change=${({ target }: Event) => take(target as HTMLInputElement)}
    /></label>`;
  };
  return html`<div class="terms" role="group" aria-label="The goal">${TERMS.map(field)}</div>`;
}

export function planView(inquiry: Inquiry, planned: Planned, { bench, name, close }: Host): TemplateResult {
  const { report, charts, tables, days } = planned;
  const open = (label: string, scenario: unknown, className = "") =>
    scenario
      ? html`<button type="button" class=${className} @click=${() => bench.store.open(JSON.stringify(scenario)) && close()}>${label}</button>`
      : nothing;
  const save = () => {
    const cell = (value: unknown) => (typeof value === "number" ? value : String(value ?? ""));
    const rows = report.intervals.map((interval) => report.columns.map((column) => cell(interval[column])));
    download(fileName(name.replace(/\.\w+$/, ""), "plan", "csv"), csv([report.columns, ...rows]));
  };
  const options = [{ value: "", label: `all ${days.length} days` }, ...days.map((day) => ({ value: day, label: day }))];
  const day = {
    label: "Day",
    value: String(inquiry.given.day ?? ""),
    options,
    choose: (own: string) => inquiry.set("day", own),
  };
  return html`${findings(planned)} ${plots(charts)}
    <section>${table("The intervals", tables[1].rows)}<p class="note">${tables[1].heading}</p></section>
    <footer>
      ${days.length > 1 ? html`<span>Plan ${menu(day)}</span>` : nothing}
      ${open("Open as a scenario", report.scenario, "primary")} ${open("Open with the actual staff", report.staff_scenario)}
      <button type="button" class="apart" @click=${save}>Save as CSV</button>
    </footer>`;
}
