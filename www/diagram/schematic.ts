// Sources, room and servers, for a system that has no chain.

import { html, nothing, svg, type TemplateResult } from "lit";
import type { ShownEdge, ShownNode, ShownView } from "../protocol.js";
import { LADDER_HEIGHT } from "./ladder.js";
import { head } from "./parts.js";

const HALF_HEIGHT = 18;
const ROW_PITCH = 76;

export function drawSchematic(view: ShownView, available: number, showsNumbers: boolean): TemplateResult {
  const halfWidth = (node: ShownNode) => 3.7 * node.label.length + (node.role === "room" ? 26 : 14);
  const labelOf = (edge: ShownEdge) =>
    showsNumbers && /^[^\w\s]/.test(edge.label.text) ? (edge.text ?? "") : edge.label.text;
  const [columns, rows] = [0, 1].map((axis) => 1 + Math.max(...view.nodes.map((node) => node.at[axis] ?? 0))) as [
    number,
    number,
  ];
  const pitch = Math.max(2 * Math.max(...view.nodes.map(halfWidth)) + 64, Math.min(available / columns, 220));
  const width = Math.max(available, Math.floor(pitch * columns));
  const centre = ({ at }: ShownNode) => ({
    x: (width - pitch * columns) / 2 + pitch * (at[0] + 0.5),
    y: LADDER_HEIGHT / 2 + ROW_PITCH * (at[1] - (rows - 1) / 2),
  });
  const route = (edge: ShownEdge) => {
    const [from, to] = [edge.from, edge.to].map((id) => view.nodes.find((node) => node.id === id));
    if (!from || !to) return nothing;
    const [start, end] = [centre(from), centre(to)];
    const className = showsNumbers ? "number" : "symbol";
    if (start.y !== end.y) {
      return svg`<g class="edge down"><path d="M${start.x},${start.y + HALF_HEIGHT}V${end.y - HALF_HEIGHT - 1}" />${head(start.x, end.y - HALF_HEIGHT - 1, 0, 1)}
        <text class=${className} x=${start.x + 8} y=${(start.y + end.y) / 2 + 4}>${labelOf(edge)}</text></g>`;
    }
    const [left, right] = [start.x + halfWidth(from), end.x - halfWidth(to) - 1];
    return svg`<g class="edge up"><path d="M${left},${start.y}H${right}" />${head(right, start.y, 1, 0)}
      <text class=${className} x=${(left + right) / 2} y=${start.y - 8} text-anchor="middle">${labelOf(edge)}</text></g>`;
  };
  const stop = (node: ShownNode) => {
    const [{ x, y }, half, isRoom] = [centre(node), halfWidth(node), node.role === "room"];
    return svg`<g class="stop ${node.role ?? ""}" transform="translate(${x},${y})">
      <rect x=${-half} y=${-HALF_HEIGHT} width=${2 * half} height=${2 * HALF_HEIGHT} rx=${node.role === "servers" ? HALF_HEIGHT : 4} />
      ${isRoom ? svg`<path d=${[8, 16, 24].map((inset) => `M${half - inset},${-HALF_HEIGHT}v${2 * HALF_HEIGHT}`).join("")} />` : nothing}
      <text x=${isRoom ? -12 : 0} y="4.5" text-anchor="middle">${node.label}</text>
    </g>`;
  };
  return html`<svg class="states" width=${width} height=${LADDER_HEIGHT} viewBox="0 0 ${width} ${LADDER_HEIGHT}" role="img" aria-label=${view.title}>
    ${view.edges.map(route)}${view.nodes.map(stop)}
  </svg>`;
}
