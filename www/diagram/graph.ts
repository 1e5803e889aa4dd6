// States at any places, with curved arrows between them.

import { html, nothing, svg, type TemplateResult } from "lit";
import type { ShownEdge, ShownNode, ShownView } from "../protocol.js";
import { type Box, drawEnding, drawLabel, drawToken, head, labelOf, likeliestIn, overlap, textWidth } from "./parts.js";
import { halfWidth, isStation, type Places, type Placing, pixelOf, RADIUS, type Spot } from "./placing.js";

/** A diagram with freely placed nodes. */
export interface Graph {
  view: ShownView;
  places: Places;
  placing: Placing;
  showsNumbers: boolean;
  /** What an editor draws on top. */
  above?: unknown;
  /** Draws each node in place of a pill. Labels then stand beside their arrows, and keep clear of the nodes' names. */
  glyph?: (node: ShownNode) => unknown;
}

/** An edge as it is drawn. */
interface Arc {
  edge: ShownEdge;
  path: string;
  tip: TemplateResult;
  /** Places for the label, the best first. */
  spots: Spot[];
}

/** Where the line from a pill's centre toward a point leaves the pill. */
function rim(box: Box, [x, y]: Spot): Spot {
  const length = Math.hypot(x - box.x, y - box.y);
  if (length === 0) return [x, y];
  const [across, down] = [(x - box.x) / length, (y - box.y) / length];
  const [straight, radius] = [box.halfWidth - box.halfHeight, box.halfHeight + 2];
  const reach =
    Math.abs(down) * straight >= Math.abs(across) * radius
      ? radius / Math.abs(down)
      : straight * Math.abs(across) + Math.sqrt(radius ** 2 - (straight * down) ** 2);
  return [box.x + reach * across, box.y + reach * down];
}

/** Each arc bends to its own left, so that two between the same states part; and further, to pass other states. */
function arc(edge: ShownEdge, from: Box, to: Box, least: number, boxes: Box[]): Arc {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const length = Math.hypot(dx, dy) || 1;
  const bent = (bend: number) => {
    const control: Spot = [from.x + dx / 2 + (bend * dy) / length, from.y + dy / 2 - (bend * dx) / length];
    const [start, end] = [rim(from, control), rim(to, control)];
    const along = (t: number) =>
      [0, 1].map(
        (i) => (1 - t) ** 2 * (start[i] ?? 0) + 2 * t * (1 - t) * (control[i] ?? 0) + t ** 2 * (end[i] ?? 0),
      ) as Spot;
    return { control, start, end, along };
  };
  const isClear = ({ along }: ReturnType<typeof bent>) =>
    Array.from({ length: 11 }, (_, step) => along((step + 1) / 12)).every(([x, y]) =>
      boxes.every((box) => box === from || box === to || !overlap(box, { x, y, halfWidth: 5, halfHeight: 5 })),
    );
  const tries = boxes.length > 70 ? [0] : [0, 30, 60, 90, 120, 150];
  const { control, start, end, along } = tries.map((more) => bent(least + more)).find(isClear) ?? bent(least);
  return {
    edge,
    path: `M${start}Q${control} ${end}`,
    tip: head(...end, end[0] - control[0], end[1] - control[1]),
    spots: [0.5, 0.38, 0.62, 0.27, 0.73, 0.18, 0.82].map(along),
  };
}

/** A loop that points along an angle. Later loops of a state reach further. */
function loop(edge: ShownEdge, box: Box, angle: number, turn: number, labelWidth: number): Arc {
  const toward = (turned: number, distance: number): Spot => {
    const [across, down] = [Math.cos(angle + turned), Math.sin(angle + turned)];
    const [x, y] = rim(box, [box.x + Math.cos(angle), box.y + Math.sin(angle)]);
    const [cx, cy] = [x - (RADIUS + 2) * Math.cos(angle), y - (RADIUS + 2) * Math.sin(angle)];
    return [cx + distance * across, cy + distance * down];
  };
  const reach = 56 + 24 * turn;
  const [start, first, second, end] = [
    toward(-0.38, RADIUS + 1),
    toward(-0.45, reach),
    toward(0.45, reach),
    toward(0.38, RADIUS + 2),
  ];
  const beyond = 0.68 * reach + 13 + Math.abs(Math.cos(angle)) * (labelWidth / 2 - 4);
  return {
    edge,
    path: `M${start}C${first} ${second} ${end}`,
    tip: head(...end, end[0] - second[0], end[1] - second[1]),
    spots: [toward(0, beyond), toward(0.4, beyond), toward(-0.4, beyond)],
  };
}

