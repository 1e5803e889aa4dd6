// Where a chart's values fall on screen, and its axes.

import { scaleLinear, scaleLog } from "d3-scale";
import { svg, type TemplateResult } from "lit";
import type { Axis, Ends } from "../protocol.js";
import type { Size } from "../widgets/sized.js";
import { clockTicks } from "./clock.js";
import { titleOf, written } from "./numbers.js";

/** The width of a digit, as a share of the type's size. */
const LETTER = 0.62;
const TYPE = 11;

/** A scale between values and pixels. */
export interface Ruler {
  /** From a value to a pixel. */
  at(value: number): number;
  valueAt(pixel: number): number;
  ticks: { at: number; text: string }[];
}

/** A chart's size and its two scales. */
export interface Frame extends Size {
  x: Ruler;
  y: Ruler;
  left: number;
  right: number;
  top: number;
  bottom: number;
  /** The size of the type, in pixels. */
  type: number;
}

function ruler(axis: Axis, pixels: Ends, spacing: number, isRounded: boolean): Ruler {
  const [from, to] = axis.ends.map((end) => end * axis.scale) as Ends;
  const scale = (axis.log ? scaleLog() : scaleLinear()).domain([from, to > from ? to : from + 1]).range(pixels);
  const count = Math.max(2, Math.abs(pixels[1] - pixels[0]) / spacing);
  if (isRounded && !axis.log) scale.nice(Math.max(count, 5));
  const values = axis.log ? logTicks(from, to, count) : scale.ticks(count);
  const ticks = axis.clock
    ? clockTicks(axis.clock, axis.ends, count).map(({ value, text }) => ({ at: scale(value * axis.scale), text }))
    : values
        .filter((value) => !axis.whole || Number.isInteger(value))
        .map((value) => ({ at: scale(value), text: written(value, 9) }));
  const far = 1e6 * Math.max(Math.abs(from), Math.abs(to), Number.MIN_VALUE);
  // Far points are kept within reach, so that a line toward one still has the right slope where it leaves.
  const at = (value: number) =>
    Math.max(-1e5, Math.min(1e5, scale(Math.max(axis.log ? 1e-320 : -far, Math.min(value * axis.scale, far)))));
  return { at, valueAt: (pixel) => scale.invert(pixel) / axis.scale, ticks };
}

function logTicks(from: number, to: number, count: number): number[] {
  const [first, last] = [Math.floor(Math.log10(from)), Math.ceil(Math.log10(to))];
  const decades = Math.log10(to) - Math.log10(from);
  const stride = Math.max(1, Math.ceil(decades / (count + 1)));
  const digits = decades * 3 <= count + 2 ? [1, 2, 5] : [1];
  const powers = Array.from({ length: last - first + 1 }, (_, index) => first + index).filter(
    (power) => power % stride === 0,
  );
  const values = powers.flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`)));
  return values.filter((value) => value >= from * 0.999 && value <= to * 1.001);
}

/** A chart with a `key` of this width beside it is a map, whose axes end where its cells do. Charts with one left `margin` line up. */
export function frameOf(x: Axis, y: Axis, size: Size, key = 0, margin = 0): Frame {
  const type = TYPE;
  const [top, bottom] = [2.3 * type, size.height - 3.2 * type];
  const up = ruler(y, [bottom, top], (key ? 2.2 : 3.2) * type, key === 0);
  const widest = (ticks: Ruler["ticks"]) => Math.max(2, ...ticks.map((tick) => tick.text.length)) * LETTER * type;
  const [left, right] = [Math.max(widest(up.ticks) + type, 3 * type, margin), size.width - Math.max(1.4 * type, key)];
  const along = ruler(
    x,
    [left, right],
    Math.max(6 * type, widest(ruler(x, [left, right], 6 * type, false).ticks) + 3 * type),
    false,
  );
  return { ...size, x: along, y: up, left, right, top, bottom, type };
}

export function textWidth(text: string, frame: Frame): number {
  return text.length * 0.56 * frame.type;
}

export function axes(frame: Frame, x: Axis, y: Axis | undefined, hasGrid: boolean): TemplateResult {
  const { left, right, bottom, type } = frame;
  const fits = ({ at, text }: Ruler["ticks"][number]) => at + textWidth(text, frame) / 2 <= frame.width;
  return svg`<g class="axes">
    <path class="grid" d=${frame.y.ticks
      .filter(() => hasGrid)
      .map(({ at }) => `M${left},${Math.round(at) + 0.5}H${right}`)
      .join("")} />
    <path class="rule" d="M${left},${Math.round(bottom) + 0.5}H${right}${frame.x.ticks.map(({ at }) => `M${at.toFixed(1)},${bottom}v4`).join("")}" />
    ${frame.y.ticks.map(({ at, text }) => svg`<text x=${left - type / 2} y=${at + 0.35 * type} text-anchor="end">${text}</text>`)}
    ${frame.x.ticks.filter(fits).map(({ at, text }) => svg`<text x=${at} y=${bottom + 1.5 * type} text-anchor="middle">${text}</text>`)}
    ${y && svg`<text class="title" x="0" y=${1.1 * type}>↑ ${titleOf(y)}</text>`}
    <text class="title" x=${right} y=${frame.height - 0.35 * type} text-anchor="end">${titleOf(x)} →</text>
  </g>`;
}
