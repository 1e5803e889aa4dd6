// Packets on a shared channel, as bars along a line of time. Those that overlap lie above each other.

import { html, svg } from "lit";
import { axes, frameOf } from "../chart/frame.js";
import { numberOf } from "../chart/numbers.js";
import type { Data } from "../chart/rows.js";
import type { Size } from "../widgets/sized.js";
import { PathShow } from "./path.js";

const SORTS = ["", "delivered", "collided", "overhead"];
const LEGEND_HEIGHT = 26;

/** A span of time in which the channel is in use. */
interface Use {
  from: number;
  to: number;
  lane: number;
  sort: string;
}

/** Busy trunks name no state of the diagram, whose states may count calls. */
export class TrunksShow extends PathShow {
  override get lit(): undefined {
    return undefined;
  }
}

/** The live view of packets on a channel. */
export class ChannelShow extends TrunksShow {
  /** The core gives 4 × lane + sort at a start, and its negative at the end. */
  private uses(): Use[] {
    const [[left], uses, open] = [this.timeAxis.ends, [] as Use[], new Map<number, Use>()];
    for (const [time, value] of this.path.points) {
      const number = Math.abs(numberOf(value));
      const use = open.get(number) ?? {
        from: left,
        to: this.path.now,
        lane: number >> 2,
        sort: SORTS[number & 3] ?? "",
      };
      if (number === 0) continue;
      if (!open.delete(number)) uses.push(use);
      if (numberOf(value) < 0) use.to = time;
      else open.set(number, Object.assign(use, { from: Math.max(time, left) }));
    }
    return uses.filter(({ to }) => to > left);
  }

  override data(): Data {
    return [["Start", "End", "Use"], ...this.uses().map(({ from, to, sort }) => [from, to, sort])];
  }

  override rows(): string[][] {
    return this.data().map((row) => row.map((cell) => (typeof cell === "number" ? cell.toPrecision(6) : String(cell))));
  }

  override draw(size: Size): unknown {
    const [x, uses] = [this.timeAxis, this.uses()];
    const frame = frameOf(x, this.frame.y, size);
    const pitch = (frame.bottom - LEGEND_HEIGHT) / Math.max(4, ...uses.map(({ lane }) => lane + 1));
    const bar = ({ from, to, lane }: Use) => {
      const [left, right] = [frame.x.at(from), frame.x.at(to)];
      const width = Math.max(right - left - 1, 0.6).toFixed(1);
      return `M${left.toFixed(1)},${(frame.bottom - lane * pitch - 2).toFixed(1)}h${width}v${(-0.8 * pitch).toFixed(1)}h-${width}z`;
    };
    const sorts = SORTS.filter((sort) => uses.some((use) => use.sort === sort));
    const group = (sort: string, index: number) => svg`<g class="use ${sort}">
      <path d=${`M${frame.left + 96 * index},4h12v12h-12z${uses
        .filter((use) => use.sort === sort)
        .map(bar)
        .join("")}`} />
      <text x=${frame.left + 96 * index + 17} y="14">${sort}</text></g>`;
    return html`<svg class="chart" width=${size.width} height=${size.height} viewBox="0 0 ${size.width} ${size.height}" font-size=${frame.type}
        role="img" aria-label="Packets on the channel over time. Those that overlap lie above each other.">
      ${axes({ ...frame, y: { ...frame.y, ticks: [] } }, x, undefined, false)}${sorts.map(group)}
    </svg>`;
  }
}