/** Of some angles, the one furthest from all that are taken. The earlier wins unless a later is clearly freer. */
function freest(angles: number[], taken: number[]): number {
  const room = (angle: number) => Math.min(1.15, ...taken.map((other) => Math.acos(Math.cos(angle - other))));
  return angles.reduce((best, angle) => (room(angle) > room(best) + 0.1 ? angle : best));
}

const eighths = (turns: number[]) => turns.map((turn) => (turn * Math.PI) / 4);
const [FOR_LOOPS, FOR_START] = [eighths([-2, -3, -1, 4, 0, 3, 1, 2]), eighths([4, 3, -3, -2, -1, 0, 1])];

const BELOW = eighths([2, 1, 3]);

export function drawGraph({ view, places, placing, showsNumbers, above, glyph }: Graph): TemplateResult {
  const boxOf = (node: ShownNode): Box => {
    const [x, y] = pixelOf(placing, places.get(node.id) ?? node.at);
    return { x, y, halfWidth: halfWidth(node), halfHeight: RADIUS };
  };
  const boxes = new Map(view.nodes.map((node) => [node.id, boxOf(node)]));
  const all = [...boxes.values()];
  const nameOf = (node: ShownNode): Box => ({
    ...boxOf(node),
    y: boxOf(node).y - RADIUS - 6,
    halfWidth: 3.6 * Math.min(node.label.length, 22),
    halfHeight: 7,
  });
  const stations = view.nodes.filter(isStation);
  const angles = new Map(view.nodes.map((node): [string, number[]] => [node.id, []]));
  const [pairs, seen] = [new Set(view.edges.map(({ from, to }) => `${from}\n${to}`)), new Map<string, number>()];
  const textOf = (edge: ShownEdge) => (edge.role === "entry" || glyph ? edge.label.text : labelOf(edge, showsNumbers));

  const straightFirst = view.edges.toSorted((a, b) => Number(a.from === a.to) - Number(b.from === b.to));
  const arcs = straightFirst.flatMap((edge) => {
    const [from, to, pair] = [boxes.get(edge.from), boxes.get(edge.to), `${edge.from}\n${edge.to}`];
    const [turn, taken] = [seen.get(pair) ?? 0, angles.get(edge.from) ?? []];
    if (!from || !to) return [];
    seen.set(pair, turn + 1);
    if (from === to) {
      if (turn === 0) taken.push(freest(glyph ? BELOW : FOR_LOOPS, taken));
      return [loop(edge, from, taken.at(-1) ?? 0, turn, textWidth(textOf(edge), showsNumbers))];
    }
    taken.push(Math.atan2(to.y - from.y, to.x - from.x));
    angles.get(edge.to)?.push(Math.atan2(from.y - to.y, from.x - to.x));
    const names = stations.filter(({ id }) => id !== edge.from && id !== edge.to).map(nameOf);
    return [arc(edge, from, to, (pairs.has(`${edge.to}\n${edge.from}`) ? 30 : 0) + 36 * turn, [...all, ...names])];
  });

  const taken = [
    ...all,
    ...stations.map(nameOf),
    ...stations
      .filter(({ role }) => role === "bottleneck")
      .map((node) => ({ ...boxOf(node), y: boxOf(node).y + RADIUS + 9, halfHeight: 6 })),
  ];
  const classOf = ({ role, from, to }: ShownEdge) => {
    const [dx, dy] = (["x", "y"] as const).map((axis) => (boxes.get(to)?.[axis] ?? 0) - (boxes.get(from)?.[axis] ?? 0));
    return `edge ${from === to ? "within" : (dx || dy || 0) > 0 ? "up" : "down"} ${role ?? ""}`;
  };
  const line = ({ edge, path, tip }: Arc) =>
    svg`<g class=${classOf(edge)} data-from=${edge.from} data-to=${edge.to}><path class="grip" d=${path} /><path d=${path} />${tip}</g>`;
  // A label with no free place is left to the state's balance equation, and to the table.
  const label = ({ edge, spots }: Arc) => {
    const half = (0.92 * textWidth(textOf(edge), showsNumbers)) / 2 + 3;
    const beside = (spot: Spot): Spot[] =>
      Math.abs((spots[3]?.[1] ?? 0) - (spots[4]?.[1] ?? 99)) < 6 && edge.from !== edge.to
        ? [[spot[0], spot[1] + (classOf(edge).includes("up") ? -10 : 10)], spot]
        : [spot];
    const spot = (glyph ? spots.flatMap(beside) : spots)
      .map(([x, y]): Box => ({ x, y, halfWidth: half, halfHeight: 7.5 }))
      .find((box) => !taken.some((other) => overlap(box, other)));
    if (spot) taken.push(spot);
    return spot ? drawLabel(edge, classOf(edge), spot, textOf(edge), showsNumbers) : nothing;
  };
  const start = (id: string) => {
    const [box, angle] = [boxes.get(id), freest(FOR_START, angles.get(id) ?? [])];
    if (!box) return nothing;
    const [across, down] = [Math.cos(angle), Math.sin(angle)];
    const [x, y] = rim(box, [box.x + across, box.y + down]);
    return svg`<g class="edge within entering"><title>The chain starts here</title><path d="M${x + 22 * across},${y + 22 * down}L${x},${y}" />
      <circle cx=${x + 22 * across} cy=${y + 22 * down} r="3" />${head(x, y, -across, -down)}</g>`;
  };
  const likeliest = likeliestIn(view);
  const state = (node: ShownNode) => {
    const { x, y, halfWidth: half } = boxOf(node);
    if (glyph)
      return svg`<g class="state ${node.role ?? ""}" data-state=${node.id} transform="translate(${x},${y})">${glyph(node)}</g>`;
    const outline = (className: string, opacity: number) =>
      svg`<rect class=${className} x=${-half} y=${-RADIUS} width=${2 * half} height=${2 * RADIUS} rx=${RADIUS} fill-opacity=${opacity.toFixed(2)} />`;
    const share = node.text && node.text.length * 5 < 2 * half - 4 ? node.text : undefined;
    return svg`<g class="state ${node.role ?? ""}" data-state=${node.id} transform="translate(${x},${y})">
      ${outline("blank", 1)}${outline("shade", (0.42 * (node.probability ?? 0)) / likeliest)}${drawEnding(node, half, RADIUS)}
      <text y=${share ? -1 : 4.5} text-anchor="middle">${node.label.length > 22 ? `${node.label.slice(0, 21)}…` : node.label}</text>
      ${share ? svg`<text class="own-share" y="12" text-anchor="middle">${share}</text>` : nothing}
    </g>`;
  };
  // A box could take in other states, so a closed class is tinted along its own arrows.
  const closed = ({ nodes, label, role }: ShownView["regions"][number]) => {
    const spine = ({ x, y, halfWidth: half }: Box) => `M${x - half + RADIUS},${y}h${2 * (half - RADIUS)}`;
    const paths = [
      ...nodes.flatMap((id) => boxes.get(id) ?? []).map(spine),
      ...arcs
        .filter(({ edge }) => role !== "blocked" && edge.from !== edge.to && nodes.includes(edge.from))
        .map(({ path }) => path),
    ];
    return svg`<path class="closed-class" d=${paths.join("")}><title>${role === "blocked" ? "" : "A closed class: "}${label}</title></path>`;
  };
  const { width, height } = placing;
  return html`<svg class="states graph ${glyph ? "network" : ""}" width=${width} height=${height} viewBox="0 0 ${width} ${height}" role="img" aria-label=${view.title}>
    ${view.regions.map(closed)}${arcs.map(line)}${arcs.map(label)}${view.start?.map(start)}${view.nodes.map(state)}${drawToken(view)}${above}
  </svg>`;
}
