// Too many states to draw one by one: cells shaded by their share of time.

import { html, svg, type TemplateResult } from "lit";
import type { ShownNode, ShownView } from "../protocol.js";
import { likeliestIn } from "./parts.js";

const CELL_HEIGHT = 11;
const TOP = 20;
const STEPS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** The cell whose states are drawn, as the view holds it, and the way to another. */
export interface Zoom {
  readonly cell: unknown;
  to(cell: [number, number]): void;
}

function countAlong(view: ShownView, axis: 0 | 1): number {
  return 1 + Math.max(...view.nodes.map((node) => node.at[axis]));
}

export function heatHeight(view: ShownView): number {
  return TOP + CELL_HEIGHT * countAlong(view, 1) + 20;
}

export function drawHeat(view: ShownView, width: number, zoom: Zoom): TemplateResult {
  const [height, likeliest, pitch] = [heatHeight(view), likeliestIn(view), Math.min(width / countAlong(view, 0), 70)];
  const left = (width - pitch * countAlong(view, 0)) / 2;
  const shown = view.nodes.filter((node) => node.role === "shown");
  const cell = ({ id, at, probability = 0 }: ShownNode) =>
    svg`<g class="state cell" data-state=${id} transform="translate(${left + pitch * at[0]},${TOP + CELL_HEIGHT * at[1]})" @click=${() => shown.length && zoom.to(at)}>
      <rect class="shade" width=${pitch - 1} height=${CELL_HEIGHT - 1} fill-opacity=${(0.04 + 0.9 * Math.sqrt(probability / likeliest)).toFixed(2)} />
    </g>`;
  const level = ({ id, at }: ShownNode) =>
    svg`<text class="share" x=${left + pitch * (at[0] + 0.5)} y=${height - 6} text-anchor="middle">${id.split(";")[0]}</text>`;
  const levels = view.nodes.filter((node) => node.at[1] === 0 && node.at[0] % Math.ceil(30 / pitch) === 0);
  const drawing = (title: string, frame?: unknown) =>
    html`<svg class="states" width=${width} height=${height} viewBox="0 0 ${width} ${height}" role="img" aria-label=${view.title}>
      <text class="share" x=${left} y="12">${title}</text>${view.nodes.map(cell)}${levels.map(level)}${frame}
    </svg>`;
  if (shown.length === 0) return drawing(view.title);

  const ends = (axis: 0 | 1) =>
    [Math.min, Math.max].map((pick) => pick(...shown.map(({ at }) => at[axis]))) as [number, number];
  const [across, down] = [ends(0), ends(1)];
  const frame = svg`<rect class="pane" x=${left + pitch * across[0] - 0.5} y=${TOP + CELL_HEIGHT * down[0] - 0.5} width=${pitch * (across[1] - across[0] + 1)} height=${CELL_HEIGHT * (down[1] - down[0] + 1)} />`;
  const onKey = (event: KeyboardEvent) => {
    const step = STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    event.stopPropagation();
    const moved = (axis: 0 | 1, [first, last]: [number, number]) => {
      const now = Array.isArray(zoom.cell) ? Number(zoom.cell[axis]) || 0 : Math.round((first + last) / 2);
      return Math.max(0, Math.min(now + step[axis], countAlong(view, axis) - 1));
    };
    zoom.to([moved(0, across), moved(1, down)]);
  };
  return html`<div class="zoomable" tabindex="0" role="group" aria-label="The heat map. Arrow keys move the part that is drawn above." @keydown=${onKey}>
    ${drawing(width > 480 ? `${view.title}. Click a cell to see its states above.` : view.title, frame)}
  </div>`;
}
