// The top of a file: how each column was understood, what it is used for, and how the file is spelled.

import { html, nothing, type TemplateResult } from "lit";
import { menu } from "../widgets/menu.js";
import { type Inquiry, USES } from "./inquiry.js";
import type { Preview, Use } from "./protocol.js";

/** For each option, its name and its values with their labels. The empty value lets the file decide. */
const SPELLINGS: [option: string, name: string, labels: Record<string, string>][] = [
  ["unit", "unit", { ns: "ns", us: "µs", ms: "ms", s: "seconds", min: "minutes", h: "hours", d: "days" }],
  ["decimal", "decimal mark", { point: "1,234.5", comma: "1.234,5" }],
  ["dates", "dates", { dmy: "day first", mdy: "month first", ymd: "year first", serial: "a spreadsheet's numbers" }],
  [
    "separator",
    "separator",
    { comma: "commas", semicolon: "semicolons", tab: "tabs", bar: "bars", space: "spaces", none: "one column" },
  ],
  ["hidden", "hidden rows", { skip: "left out", include: "included" }],
  ["handlingIs", "handling time", { mean: "a mean", total: "a total" }],
  ["edges", "beside each count", { upper: "its upper edge", lower: "its lower edge", exact: "its value" }],
  ["counts", "counts", { plain: "plain", cumulative: "cumulative" }],
];

const optionsOf = (labels: Record<string, string>) =>
  Object.entries(labels).map(([value, label]) => ({ value, label }));

export function uses(inquiry: Inquiry): TemplateResult {
  const use = ([own, { label }]: [string, { label: string }]) =>
    html`<button type="button" aria-pressed=${own === inquiry.use} @click=${() => inquiry.setUse(own as Use)}>${label}</button>`;
  return html`<div class="uses" role="group" aria-label="What to do with the file">${Object.entries(USES).map(use)}</div>`;
}

export function spellings(inquiry: Inquiry): TemplateResult {
  const { preview, given, sheets } = inquiry;
  const spelling = ([option, name, labels]: (typeof SPELLINGS)[number]) => {
    const value = String(given[option] ?? "");
    const shown = labels[value] ?? (option === "separator" ? labels[preview?.separator ?? ""] : undefined);
    const options = optionsOf({ "": "as the file tells", ...labels });
    return menu({
      label: name,
      face: shown ? `${name}: ${shown}` : name,
      value,
      options,
      choose: (own) => inquiry.set(option, own),
    });
  };
  const [sheet, choose] = [preview?.sheet ?? String(given.sheet ?? ""), (own: string) => inquiry.set("sheet", own)];
  const options = sheets.map((name) => ({ value: name, label: name }));
  // The others are on offer once they have been asked about.
  const isApt: Record<string, boolean | undefined> = {
    unit: true,
    decimal: true,
    dates: true,
    separator: !sheets.length,
    hidden: preview?.hides,
  };
  return html`<div class="tools">
    ${sheets.length > 1 ? menu({ label: "sheet", face: `sheet: ${sheet}`, value: sheet, options, choose }) : nothing}
    ${SPELLINGS.filter(([option]) => isApt[option] ?? given[option]).map(spelling)}
    ${preview?.columns.some(({ kind }) => kind === "dates" || kind === "times") || given.zone ? zone(inquiry) : nothing}
  </div>`;
}

function zone(inquiry: Inquiry): TemplateResult {
  const value = String(inquiry.given.zone ?? "");
  const own = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const names = [...new Set([value, own, "UTC", ...Intl.supportedValuesOf("timeZone")].filter(Boolean))];
  const options = [{ value: "", label: "as the file tells" }, ...names.map((name) => ({ value: name, label: name }))];
  const choose = (name: string) => inquiry.set("zone", name);
  return menu({ label: "time zone", face: value ? `time zone: ${value}` : "time zone", value, options, choose });
}

function roleMenu(inquiry: Inquiry, column: number, name: string): TemplateResult {
  const [{ roles, sums }, value] = [USES[inquiry.use], inquiry.roleOf(column)];
  const joinable = sums.filter((role) => role !== value && inquiry.columnsOf(role).length > 0);
  const additions = joinable.map((role) => ({ value: `+${role}`, label: `add to the ${roles[role]}` }));
  const choose = (role: string) => inquiry.assign(role.replace("+", ""), column, role.startsWith("+"));
  return menu({
    label: `Use of ${name}`,
    value,
    options: [...optionsOf({ "": "not used", ...roles }), ...additions],
    choose,
  });
}

function rowMenu(inquiry: Inquiry, column: number, { name, sorts }: Preview["columns"][number]): TemplateResult {
  const value = sorts.find((sort) => inquiry.conditions.includes(`${column}=${sort}`)) ?? "";
  const options = [
    { value: "", label: "all rows" },
    ...sorts.map((sort) => ({ value: sort, label: `only ${sort.slice(0, 40)}` })),
  ];
  return menu({ label: `Rows by ${name}`, value, options, choose: (sort) => inquiry.keep(column, sort) });
}

export function previewTable(inquiry: Inquiry, { columns, rows, count }: Preview): TemplateResult {
  const roleOf = (index: number) => inquiry.roleOf(index + 1);
  const heading = (own: Preview["columns"][number], index: number) =>
    html`<th scope="col" ?data-used=${roleOf(index) !== ""}>
      <b>${own.name}</b>
      <small>${roleMenu(inquiry, index + 1, own.name)} · ${own.sorts.length ? rowMenu(inquiry, index + 1, own) : own.kind}</small>
    </th>`;
  const row = ({ line, cells }: Preview["rows"][number]) =>
    html`<tr><th scope="row">${line}</th>${cells.map((cell, index) => html`<td ?data-used=${roleOf(index) !== ""}>${cell}</td>`)}</tr>`;
  return html`<div class="table cells" tabindex="0" role="group" aria-label="The first rows"><table>
    <thead><tr><th scope="col">${count.toLocaleString("en").replaceAll(",", "\u202f")} rows</th>${columns.map(heading)}</tr></thead>
    <tbody>${rows.slice(0, 3).map(row)}</tbody>
  </table></div>`;
}
