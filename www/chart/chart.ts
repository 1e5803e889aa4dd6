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

/** What a caller adds to a chart. */
export interface Extras {
  /** Whether the chart's marks are levels on the y axis. */
  hasLevels?: boolean;
  below?: unknown;
  above?: unknown;
}

export function drawChart(chart: Chart, frame: Frame, { hasLevels, below, above }: Extras): TemplateResult {
  const { left, right, top, bottom, type, width, height } = frame;
  const named = chart.series.filter((series) => series.name !== null && !series.flow && !series.faint);
  const classOf = (series: Series) => {
    if (series.pin !== undefined) return `pinned ${series.colour ?? ""}`;
    if (series.colour) return series.colour;
    if (series.faint) return "faint";
    if (series.style === "goal") return "goal-line";
    if (series.style.startsWith("guide")) return "guide-line";
    return `${series.accuracy === "simulated" ? "simulated" : "calculated"}${named.indexOf(series) > 0 ? " kin" : ""}`;
  };
  // An inner svg clips. A clipPath would too, but Chromium's style cache then keeps a removed lab alive.
  const inside = [left - 5, top - 6, Math.max(1, right - left + 10), Math.max(1, bottom - top + 11)];
  return html`<svg class="chart" width=${width} height=${height} viewBox="0 0 ${width} ${height}" font-size=${type} role="img" aria-label="${chart.title} ${titleOf(chart.y)} against ${titleOf(chart.x)}.">
    ${axes(frame, chart.x, chart.y, !chart.map)}
    ${below}
    ${drawBands(chart, frame)}
    <svg x=${inside[0]} y=${inside[1]} width=${inside[2]} height=${inside[3]} viewBox=${inside.join(" ")}>
      ${chart.series.map((series) => drawSeries(series, chart, frame, classOf(series)))}
    </svg>
    ${drawMarks(chart, frame, hasLevels === true)}
    ${chart.series.some((series) => series.name !== null) ? drawNames(chart, frame, classOf) : nothing}
    ${legend(chart, frame)}
    ${above}
  </svg>`;
}

