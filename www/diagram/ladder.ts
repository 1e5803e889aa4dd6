// A chain in one row: arrivals above, departures below, states shaded by their share of time.

import { html, nothing, svg, type TemplateResult } from "lit";
import type { ShownEdge, ShownFold, ShownNode, ShownView } from "../protocol.js";

export const LADDER_HEIGHT = 140;
const ROW = 68;
const RADIUS = 19;
const NARROWEST_COLUMN = 62;

export function edgesOf(view: ShownView): ShownEdge[] {
  return [...view.edges, ...view.folds.flatMap((fold) => fold.edges)];
}

function labelOf(edge: ShownEdge, showsNumbers: boolean): string {
  return showsNumbers ? (edge.text ?? "") : edge.label.text;
}

/** Long numbers turn a circle into a pill. */
function halfWidth(node: ShownNode): number {
  return Math.max(RADIUS, 4.1 * node.label.length + 7);
}

/** The width at which no label touches its neighbour. */
export function columnWidth(view: ShownView, showsNumbers: boolean): number {
  const edges = edgesOf(view).map((edge) => labelOf(edge, showsNumbers).length * (showsNumbers ? 6.9 : 8) + 12);
  const nodes = view.nodes.map((node) => 2 * halfWidth(node) + 22);
  const shares = [...view.nodes, ...view.folds].map(({ text }) => (text?.length ?? 0) * 6 + 8);
  return Math.max(NARROWEST_COLUMN, ...edges, ...nodes, ...shares);
}

export function foldName({ first, last }: ShownFold): string {
  if (last === first) return String(first);
  return last === "infinite" ? `${first} and above` : `${first} to ${last}`;
}

export function drawLadder(view: ShownView, available: number, showsNumbers: boolean): TemplateResult {
  const columns = view.nodes.length + view.folds.length;
  const pitch = Math.max(columnWidth(view, showsNumbers), Math.min(available / columns, 120));
  const width = Math.max(available, Math.floor(pitch * columns));
  const centre = (column: number) => (width - pitch * columns) / 2 + pitch * (column + 0.5);
  const places = new Map([
    ...view.nodes.map((node) => [node.id, { x: centre(node.at[0]), reach: halfWidth(node) - 4.5 }] as const),
    ...view.folds.map((fold) => [fold.id, { x: centre(fold.at[0]), reach: 12 }] as const),
  ]);
  const likeliest = Math.max(Number.MIN_VALUE, ...view.nodes.map((node) => node.probability ?? 0));

  const region = ({
    role,
    label,
    columns: [first, last],
  }: ShownView["regions"][number]) => svg`<g class="region ${role}">
    <rect x=${centre(first) - pitch / 2 + 1} y="1" width=${pitch * (last - first + 1) - 2} height=${LADDER_HEIGHT - 2} rx="8" />
    <text x=${first === last ? centre(first) : centre(first) - pitch / 2 + 10} y="16" text-anchor=${first === last ? "middle" : "start"}>${label}</text>
  </g>`;
  const arc = (edge: ShownEdge) => {
    const [from, to] = [places.get(edge.from), places.get(edge.to)];
    if (!from || !to) return nothing;
    const way = Math.sign(to.x - from.x);
    const [start, end, y] = [from.x + way * from.reach, to.x - way * (to.reach + 1), ROW - way * 13];
    const middle = (from.x + to.x) / 2;
    return svg`<g class=${way > 0 ? "edge up" : "edge down"}>
      <path d="M${start},${y}Q${middle},${y - way * 19} ${end},${y}" />${head(end, y, end - middle, way * 15)}
      <text class=${showsNumbers ? "number" : "symbol"} x=${middle} y=${way > 0 ? ROW - 29 : ROW + 39} text-anchor="middle">${labelOf(edge, showsNumbers)}</text>
    </g>`;
  };
  const share = (text: string | undefined) =>
    text ? svg`<text class="share" y=${LADDER_HEIGHT - ROW - 11} text-anchor="middle">${text}</text>` : nothing;
  const state = (node: ShownNode) => {
    const outline = (className: string, opacity: number) =>
      svg`<rect class=${className} x=${-halfWidth(node)} y=${-RADIUS} width=${2 * halfWidth(node)} height=${2 * RADIUS} rx=${RADIUS} fill-opacity=${opacity.toFixed(2)} />`;
    return svg`<g class="state" data-state=${node.id} transform="translate(${centre(node.at[0])},${ROW})">
      <rect class="reach" x=${-halfWidth(node)} y=${-RADIUS} width=${2 * halfWidth(node)} height=${LADDER_HEIGHT - ROW + RADIUS - 6} />
      ${outline("blank", 1)}${outline("shade", (0.5 * (node.probability ?? 0)) / likeliest)}
      <text y="4.5" text-anchor="middle">${node.label}</text>${share(node.text)}
    </g>`;
  };
  const fold = (
    folded: ShownFold,
  ) => svg`<g class="fold" data-fold=${folded.id} transform="translate(${centre(folded.at[0])},${ROW})">
    <rect class="pad" x="-15" y="-11" width="30" height="22" rx="11" /><path d="M-7,0h0M0,0h0M7,0h0" />${share(folded.text)}
  </g>`;
  return html`<svg class="states" width=${width} height=${LADDER_HEIGHT} viewBox="0 0 ${width} ${LADDER_HEIGHT}" role="img" aria-label=${view.title}>
    ${view.regions.map(region)}${edgesOf(view).map(arc)}${view.nodes.map(state)}${view.folds.map(fold)}
  </svg>`;
}

/** An arrow's head at a point, turned along the direction from which its line comes. */
export function head(x: number, y: number, along: number, down: number): TemplateResult {
  const degrees = ((Math.atan2(down, along) * 180) / Math.PI).toFixed(0);
  return svg`<polygon points="1,0 -7,3.2 -7,-3.2" transform="translate(${x},${y}) rotate(${degrees})" />`;
}
