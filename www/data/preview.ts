// The top of a file: how each column was understood, what it is used for, and how the file is spelled.

import { html, nothing, type TemplateResult } from "lit";
import { menu } from "../widgets/menu.js";
import { type Inquiry, USES, type Use } from "./inquiry.js";
import type { Preview } from "./protocol.js";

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
];

const optionsOf = (labels: Record<string, string>) =>
  Object.entries(labels).map(([value, label]) => ({ value, label }));

export function uses(inquiry: Inquiry): TemplateResult {
  const use = ([own, { label }]: [string, { label: string }]) =>
    html`<button type="button" aria-pressed=${own === inquiry.use} @click=${() => inquiry.setUse(own as Use)}>${label}</button>`;
  return html`<div class="uses" role="group" aria-label="What to do with the file">${Object.entries(USES).map(use)}</div>`;
}

export function spellings(inquiry: Inquiry): TemplateResult {
  const { preview, given } = inquiry;
  const sheets = preview?.sheets ?? [];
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
  const [sheet, choose] = [preview?.sheet ?? "", (own: string) => inquiry.set("sheet", own)];
  const options = sheets.map((name) => ({ value: name, label: name }));
  return html`<div class="tools">
    ${sheets.length > 1 ? menu({ label: "sheet", face: `sheet: ${sheet}`, value: sheet, options, choose }) : nothing}
    ${SPELLINGS.filter(([option]) => option !== "separator" || !sheets.length).map(spelling)}
  </div>`;
}

export function previewTable(inquiry: Inquiry, { columns, rows, count }: Preview): TemplateResult {
  const roleOf = (index: number) =>
    Object.keys(inquiry.roles).find((role) => inquiry.roles[role] === String(index + 1)) ?? "";
  const options = optionsOf({ "": "not used", ...USES[inquiry.use].roles });
  const heading = ({ name, kind, first }: Preview["columns"][number], index: number) =>
    html`<th scope="col" ?data-used=${roleOf(index) !== ""}>
      <b>${name}</b>
      ${menu({ label: `Use of ${name}`, value: roleOf(index), options, choose: (role) => inquiry.assign(role, String(index + 1)) })}
      <small>${kind}${first === null ? "" : ` · the first is ${first}`}</small>
    </th>`;
  const row = ({ line, cells }: Preview["rows"][number]) =>
    html`<tr><th scope="row">${line}</th>${cells.map((cell, index) => html`<td ?data-used=${roleOf(index) !== ""}>${cell}</td>`)}</tr>`;
  return html`<div class="table cells" tabindex="0" role="group" aria-label="The first rows"><table>
    <thead><tr><th scope="col">${count.toLocaleString("en").replaceAll(",", "\u202f")} rows</th>${columns.map(heading)}</tr></thead>
    <tbody>${rows.slice(0, 3).map(row)}</tbody>
  </table></div>`;
}
