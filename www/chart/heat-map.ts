// A metric over two sliders as shaded cells, with the border of those that meet the goal.

import { nothing, svg, type TemplateResult } from "lit";
import type { Cell, Chart, HeatMap } from "../protocol.js";
import { type Frame, type Ruler, textWidth } from "./frame.js";
import { numberOf, withUnit } from "./numbers.js";

export const LEGEND_WIDTH = 92;
const OVERLOADED = -1;

/** The pixel at which each cell begins, and where the last ends. */
function bordersOf(values: number[], ruler: Ruler, from: number, to: number): number[] {
  const between = values.slice(1).map((value, index) => (ruler.at(value) + ruler.at(values[index] ?? value)) / 2);
  return [from, ...between, to].map(Math.round);
}

export function drawMap(chart: Chart, map: HeatMap, frame: Frame): TemplateResult {
  const xs = bordersOf(map.xs, frame.x, frame.left, frame.right);
  const ys = bordersOf(map.ys, frame.y, frame.bottom, frame.top);
  const cellAt = (column: number, row: number) =>
    column < map.xs.length ? map.cells[row * map.xs.length + column] : undefined;
  const classOf = ([value, , isStable]: NonNullable<Cell>) =>
    isStable ? map.steps.filter((step) => numberOf(value) >= step).length : OVERLOADED;
  const shapes = new Map<number, string>();
  let border = "";
  for (let row = 0; row < map.ys.length; row++) {
    for (let column = 0; column < map.xs.length; column++) {
      const [cell, beside, above] = [cellAt(column, row), cellAt(column + 1, row), cellAt(column, row + 1)];
      if (!cell) continue;
      shapes.set(
        classOf(cell),
        `${shapes.get(classOf(cell)) ?? ""}M${xs[column]},${ys[row]}H${xs[column + 1]}V${ys[row + 1]}H${xs[column]}z`,
      );
      if (beside && beside[3] !== cell[3]) border += `M${xs[column + 1]},${ys[row]}V${ys[row + 1]}`;
      if (above && above[3] !== cell[3]) border += `M${xs[column]},${ys[row + 1]}H${xs[column + 1]}`;
    }
  }
  const paint = (shade: number, shape: string) =>
    shade === OVERLOADED
      ? svg`<path class="overloaded" d=${shape} />`
      : svg`<path class="cells" fill-opacity=${(0.1 + (0.72 * shade) / Math.max(1, map.steps.length)).toFixed(2)} d=${shape} />`;
  const pitch = Math.min(1.6 * frame.type, (frame.bottom - frame.top) / (map.steps.length + 2.5));
  const key = (
    shade: number,
    text: string,
    line: number,
  ) => svg`${paint(shade, `M${frame.right + 10},${frame.top + line * pitch}h12v${pitch - 1}h-12z`)}
    <text x=${frame.right + 27} y=${frame.top + (line + 0.5) * pitch + 0.33 * frame.type}>${text}</text>`;
  const names = [
    map.steps.length ? `< ${withUnit(map.colour, map.steps[0] ?? 0)}` : "all alike",
    ...map.steps.map((step) => `≥ ${withUnit(map.colour, step)}`),
  ];
  const room = frame.right - textWidth(chart.x.label + chart.x.unit, frame) - 6 * frame.type;
  const caption = [`goal: ${map.goal}`, "the goal's border"].find((text) => textWidth(text, frame) < room) ?? "goal";
  return svg`<g class="map ${map.accuracy === "simulated" ? "simulated" : "calculated"}">
    ${[...shapes].map(([shade, shape]) => paint(shade, shape))}
    <g class="legend">
      ${names.map((name, shade) => key(shade, name, names.length - 1 - shade))}
      ${shapes.has(OVERLOADED) ? key(OVERLOADED, "overloaded", names.length + 0.4) : nothing}
      ${map.accuracy !== "exact" ? svg`<text x=${frame.right + 10} y=${1.1 * frame.type}>${map.accuracy}</text>` : nothing}
      ${border ? svg`<text x="20" y=${frame.height - 0.35 * frame.type}>${caption}</text>` : nothing}
    </g>
    ${border ? svg`<path class="contour" data-contour d="${border}M1,${frame.height - 0.7 * frame.type}h13" />` : nothing}
  </g>`;
}
