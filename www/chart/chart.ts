// A chart as SVG, and as a table.

import { html, nothing, svg, type TemplateResult } from "lit";
import type { Axis, Chart, Series } from "../protocol.js";
import { axes, type Frame, textWidth } from "./frame.js";
import { numberOf, titleOf } from "./numbers.js";
import { drawSeries } from "./series.js";

/** The y axis on a logarithmic scale, from the chart's least positive value. */
export function logarithmic(chart: Chart): Axis {
  const MOST_DECADES = 15;
  const values = chart.series.flatMap(({ points }) => points.map((point) => numberOf(point[1]) * chart.y.scale));
  const positive = values.filter((value) => value > 0 && Number.isFinite(value));
  if (positive.length === 0) return chart.y;
  const top = Math.ceil(Math.log10(Math.max(...positive)));
  const bottom = Math.min(Math.max(Math.floor(Math.log10(Math.min(...positive))), top - MOST_DECADES), top - 1);
  return { ...chart.y, log: true, ends: [10 ** bottom / chart.y.scale, 10 ** top / chart.y.scale] };
}

export interface Extras {
  /** Unique within the lab. */
  name: string;
  /** Whether the chart's marks are levels on the y axis. */
  hasLevels?: boolean;
  below?: unknown;
  above?: unknown;
}

export function drawChart(chart: Chart, frame: Frame, { name, hasLevels, below, above }: Extras): TemplateResult {
  const { left, right, top, bottom, type, width, height } = frame;
  const named = chart.series.filter((series) => series.name !== null);
  const classOf = (series: Series) => {
    if (series.pin !== undefined) return "pinned";
    return `${series.accuracy === "simulated" ? "simulated" : "calculated"}${named.indexOf(series) > 0 ? " kin" : ""}`;
  };
  return html`<svg class="chart" width=${width} height=${height} viewBox="0 0 ${width} ${height}" font-size=${type} role="img" aria-label="${chart.title} ${titleOf(chart.y)} against ${titleOf(chart.x)}.">
    <clipPath id="inside-${name}"><rect x=${left - 5} y=${top - 6} width=${right - left + 10} height=${bottom - top + 11} /></clipPath>
    ${axes(frame, chart.x, chart.y, !chart.map)}
    ${below}
    ${chart.bands.map((band) => drawBand(band, frame))}
    <g clip-path="url(#inside-${name})">${chart.series.map((series) => drawSeries(series, chart, frame, classOf(series)))}</g>
    ${drawMarks(chart, frame, hasLevels === true)}
    ${drawNames(named, frame, classOf)}
    ${legend(chart, frame)}
    ${above}
  </svg>`;
}

function drawBand({ ends, label }: Chart["bands"][number], frame: Frame): TemplateResult {
  const [from = 0, to = 0] = ends.map((end) => Math.max(frame.left, Math.min(frame.x.at(end), frame.right)));
  const [x, y] = [(from + to) / 2, (frame.top + frame.bottom) / 2];
  const isUpright = to - from < textWidth(label, frame) + 8;
  return svg`<g class="band">
    <rect x=${from} y=${frame.top} width=${to - from} height=${frame.bottom - frame.top - 0.5} />
    ${to - from < frame.type ? nothing : svg`<text transform="translate(${x},${y}) rotate(${isUpright ? -90 : 0})" y=${0.35 * frame.type} text-anchor="middle">${label}</text>`}
  </g>`;
}

function drawMarks(chart: Chart, frame: Frame, areLevels: boolean): unknown {
  const { left, right, top, bottom, type } = frame;
  const placed = chart.marks.map(({ at, label }) => ({ at: (areLevels ? frame.y : frame.x).at(at), label }));
  const inside = placed.filter(({ at }) => (areLevels ? at >= top - 1 && at <= bottom : at >= left && at <= right + 1));
  return inside.map(({ at, label }, index) => {
    if (areLevels) {
      const x = index % 2 ? right : left + 4;
      return svg`<g class="mark"><path d="M${left},${at}H${right}" /><text x=${x} y=${at - 4} text-anchor=${index % 2 ? "end" : "start"}>${label}</text></g>`;
    }
    const isFlipped = at + textWidth(label, frame) + 6 > right;
    return svg`<g class="mark"><path d="M${at},${top}V${bottom}" />
      <text x=${at + (isFlipped ? -5 : 5)} y=${top + type * (1 + 1.3 * index)} text-anchor=${isFlipped ? "end" : "start"}>${label}</text></g>`;
  });
}

/** Each named curve is labelled at its last point in view. A label that would cover another moves down or up. */
function drawNames(named: Series[], frame: Frame, classOf: (series: Series) => string): unknown {
  const taken: { x: number; y: number; width: number }[] = [];
  return named.map((series) => {
    const placed = series.points.map((point) => [frame.x.at(point[0]), frame.y.at(numberOf(point[1]))] as const);
    const last =
      placed.findLast(
        ([x, y]) => y >= frame.top + frame.type && y < frame.bottom - frame.type && x <= frame.right + 1,
      ) ?? placed.at(-1);
    if (!last) return nothing;
    const width = textWidth(series.name?.slice(0, 40) ?? "", frame);
    const x = Math.max(Math.min(last[0], frame.right) - 5, frame.left + width);
    const isFree = (y: number) =>
      y > frame.top &&
      y < frame.bottom &&
      taken.every(
        (other) => Math.abs(other.y - y) >= 1.1 * frame.type || other.x < x - width || other.x - other.width > x,
      );
    const y = [0, 1, -1, 2, -2, 3, -3, 4, -4]
      .map((step) => Math.min(last[1], frame.bottom) - 5 + 1.15 * step * frame.type)
      .find(isFree);
    if (y === undefined) return nothing;
    taken.push({ x, y, width });
    return svg`<text class="name ${classOf(series)}" x=${x} y=${y} text-anchor="end">${series.name?.slice(0, 40)}</text>`;
  });
}

function legend(chart: Chart, frame: Frame): unknown {
  const dots = chart.series.find((series) => series.style === "dots" && series.points.length > 0);
  if (!dots) return nothing;
  const hasRoom = (text: string) => textWidth(text + titleOf(chart.x), frame) + 4 * frame.type < frame.width;
  const isDoubtful = dots.points.some((point) => point[3]);
  const text = [isDoubtful ? "simulated (faint: run too short)" : "simulated, with its interval", "simulated"].find(
    hasRoom,
  );
  const y = frame.height - 0.35 * frame.type;
  if (!text) return nothing;
  return svg`<g class="legend simulated"><g class="dot"><circle cx="5" cy=${y - 0.35 * frame.type} r=${frame.type / 3.2} /></g><text x=${1.3 * frame.type} y=${y}>${text}</text></g>`;
}
