// The lines, bars and dots of a chart.

import { area, curveLinear, curveStepAfter, line } from "d3-shape";
import { nothing, svg, type TemplateResult } from "lit";
import type { Chart, Point, Series } from "../protocol.js";
import type { Frame } from "./frame.js";
import { numberOf, withUnit } from "./numbers.js";

const round = (pixel: number) => pixel.toFixed(1);

export function inWords(chart: Chart, [, y, halfWidth, isDoubtful]: Point): string {
  const margin = halfWidth > 0 ? ` ± ${withUnit(chart.y, halfWidth, 2)}` : "";
  return `${withUnit(chart.y, numberOf(y))}${margin}${isDoubtful ? " (run too short)" : ""}`;
}

export function drawSeries(series: Series, chart: Chart, frame: Frame, className: string): TemplateResult {
  if (series.style.endsWith("levels") || series.style === "goal") return drawLevels(series, chart, frame, className);
  const x = (point: Point) => frame.x.at(point[0] + chart.step / 2);
  const y = (point: Point) => frame.y.at(numberOf(point[1]));
  const isDrawn = (point: Point) => point[1] !== "infinite" && (point[1] > 0 || !chart.y.log);
  const points = series.points.filter(isDrawn);
  if (series.style === "bars") {
    const [first, second] = series.points;
    const pitch = first && second ? x(second) - x(first) : frame.right - frame.left;
    const width = Math.min(pitch - Math.min(2, pitch / 4), 48);
    const bar = (point: Point) =>
      `M${round(x(point) - width / 2)},${round(frame.bottom)}V${round(Math.min(y(point), frame.bottom))}h${round(width)}V${round(frame.bottom)}z`;
    return svg`<path class="bars ${className}" d=${points.map(bar).join("")} />`;
  }
  if (series.style === "stems") {
    const base = round(Math.min(frame.y.at(0), frame.bottom));
    const tips = points.map((point) => `M${round(x(point))},${round(y(point))}`);
    return svg`<g class=${className}><path class="stems" d=${tips.map((tip) => `${tip}V${base}`).join("")} />
      <path class="knots" d=${tips.map((tip) => `${tip}h0`).join("")} /></g>`;
  }
  if (series.style === "dots") {
    const dot = (point: Point) => {
      const [low, high] = [-1, 1].map((side) =>
        round(Math.min(frame.y.at(numberOf(point[1]) + side * point[2]), frame.bottom)),
      );
      return svg`<g class=${point[3] ? "dot doubtful" : "dot"}>
        <title>${withUnit(chart.x, point[0])}: ${inWords(chart, point)}, simulated</title>
        <path d="M${round(x(point))},${low}V${high}m-3,0h6M${round(x(point) - 3)},${low}h6" />
        <circle cx=${round(x(point))} cy=${round(y(point))} r=${frame.type / 3.2} />
      </g>`;
    };
    return svg`<g class="dots ${className}">${points.map(dot)}</g>`;
  }
  const shape = series.style === "steps" ? curveStepAfter : curveLinear;
  const filled =
    series.style === "area" ? area<Point>(x, frame.bottom, y).defined(isDrawn).digits(1)(series.points) : undefined;
  const edge = (side: number) => (point: Point) =>
    Math.min(frame.y.at(numberOf(point[1]) + side * point[2]), frame.bottom);
  // A flow's simulated line has no dots, so a band shows its intervals.
  const hasBand = series.colour && series.accuracy === "simulated" && series.pin === undefined;
  const band = hasBand ? area<Point>(x, edge(-1), edge(1)).defined(isDrawn).digits(1)(series.points) : undefined;
  // Between two counts the line is only a guide, so each count gets a knot.
  const hasKnots = chart.x.whole && series === chart.series[0] && series.style === "line" && points.length <= 45;
  return svg`<g class=${className}>
    ${filled || band ? svg`<path class="area" d=${filled ?? band} />` : nothing}
    <path class=${series.style === "steps" ? "line steps" : "line"} d=${line<Point>(x, y).defined(isDrawn).curve(shape).digits(1)(series.points) ?? ""} />
    ${hasKnots ? svg`<path class="knots" d=${points.map((point) => `M${round(x(point))},${round(y(point))}h0`).join("")} />` : nothing}
  </g>`;
}

/** A value across each interval, joined where intervals meet, and a band for the simulated ones. */
function drawLevels({ points, pin, style }: Series, chart: Chart, frame: Frame, className: string): TemplateResult {
  const y = (value: number) => round(Math.min(frame.y.at(value), frame.bottom));
  let [path, band, reached] = ["", "", ""];
  for (const [start, value, halfWidth] of points) {
    if (value === "infinite" || (value <= 0 && chart.y.log)) continue;
    const [left, right] = [round(frame.x.at(start)), round(frame.x.at(start + chart.step))];
    path += `${left === reached ? `V${y(value)}` : `M${left},${y(value)}`}H${right}`;
    if (halfWidth > 0)
      band += `M${left},${y(value - halfWidth)}V${y(value + halfWidth)}H${right}V${y(value - halfWidth)}z`;
    reached = right;
  }
  return svg`<g class=${className}>
    ${band && pin === undefined && style === "levels" ? svg`<path class="area margin" d=${band} />` : nothing}
    <path class="line" d=${path} />
  </g>`;
}
