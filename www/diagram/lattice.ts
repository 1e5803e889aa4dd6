// A chain of level × phase: a column for each number present, and a row for each phase.

import { html, nothing, svg, type TemplateResult } from "lit";
import type { ShownEdge, ShownNode, ShownView } from "../protocol.js";
import { type Box, drawFold, drawLabel, drawRegion, head, labelOf, likeliestIn, overlap, textWidth } from "./parts.js";

const TOP = 50;
const HALF_HEIGHT = 12;
const LATTICE_COLUMN = 132;

function rowsIn(view: ShownView): number {
  return 1 + Math.max(...view.nodes.map((node) => node.at[1]));
}

function rowPitch(view: ShownView): number {
  return view.grain ? 50 : rowsIn(view) > 6 ? 54 : 70;
}

export function latticeHeight(view: ShownView): number {
  return TOP + rowPitch(view) * (rowsIn(view) - 1) + 44;
}

/** Where the line from a box's centre toward a point leaves the box. */
function rim(box: Box, x: number, y: number): [number, number] {
  const share = 1 / Math.hypot((x - box.x) / (box.halfWidth + 3), (y - box.y) / (box.halfHeight + 3));
  return [box.x + (x - box.x) * share, box.y + (y - box.y) * share];
}

/** `colours` are the classes of the first flows, which roles such as `flow-0` name. */
export function drawLattice(
  view: ShownView,
  available: number,
  showsNumbers: boolean,
  colours: string[],
): TemplateResult {
  const [columns, height] = [
    1 + Math.max(...[...view.nodes, ...view.folds].map(({ at }) => at[0])),
    latticeHeight(view),
  ];
  const halfWidth = (node: ShownNode) => Math.max(16, 3.1 * node.label.length + 8);
  const widest = 2 * Math.max(...view.nodes.map(halfWidth));
  // The halves of a cell stand in rows of their own, so their columns need little room.
  const least = view.grain
    ? widest + 20
    : colours.length || columns > 8
      ? widest + 56
      : Math.max(LATTICE_COLUMN, widest + 70);
  const pitch = Math.max(least, Math.min(available / columns, 200 / (view.grain ?? 1)));
  const colour = (role: string | undefined) =>
    role?.startsWith("flow-") ? (colours[Number(role.slice(5))] ?? "") : (role ?? "");
  const width = Math.max(available, Math.floor(pitch * columns));
  const centre = (column: number) => (width - pitch * columns) / 2 + pitch * (column + 0.5);
  const boxOf = (node: ShownNode): Box => ({
    x: centre(node.at[0]),
    y: TOP + rowPitch(view) * node.at[1],
    halfWidth: halfWidth(node),
    halfHeight: HALF_HEIGHT,
  });
  const boxes = new Map(view.nodes.map((node) => [node.id, boxOf(node)]));
  const taken = [...boxes.values()];

  // Each arc bends to its own left, so that two between the same states part.
  const arc = (edge: ShownEdge) => {
    const [from, to] = [boxes.get(edge.from), boxes.get(edge.to)];
    if (!from || !to) return undefined;
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const length = Math.hypot(dx, dy);
    const reach = 1.5 * (view.grain ?? 1);
    const passes = dx === 0 ? length > reach * rowPitch(view) : Math.abs(dx) > reach * pitch + 1;
    const bend =
      (passes ? (dx === 0 ? 2 * from.halfWidth + 16 : 54) : dx === 0 ? 20 : 13) + (edge.role === "refusal" ? 26 : 0);
    const [cx, cy] = [from.x + dx / 2 + (bend * dy) / length, from.y + dy / 2 - (bend * dx) / length];
    const [[x0, y0], [x1, y1]] = [rim(from, cx, cy), rim(to, cx, cy)];
    const [text, className] = [
      labelOf(edge, showsNumbers),
      `edge ${dx > 0 ? "up" : dx < 0 ? "down" : "within"} ${colour(edge.role)}`,
    ];
    const along = (t: number): Box => ({
      x: (1 - t) ** 2 * x0 + 2 * t * (1 - t) * cx + t ** 2 * x1,
      y: (1 - t) ** 2 * y0 + 2 * t * (1 - t) * cy + t ** 2 * y1,
      halfWidth: (0.88 * textWidth(text, showsNumbers)) / 2 + 3,
      halfHeight: 7,
    });
    // A label with no free place is left to the state's balance equation, and to the table.
    const spot = [0.5, 0.36, 0.64, 0.25, 0.75, 0.16, 0.84]
      .map(along)
      .find((box) => !taken.some((other) => overlap(box, other)));
    if (spot) taken.push(spot);
    return {
      line: svg`<g class=${className} data-from=${edge.from}><path d="M${x0},${y0}Q${cx},${cy} ${x1},${y1}" />${head(x1, y1, x1 - cx, y1 - cy)}</g>`,
      label: spot ? drawLabel(edge, className, spot, text, showsNumbers) : nothing,
    };
  };
  const [arcs, likeliest] = [view.edges.map(arc), likeliestIn(view)];
  const state = (node: ShownNode) => {
    const { x, y, halfWidth: half } = boxOf(node);
    const outline = (className: string, opacity: number) =>
      svg`<rect class=${className} x=${-half} y=${-HALF_HEIGHT} width=${2 * half} height=${2 * HALF_HEIGHT} rx=${HALF_HEIGHT} fill-opacity=${opacity.toFixed(2)} />`;
    return svg`<g class="state ${colour(node.role)}" data-state=${node.id} transform="translate(${x},${y})">
      ${outline("blank", 1)}${outline("shade", (0.5 * (node.probability ?? 0)) / likeliest)}<text y="4" text-anchor="middle">${node.label}</text>
    </g>`;
  };
  return html`<svg class="states lattice" width=${width} height=${height} viewBox="0 0 ${width} ${height}" role="img" aria-label=${view.title}>
    ${view.regions.map((region) => drawRegion(region, centre, pitch, height))}
    ${arcs.map((drawn) => drawn?.line)}${arcs.map((drawn) => drawn?.label)}${view.nodes.map(state)}
    ${view.folds.map((fold) => drawFold(fold, centre(fold.at[0]), (TOP + height - 44) / 2, 24))}
  </svg>`;
}
