// What matters most: a pair of bars for each input, the strongest first.

import { html, nothing, svg, type TemplateResult } from "lit";
import { numberOf, titleOf } from "../chart/numbers.js";
import { type Data, scaled } from "../chart/rows.js";
import { exportMenu } from "../export/menu.js";
import type { Known, Sensitivity, Side } from "../protocol.js";
import type { Workbench } from "../state/workbench.js";
import { card, table, toggle } from "../widgets/card.js";
import { type Size, sized } from "../widgets/sized.js";

const TOP = 24;
const BOTTOM = 22;
const LOWEST_ROW = 32;

export function sensitivityPanel(bench: Workbench): TemplateResult {
  const { value } = bench.sensitivity;
  const [title, isTable] = [value?.title ?? "What matters most", bench.opened.has("table-sensitivity")];
  const tools = html`${toggle("table", isTable, () => bench.toggle("table-sensitivity"), title)}
    ${value ? exportMenu(bench, { name: "sensitivity", title, data: () => dataOf(value) }) : nothing}`;
  const said = (side: Side) => (side ? `${side.input}: ${side.text}` : "");
  const rows = () => [
    ["Input", "With 10% less", "With 10% more"],
    ...(value?.rows.map(({ name, less, more }) => [name, said(less), said(more)]) ?? []),
  ];
  const body = isTable ? table(title, rows()) : sized("plot", [value], (size) => (value ? draw(value, size) : nothing));
  return card(bench, { panel: "sensitivity", name: "sensitivity", title, tools, body, query: bench.sensitivity });
}

function dataOf({ rows, axis, now }: Sensitivity): Data {
  const isExact = [now, ...rows.flatMap(({ less, more }) => [less, more])].every(
    (own) => !own || own.accuracy === "exact",
  );
  const titles = (when: string) => [
    `${titleOf(axis)} ${when}`,
    ...(isExact ? [] : [`Half-width ${when}`, `Accuracy ${when}`]),
  ];
  const cells = (own: Known | null | undefined) => [
    scaled(axis, own?.value),
    ...(isExact ? [] : [scaled(axis, own?.halfWidth), own?.accuracy ?? ""]),
  ];
  return [
    ["Input", "Less", ...titles("with less"), "More", ...titles("with more"), ...titles("now")],
    ...rows.map(({ name, less, more }) => [
      name,
      less?.input ?? "",
      ...cells(less),
      more?.input ?? "",
      ...cells(more),
      ...cells(now),
    ]),
  ];
}

function draw({ title, rows, now, accuracy, note }: Sensitivity, { width, height }: Size): TemplateResult {
  if (note || !now) return html`<p class="empty">${note}</p>`;
  const matters = rows.filter(({ less, more }) => [less, more].some((side) => side && side.value !== now.value));
  if (matters.length === 0)
    return html`<p class="empty">A tenth more or less of any input leaves it at ${now.text}.</p>`;
  const shown = matters.slice(0, Math.floor((height - TOP - BOTTOM) / LOWEST_ROW));
  const pitch = Math.min((height - TOP - BOTTOM) / shown.length, 48);
  const thickness = Math.min(15, pitch / 2 - 4);
  const names = Math.min(6.3 * Math.max(...shown.map((row) => row.name.length)) + 10, 0.28 * width);
  const [centre, reach] = [(names + width) / 2, (width - names) / 2 - 2];
  const change = (side: Side) => (side && side.value !== now.value ? numberOf(side.value) - numberOf(now.value) : 0);
  const largest = Math.max(
    Number.MIN_VALUE,
    ...shown.flatMap(({ less, more }) => [less, more].map(change).filter(Number.isFinite).map(Math.abs)),
  );
  // What does not fit is left to the table: first the interval, and then the input's value.
  const words = ({ input, text }: NonNullable<Side>) => {
    const brief = text.replace(/ ± [\d.]+( × 10\S+)?/, "");
    return [`${input} → ${text}`, `${input} → ${brief}`].find((said) => 5.9 * said.length < reach) ?? brief;
  };
  // Each bar's words go on the other side of the centre line, which is always free.
  const bar = (side: Side, y: number, className: string) => {
    const length = reach * Math.max(-1, Math.min((0.92 * change(side)) / largest, 1));
    return side
      ? svg`<rect class=${className} x=${centre + Math.min(length, 0)} y=${y} width=${Math.abs(length)} height=${thickness} />
        <text class="said" x=${centre + (length > 0 ? -5 : 5)} y=${y + thickness / 2 + 3.8} text-anchor=${length > 0 ? "end" : "start"}>${words(side)}</text>`
      : nothing;
  };
  const name = (text: string, y: number) => {
    const cut = text.length * 6.3 > names ? text.indexOf(" ", text.length / 2 - 4) : -1;
    const lines = cut < 0 ? [text] : [text.slice(0, cut), text.slice(cut + 1)];
    return lines.map(
      (line, index) =>
        svg`<text class="input" x="0" y=${y + 4 + 12.5 * (index - (lines.length - 1) / 2)}>${line.slice(0, Math.floor(names / 5.6))}</text>`,
    );
  };
  const row = ({ name: text, less, more }: Sensitivity["rows"][number], index: number) => {
    const middle = TOP + pitch * (index + 0.5);
    return svg`<g data-input>${name(text, middle)}${bar(less, middle - thickness - 0.5, "less")}${bar(more, middle + 0.5, "more")}</g>`;
  };
  const rest = rows.length > shown.length ? `; ${rows.length - shown.length} more in the table` : "";
  return html`<svg class="chart tornado" width=${width} height=${height} viewBox="0 0 ${width} ${height}" font-size="11" role="img" aria-label=${title}>
    <g class=${accuracy === "simulated" ? "simulated" : "calculated"}>
      ${shown.map(row)}
      <g class="legend">
        <rect class="less" x="1" y=${height - 13} width="10" height="10" /><text x="16" y=${height - 4}>10% less</text>
        <rect class="more" x="76" y=${height - 13} width="10" height="10" /><text x="91" y=${height - 4}>10% more${rest}</text>
      </g>
    </g>
    <g class="axes"><path class="rule" d="M${centre},${TOP - 4}V${TOP + pitch * shown.length}" />
      <text class="title" x=${centre} y=${TOP - 9} text-anchor="middle">now ${now.text}${accuracy === "approximate" ? ", approximate" : ""}</text></g>
  </svg>`;
}
