// What the drawings of chains share.

import { nothing, svg, type TemplateResult } from "lit";
import type { ShownEdge, ShownFold, ShownNode, ShownView } from "../protocol.js";

/** A rectangle in pixels. */
export interface Box {
  x: number;
  y: number;
  halfWidth: number;
  halfHeight: number;
}

export function overlap(a: Box, b: Box): boolean {
  return Math.abs(a.x - b.x) < a.halfWidth + b.halfWidth && Math.abs(a.y - b.y) < a.halfHeight + b.halfHeight;
}

export function edgesOf(view: ShownView): ShownEdge[] {
  return [...view.edges, ...view.folds.flatMap((fold) => fold.edges)];
}

export function labelOf(edge: ShownEdge, showsNumbers: boolean): string {
  return showsNumbers ? (edge.text ?? "") : edge.label.text;
}

export function textWidth(text: string, isNumber: boolean): number {
  const subscripts = text.match(/[₀-ₜ.]/g)?.length ?? 0;
  const broad = text.match(/[…+]/g)?.length ?? 0;
  return isNumber ? 6.9 * text.length : 8 * text.length - 3 * subscripts + 5 * broad;
}

export function likeliestIn(view: ShownView): number {
  return Math.max(Number.MIN_VALUE, ...view.nodes.map((node) => node.probability ?? 0));
}

export function foldName({ first, last, label }: ShownFold): string {
  if (label !== undefined) return label;
  if (last === first) return String(first);
  return last === "infinite" ? `${first} and above` : `${first} to ${last}`;
}

/** An arrow's head at a point, turned along the direction from which its line comes. */
export function head(x: number, y: number, along: number, down: number): TemplateResult {
  const degrees = ((Math.atan2(down, along) * 180) / Math.PI).toFixed(0);
  return svg`<polygon points="1,0 -7,3.2 -7,-3.2" transform="translate(${x},${y}) rotate(${degrees})" />`;
}

export function drawShare(text: string | undefined, below: number): TemplateResult | typeof nothing {
  return text ? svg`<text class="share" y=${below} text-anchor="middle">${text}</text>` : nothing;
}

export function drawFold(fold: ShownFold, x: number, y: number, shareBelow: number): TemplateResult {
  return svg`<g class="fold" data-fold=${fold.id} transform="translate(${x},${y})">
    <rect class="pad" x="-15" y="-11" width="30" height="22" rx="11" /><path d="M-7,0h0M0,0h0M7,0h0" />${drawShare(fold.text, shareBelow)}
  </g>`;
}

export function drawRegion(
  { role, label, columns: [first, last] }: ShownView["regions"][number],
  centre: (column: number) => number,
  pitch: number,
  height: number,
): TemplateResult {
  return svg`<g class="region ${role}">
    <rect x=${centre(first) - pitch / 2 + 1} y="1" width=${pitch * (last - first + 1) - 2} height=${height - 2} rx="8" />
    <text x=${first === last ? centre(first) : centre(first) - pitch / 2 + 10} y="16" text-anchor=${first === last ? "middle" : "start"}>${label}</text>
  </g>`;
}

/** A label that stands on its line. */
export function drawLabel(
  edge: ShownEdge,
  className: string,
  spot: Box,
  text: string,
  isNumber: boolean,
): TemplateResult {
  return svg`<g class=${className} data-from=${edge.from} data-to=${edge.to} transform="translate(${spot.x},${spot.y})">
    <rect class="halo" x=${-spot.halfWidth} y="-6.5" width=${2 * spot.halfWidth} height="13" rx="5" />
    <text class=${isNumber ? "number" : "symbol"} y="3.5" text-anchor="middle">${text}</text></g>`;
}

/** The second ring of a state that is never left. */
export function drawEnding({ role }: ShownNode, halfWidth: number, radius: number): TemplateResult | typeof nothing {
  const [across, down] = [halfWidth + 3, radius + 3];
  return role === "absorbing"
    ? svg`<rect class="ring" x=${-across} y=${-down} width=${2 * across} height=${2 * down} rx=${down} />`
    : nothing;
}

/** Only a chain of the user's has a start, and a token that walks from there. */
export function drawToken({ start }: ShownView): TemplateResult | typeof nothing {
  return start ? svg`<circle class="token" cy="-20" r="6.5" />` : nothing;
}
