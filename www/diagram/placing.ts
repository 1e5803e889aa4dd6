// Where the nodes of a graph or of the user's lattice fall on screen.

import type { ShownNode, ShownView } from "../protocol.js";

/** A position in a diagram. */
export type Spot = [x: number, y: number];
/** Each node's position, by its id. */
export type Places = Map<string, Spot>;

/** From a node's `at` to pixels: `origin` + `scale` × `at`. */
export interface Placing {
  scale: Spot;
  origin: Spot;
  width: number;
  height: number;
}

export const RADIUS = 20;
/** Room for loops, the start's arrow and shares. */
const MARGIN: Spot = [64, 66];
/** Pixels for each unit of a graph's `at`, at the widest and the narrowest. */
const SCALES = { most: 8.5, least: 5.4 };
const LEAST_HEIGHT = 170;

const STATION_HALF_WIDTH = 34;
/** A network's arrows carry longer labels. */
const NETWORK_SCALES = { most: 10.5, least: 7.4 };

export function isStation({ role }: Pick<ShownNode, "role">): boolean {
  return role === "station" || role === "bottleneck";
}

export function isNetwork(view: ShownView | undefined): boolean {
  return view?.nodes.some(isStation) ?? false;
}

export function halfWidth({ label, role }: Pick<ShownNode, "label" | "role">): number {
  return isStation({ role }) ? STATION_HALF_WIDTH : Math.max(RADIUS, 3.7 * Math.min(label.length, 22) + 10);
}

export function pixelOf({ scale, origin }: Placing, [x, y]: Spot): Spot {
  return [origin[0] + scale[0] * x, origin[1] + scale[1] * y];
}

export function placeOf({ scale, origin }: Placing, [x, y]: Spot): Spot {
  return [Math.round((x - origin[0]) / scale[0]), Math.round((y - origin[1]) / scale[1])];
}

export function boundsOf(places: Places): [Spot, Spot] {
  const along = (pick: typeof Math.min, axis: 0 | 1) => pick(...[...places.values()].map((place) => place[axis]));
  return [
    [along(Math.min, 0), along(Math.min, 1)],
    [along(Math.max, 0), along(Math.max, 1)],
  ];
}

/** Centred, and as large as fits. What does not fit at the narrowest scrolls. */
export function fitted(view: ShownView, places: Places, available: number, leastHeight = LEAST_HEIGHT): Placing {
  const [least, most] = boundsOf(places);
  const widest = Math.max(...view.nodes.map(halfWidth));
  const [across, down, margin] = [most[0] - least[0], most[1] - least[1], MARGIN[0] + widest - RADIUS];
  const room = (available - 2 * margin) / Math.max(across, 1);
  const wanted = Math.max(SCALES.least + (widest - RADIUS) / 9, Math.min(room, SCALES.most));
  const scale: Spot = isNetwork(view)
    ? [Math.max(NETWORK_SCALES.least, Math.min(room, NETWORK_SCALES.most)), 6.6]
    : view.type === "lattice"
      ? [Math.max(2 * widest + 62, Math.min(room, 170)), 84]
      : [wanted, Math.min(wanted, view.nodes.length > 12 ? SCALES.least : 6.6)];
  const width = Math.max(available, Math.ceil(across * scale[0] + 2 * margin));
  const height = Math.max(leastHeight, Math.ceil(down * scale[1] + 2 * MARGIN[1]));
  const origin: Spot = [(width - (least[0] + most[0]) * scale[0]) / 2, (height - (least[1] + most[1]) * scale[1]) / 2];
  return { scale, origin, width, height };
}

/** The same placing, made taller if need be, unless some node would fall outside it. */
export function kept(placing: Placing, places: Places): Placing | undefined {
  const [least, most] = boundsOf(places).map((corner) => pixelOf(placing, corner)) as [Spot, Spot];
  const fits = least[0] >= RADIUS && least[1] >= RADIUS && most[0] <= placing.width - RADIUS;
  return fits ? { ...placing, height: Math.max(placing.height, Math.ceil(most[1] + MARGIN[1])) } : undefined;
}
