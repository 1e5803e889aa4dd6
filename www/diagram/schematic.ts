// Sources, room and servers, for a system that has no chain.

import { html, nothing, svg, type TemplateResult } from "lit";
import type { ShownEdge, ShownNode, ShownView } from "../protocol.js";
import { LADDER_HEIGHT } from "./ladder.js";
import { head } from "./parts.js";

export function drawSchematic(view: ShownView, available: number, showsNumbers: boolean): TemplateResult {
  const halfWidth = (node: ShownNode) => 3.7 * node.label.length + (node.role === "room" ? 26 : 14);
  const labelOf = (edge: ShownEdge) =>
    showsNumbers && /^[^\w\s]/.test(edge.label.text) ? (edge.text ?? "") : edge.label.text;
  const [columns, rows] = [0, 1].map((axis) => 1 + Math.max(...view.nodes.map((node) => node.at[axis] ?? 0))) as [
    number,
    number,
  ];
  const [halfHeight, rowPitch] = rows > 2 ? [15, 46] : [18, 76];
  const needs = Array.from(
    { length: columns },
    (_, column) => 2 * Math.max(0, ...view.nodes.filter((node) => node.at[0] === column).map(halfWidth)) + 64,
  );
  const sum = (widths: number[]) => widths.reduce((total, own) => total + own, 0);
  const spare = Math.max(0, Math.min((available - sum(needs)) / columns, 80));
  const pitches = needs.map((need) => need + spare);
  const width = Math.max(available, Math.floor(sum(pitches)));
  const centre = ({ at }: ShownNode) => ({
    x: (width - sum(pitches)) / 2 + sum(pitches.slice(0, at[0])) + (pitches[at[0]] ?? 0) / 2,
    y: LADDER_HEIGHT / 2 + rowPitch * (at[1] - (rows - 1) / 2),
  });
  const route = (edge: ShownEdge) => {
    const [from, to] = [edge.from, edge.to].map((id) => view.nodes.find((node) => node.id === id));
    if (!from || !to) return nothing;
    const [start, end] = [centre(from), centre(to)];
    const className = showsNumbers ? "number" : "symbol";
    if (start.x === end.x) {
      return svg`<g class="edge down"><path d="M${start.x},${start.y + halfHeight}V${end.y - halfHeight - 1}" />${head(start.x, end.y - halfHeight - 1, 0, 1)}
        <text class=${className} x=${start.x + 8} y=${(start.y + end.y) / 2 + 4}>${labelOf(edge)}</text></g>`;
    }
    if (end.x < start.x) {
      // The way back runs under the row.
      const [floor, lane] = [start.y + halfHeight, start.y + halfHeight + 11];
      return svg`<g class="edge up"><path d="M${start.x},${floor}V${lane}H${end.x}V${floor + 1}" />${head(end.x, floor + 1, 0, -1)}</g>`;
    }
    const [left, right] = [start.x + halfWidth(from), end.x - halfWidth(to) - 1];
    if (start.y !== end.y) {
      const middle = (left + right) / 2;
      return svg`<g class="edge up"><path d="M${left},${start.y}C${middle},${start.y} ${middle},${end.y} ${right - 6},${end.y}H${right}" />${head(right, end.y, 1, 0)}</g>`;
    }
    return svg`<g class="edge up"><path d="M${left},${start.y}H${right}" />${head(right, start.y, 1, 0)}
      <text class=${className} x=${(left + right) / 2} y=${start.y - 8} text-anchor="middle">${labelOf(edge)}</text></g>`;
  };
  const stop = (node: ShownNode) => {
    const [{ x, y }, half, isRoom] = [centre(node), halfWidth(node), node.role === "room"];
    return svg`<g class="stop ${node.role ?? ""}" transform="translate(${x},${y})">
      <rect x=${-half} y=${-halfHeight} width=${2 * half} height=${2 * halfHeight} rx=${node.role === "servers" ? halfHeight : 4} />
      ${isRoom ? svg`<path d=${[8, 16, 24].map((inset) => `M${half - inset},${-halfHeight}v${2 * halfHeight}`).join("")} />` : nothing}
      <text x=${isRoom ? -12 : 0} y="4.5" text-anchor="middle">${node.label}</text>
    </g>`;
  };
  return html`<svg class="states" width=${width} height=${LADDER_HEIGHT} viewBox="0 0 ${width} ${LADDER_HEIGHT}" role="img" aria-label=${view.title}>
    ${view.edges.map(route)}${view.nodes.map(stop)}
  </svg>`;
}
