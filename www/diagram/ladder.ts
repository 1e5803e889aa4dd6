// A chain in one row: steps up above it, steps down below, states shaded by their share of time.

import { html, nothing, svg, type TemplateResult } from "lit";
import type { ShownEdge, ShownNode, ShownView } from "../protocol.js";
import {
  drawEnding,
  drawFold,
  drawRegion,
  drawShare,
  drawToken,
  edgesOf,
  head,
  labelOf,
  likeliestIn,
  textWidth,
} from "./parts.js";

export const LADDER_HEIGHT = 140;
const ROW = 68;
const RADIUS = 19;
const NARROWEST_COLUMN = 62;
/** Arcs that pass over states stand in tiers, one for each span, so their labels never meet. */
const TIER = 19;
const FIRST_TIER = { above: 70, below: 56 };

/** Long numbers turn a circle into a pill. */
function halfWidth(node: ShownNode): number {
  return Math.max(RADIUS, 4.1 * node.label.length + 7);
}

/** The width at which no label touches its neighbour. */
export function columnWidth(view: ShownView, showsNumbers: boolean): number {
  const edges = edgesOf(view).map((edge) => textWidth(labelOf(edge, showsNumbers), showsNumbers) + 12);
  // A loop's label stands half a column from that of the step up beside it.
  const widest = (isLoop: boolean) =>
    Math.max(0, ...edgesOf(view).map((edge, index) => ((edge.from === edge.to) === isLoop ? (edges[index] ?? 0) : 0)));
  const paired = widest(true) && widest(true) + widest(false) - 16;
  const nodes = view.nodes.map((node) => 2 * halfWidth(node) + 22);
  const shares = [...view.nodes, ...view.folds].map(({ text }) => (text?.length ?? 0) * 6 + 8);
  return Math.max(NARROWEST_COLUMN, paired, ...edges, ...nodes, ...shares);
}

function tiersOf(view: ShownView) {
  const columns = new Map([...view.nodes, ...view.folds].map(({ id, at }) => [id, at[0]]));
  const spanOf = (edge: ShownEdge) => (columns.get(edge.to) ?? 0) - (columns.get(edge.from) ?? 0);
  const spans = [...new Set(edgesOf(view).map(spanOf))].sort((a, b) => Math.abs(a) - Math.abs(b));
  const [up, down] = [spans.filter((span) => span > 1), spans.filter((span) => span < -1)];
  const row = ROW + (up.length ? TIER * up.length - 4 : 0);
  const height = LADDER_HEIGHT + row - ROW + TIER * down.length;
  const rise = (span: number) =>
    span > 0 ? FIRST_TIER.above + TIER * up.indexOf(span) : FIRST_TIER.below + TIER * down.indexOf(span);
  return { spanOf, row, height, rise };
}

export function ladderHeight(view: ShownView): number {
  return tiersOf(view).height;
}

export function drawLadder(view: ShownView, available: number, showsNumbers: boolean): TemplateResult {
  const [columns, { spanOf, row, height, rise }] = [view.nodes.length + view.folds.length, tiersOf(view)];
  const pitch = Math.max(columnWidth(view, showsNumbers), Math.min(available / columns, 120));
  const width = Math.max(available, Math.floor(pitch * columns));
  const centre = (column: number) => (width - pitch * columns) / 2 + pitch * (column + 0.5);
  const places = new Map([
    ...view.nodes.map((node) => [node.id, { x: centre(node.at[0]), reach: halfWidth(node) - 4.5 }] as const),
    ...view.folds.map((fold) => [fold.id, { x: centre(fold.at[0]), reach: 12 }] as const),
  ]);
  const [likeliest, shareBelow] = [likeliestIn(view), height - row - 11];

  const arc = (edge: ShownEdge) => {
    const [from, to, span] = [places.get(edge.from), places.get(edge.to), spanOf(edge)];
    if (!from || !to) return undefined;
    const [way, middle, text] = [Math.sign(span), (from.x + to.x) / 2, labelOf(edge, showsNumbers)];
    const [start, end] = [from.x + way * from.reach, to.x - way * (to.reach + 1)];
    const [y, top] = [row - way * 13, row - way * 15 - (way * (rise(span) - 15)) / 0.75];
    const lean = way * pitch * 0.45;
    const [path, tip, level] =
      span === 0
        ? [`M${from.x - 7},${row - 18}c-11,-26 25,-26 14,-1`, head(from.x + 7, row - 19, -8, 20), row - 42]
        : span === way
          ? [
              `M${start},${y}Q${middle},${y - way * 19} ${end},${y}`,
              head(end, y, end - middle, way * 15),
              way > 0 ? row - 29 : row + 39,
            ]
          : [
              `M${start - way * 2},${y - way * 2}C${start + lean},${top} ${end - lean},${top} ${end + way * 2},${y - way * 3}`,
              head(end + way * 2, y - way * 3, lean, y - top),
              row - way * rise(span) + 4,
            ];
    const [className, half] = [`edge ${["down", "within", "up"][way + 1]}`, textWidth(text, showsNumbers) / 2 + 2];
    const halo = svg`<rect class="halo" x=${middle - half} y=${level - 11} width=${2 * half} height="15" rx="5" />`;
    return {
      line: svg`<g class=${className} data-from=${edge.from}><path d=${path} />${tip}</g>`,
      label: svg`<g class=${className} data-from=${edge.from}>${height > LADDER_HEIGHT ? halo : nothing}
        <text class=${showsNumbers ? "number" : "symbol"} x=${middle} y=${level} text-anchor="middle">${text}</text></g>`,
    };
  };
  const state = (node: ShownNode) => {
    const outline = (className: string, opacity: number) =>
      svg`<rect class=${className} x=${-halfWidth(node)} y=${-RADIUS} width=${2 * halfWidth(node)} height=${2 * RADIUS} rx=${RADIUS} fill-opacity=${opacity.toFixed(2)} />`;
    return svg`<g class="state" data-state=${node.id} transform="translate(${centre(node.at[0])},${row})">
      <rect class="reach" x=${-halfWidth(node)} y=${-RADIUS} width=${2 * halfWidth(node)} height=${height - row + RADIUS - 6} />
      ${outline("blank", 1)}${outline("shade", (0.5 * (node.probability ?? 0)) / likeliest)}${drawEnding(node, halfWidth(node), RADIUS)}
      ${view.start?.includes(node.id) ? svg`<text class="share" y="34" text-anchor="middle">start</text>` : nothing}
      <text y="4.5" text-anchor="middle">${node.label}</text>${drawShare(node.text, shareBelow)}
    </g>`;
  };
  const arcs = edgesOf(view).map(arc);
  return html`<svg class="states" width=${width} height=${height} viewBox="0 0 ${width} ${height}" role="img" aria-label=${view.title}>
    ${view.regions.map((region) => drawRegion(region, centre, pitch, height))}
    ${arcs.map((drawn) => drawn?.line)}${arcs.map((drawn) => drawn?.label)}${view.nodes.map(state)}
    ${view.folds.map((fold) => drawFold(fold, centre(fold.at[0]), row, shareBelow))}${drawToken(view)}
  </svg>`;
}
