// Too many states to draw one by one: cells shaded by their share of time.

import { html, svg, type TemplateResult } from "lit";
import type { ShownNode, ShownView } from "../protocol.js";
import { likeliestIn } from "./parts.js";

const CELL_HEIGHT = 11;
const TOP = 20;

function countAlong(view: ShownView, axis: 0 | 1): number {
  return 1 + Math.max(...view.nodes.map((node) => node.at[axis]));
}

export function heatHeight(view: ShownView): number {
  return TOP + CELL_HEIGHT * countAlong(view, 1) + 20;
}

export function drawHeat(view: ShownView, width: number): TemplateResult {
  const [height, likeliest, pitch] = [heatHeight(view), likeliestIn(view), Math.min(width / countAlong(view, 0), 70)];
  const left = (width - pitch * countAlong(view, 0)) / 2;
  const cell = ({ id, at, probability = 0 }: ShownNode) =>
    svg`<g class="state cell" data-state=${id} transform="translate(${left + pitch * at[0]},${TOP + CELL_HEIGHT * at[1]})">
      <rect class="shade" width=${pitch - 1} height=${CELL_HEIGHT - 1} fill-opacity=${(0.04 + 0.9 * Math.sqrt(probability / likeliest)).toFixed(2)} />
    </g>`;
  const level = ({ id, at }: ShownNode) =>
    svg`<text class="share" x=${left + pitch * (at[0] + 0.5)} y=${height - 6} text-anchor="middle">${id.split(";")[0]}</text>`;
  return html`<svg class="states" width=${width} height=${height} viewBox="0 0 ${width} ${height}" role="img" aria-label=${view.title}>
    <text class="share" x=${left} y="12">${view.title}</text>
    ${view.nodes.map(cell)}${view.nodes.filter((node) => node.at[1] === 0 && node.at[0] % Math.ceil(30 / pitch) === 0).map(level)}
  </svg>`;
}
