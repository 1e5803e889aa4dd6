// A bar for each of some named rows, made of parts.

import { html, nothing, svg, type TemplateResult } from "lit";
import type { Chart } from "../protocol.js";
import type { Size } from "../widgets/sized.js";
import { numberOf, withUnit, written } from "./numbers.js";

const LETTER = 6.4;
const LEGEND = 24;
const FIGURE = 62;
const MARGIN = 56;

export function drawStacks(chart: Chart, { width, height }: Size): TemplateResult {
  const { rows, series } = chart;
  const pitch = Math.min((height - LEGEND - 6) / rows.length, 40);
  const names = Math.min(LETTER * Math.max(...rows.map((row) => row.length)) + 12, 0.36 * width);
  const marginOf = (row: number) => series.at(-1)?.points[row]?.[2] ?? 0;
  const hasMargins = rows.some((_, row) => marginOf(row) > 0);
  const [reach, thickness] = [width - names - FIGURE - (hasMargins ? MARGIN : 0), Math.min(20, pitch - 4)];
  const top = (height - LEGEND - pitch * rows.length) / 2;
  const bar = (name: string, row: number) => {
    const parts = series.map(({ points }) => numberOf(points[row]?.[1] ?? 0));
    const edge = (count: number) =>
      reach * Math.min(1, parts.slice(0, count).reduce((sum, part) => sum + part, 0) / chart.y.ends[1]);
    const [middle, total] = [top + pitch * (row + 0.5), parts.reduce((sum, part) => sum + part, 0)];
    const part = (value: number, index: number) =>
      value > 0
        ? svg`<rect class="part-${index}" x=${names + edge(index)} y=${middle - thickness / 2} width=${edge(index + 1) - edge(index)} height=${thickness}><title>${series[index]?.name}: ${withUnit(chart.y, value, 3)}</title></rect>`
        : nothing;
    return svg`<g data-row><text class="input" x=${names - 8} y=${middle + 4} text-anchor="end">${name.slice(0, Math.floor(names / 5.8))}</text>
      ${parts.map(part)}<text class="input" x=${names + edge(parts.length) + 6} y=${middle + 4}>${withUnit(chart.y, total, 3)}${marginOf(row) > 0 ? ` ± ${written(marginOf(row) * chart.y.scale, 2)}` : ""}</text></g>`;
  };
  const keys = series.length > 1 ? series.map(({ name }) => name ?? "") : [];
  const left = (index: number) => keys.slice(0, index).reduce((sum, key) => sum + LETTER * key.length + 26, 1);
  const isSimulated = series[0]?.accuracy === "simulated";
  const caption = `${chart.y.label}${isSimulated || series[0]?.accuracy === "approximate" ? `, ${series[0]?.accuracy}` : ""}`;
  return html`<svg class="chart stacks" width=${width} height=${height} viewBox="0 0 ${width} ${height}" font-size="11" role="img" aria-label="${chart.title}. ${caption}.">
    <g class=${isSimulated ? "simulated" : "calculated"}>${rows.map(bar)}
      <g class="legend">${keys.map((key, index) => svg`<rect class="part-${index}" x=${left(index)} y=${height - 13} width="10" height="10" /><text x=${left(index) + 15} y=${height - 4}>${key}</text>`)}
        ${left(keys.length) + LETTER * caption.length < width ? svg`<text x=${width - 1} y=${height - 4} text-anchor="end">${caption}</text>` : nothing}</g>
    </g>
  </svg>`;
}