/** Of the bands with one label, the widest bears it. */
function drawBands({ bands, step }: Chart, frame: Frame): unknown {
  const placed = bands.map(({ ends, label }) => {
    const [from = 0, to = 0] = ends.map((end) => Math.max(frame.left, Math.min(frame.x.at(end), frame.right)));
    return { from, width: to - from, label };
  });
  const widest = new Map([...placed].sort((a, b) => a.width - b.width).map((band) => [band.label, band]));
  return placed.map((band) => {
    const { from, width, label } = band;
    const isUpright = width < textWidth(label, frame) + 8;
    // A timeline's levels mostly lie high.
    const low = frame.bottom - (isUpright ? textWidth(label, frame) / 2 : frame.type);
    const [x, y] = [from + width / 2, step ? low : (frame.top + frame.bottom) / 2];
    return svg`<g class="band">
    <rect x=${from} y=${frame.top} width=${width} height=${frame.bottom - frame.top - 0.5} />
    ${width < frame.type || widest.get(label) !== band ? nothing : svg`<text transform="translate(${x},${y}) rotate(${isUpright ? -90 : 0})" y=${0.35 * frame.type} text-anchor="middle">${label}</text>`}
  </g>`;
  });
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

/** A position on the screen. */
type Pixel = [x: number, y: number];

/** Each named curve is labelled on its line, where it lies furthest from the other curves and labels. */
function drawNames(chart: Chart, frame: Frame, classOf: (series: Series) => string): unknown {
  const { left, right, top, bottom, type } = frame;
  const traces = chart.series.map((series) => (series.faint ? [] : traceOf(series, frame, chart.step)));
  const middleOf = ({ ends }: Chart["bands"][number]) => frame.x.at((ends[0] + ends[1]) / 2);
  const taken = chart.bands.flatMap((band) =>
    [-2, 0, 2].map((lines): Pixel => [middleOf(band), (top + bottom) / 2 + lines * type]),
  );
  return chart.series.map((series, index) => {
    const text = series.pin ?? series.name;
    if (text === null || series.faint) return nothing;
    const half = textWidth(text, frame) / 2;
    const others = [...traces.filter((_, other) => other !== index).flat(), ...taken];
    // Squared, and only until it falls to what another place has.
    const room = ([x, y]: Pixel, toBeat: number) => {
      let least = 9 * type * type;
      for (let at = 0; at < others.length && least > toBeat; at++) {
        const other = others[at] as Pixel;
        least = Math.min(least, Math.max(Math.abs(other[0] - x) - half, 0) ** 2 + (other[1] - y) ** 2);
      }
      return least;
    };
    const isClear = ([x, y]: Pixel) =>
      taken.every((other) => Math.abs(other[0] - x) > 2 * half + 4 || Math.abs(other[1] - y) > type);
    // A level's name stays off the steps between levels.
    const inside = traces[index]
      ?.filter(([x], place, trace) => !chart.step || x !== trace[place + 1]?.[0])
      .map(([x, y]): Pixel => [x, Math.min(y, bottom - type / 2)])
      .filter(([x, y]) => x > left + half && x < right - half && y > top + type / 2);
    let best: { place: Pixel; room: number } | undefined;
    for (const place of inside?.filter(isClear) ?? []) {
      const own = room(place, best?.room ?? -1);
      if (!best || own > best.room) best = { place, room: own };
    }
    if (!best) return nothing;
    // A goal has other curves on both sides, so its name takes whichever side of its line is clearer.
    if (series.style === "goal") {
      const [x, y] = best.place;
      const sides = [y + type, y - type].filter((side) => side > top && side < bottom - type / 2);
      best.place = [x, sides.toSorted((a, b) => room([x, b], -1) - room([x, a], -1))[0] ?? y];
    }
    taken.push(best.place);
    return svg`<text class="name ${classOf(series)}" x=${best.place[0]} y=${best.place[1] + 0.35 * type} text-anchor="middle">${text}</text>`;
  });
}

/** Fifty places along a line, between its points too. */
function traceOf({ points, style }: Series, frame: Frame, step: number): Pixel[] {
  const pixels = points
    .filter((point) => point[1] !== "infinite")
    .flatMap((point) =>
      (step ? [0, step] : [0]).map((end): Pixel => [frame.x.at(point[0] + end), frame.y.at(numberOf(point[1]))]),
    );
  if (pixels.length < 2 || style === "steps" || style === "bars" || style === "dots") return [];
  return Array.from({ length: 50 }, (_, step) => {
    const along = (step * (pixels.length - 1)) / 50;
    const [[x0, y0] = [0, 0], [x1, y1] = [0, 0]] = pixels.slice(Math.floor(along), Math.floor(along) + 2);
    return [x0 + (x1 - x0) * (along % 1), y0 + (y1 - y0) * (along % 1)];
  });
}

function legend(chart: Chart, frame: Frame): unknown {
  const faint = chart.series.filter((series) => series.faint).length;
  const more = svg`<g class="legend"><text x=${frame.right} y=${1.1 * frame.type} text-anchor="end">${faint} more in grey, named in the table</text></g>`;
  return [faint ? more : nothing, accuracyOf(chart, frame)];
}

function accuracyOf(chart: Chart, frame: Frame): unknown {
  const dots = chart.series.find((series) => series.style === "dots" && series.points.length > 0);
  if (!dots) return accuracyOfLines(chart, frame);
  const hasRoom = (text: string) => textWidth(text + titleOf(chart.x), frame) + 4 * frame.type < frame.width;
  const isDoubtful = dots.points.some((point) => point[3]);
  const plain = dots.points.some((point) => point[2] > 0) ? "simulated, with its confidence interval" : "simulated";
  const text = [isDoubtful ? "simulated (faint: run too short)" : plain, "simulated"].find(hasRoom);
  const y = frame.height - 0.35 * frame.type;
  if (!text) return nothing;
  return svg`<g class="legend ${dots.colour ? "pinned" : "simulated"}"><g class="dot"><circle cx="5" cy=${y - 0.35 * frame.type} r=${frame.type / 3.2} /></g><text x=${1.3 * frame.type} y=${y}>${text}</text></g>`;
}

/** No colour says that a line is approximate, and those in the flows' colours cannot say that they were simulated. */
function accuracyOfLines({ series: [first], step }: Chart, frame: Frame): unknown {
  if (first?.accuracy === "approximate")
    return svg`<g class="legend"><text x=${frame.right} y=${1.1 * frame.type} text-anchor="end">approximate</text></g>`;
  if (!(first?.colour || step) || first?.accuracy !== "simulated") return nothing;
  return svg`<g class="legend"><text y=${frame.height - 0.35 * frame.type}>simulated${step ? ", with its confidence band" : ""}</text></g>`;
}
