// A stream's arrivals as strokes along a line, above those of a Poisson stream of the same rate.

import { html, svg } from "lit";
import { axes, frameOf } from "../chart/frame.js";
import { numberOf } from "../chart/numbers.js";
import type { Chart, Point } from "../protocol.js";
import type { Size } from "../widgets/sized.js";
import { PathShow } from "./path.js";

/** The live view of an arrival process. */
export class StripShow extends PathShow {
  override get lit(): undefined {
    return undefined;
  }

  /** The core gives the Poisson stream's arrivals a negative size. */
  private arrivals(side: 1 | -1): Point[] {
    const [from] = this.timeAxis.ends;
    return this.path.points.filter(([time, size]) => time >= from && side * numberOf(size) > 0);
  }

  protected override chart(): Chart {
    const series = [{ style: "stems" as const, accuracy: "simulated" as const, name: null, points: this.arrivals(1) }];
    return { ...this.frame, x: this.timeAxis, y: { ...this.frame.y, label: "Arrivals" }, series };
  }

  override draw(size: Size): unknown {
    const { x, y } = this.chart();
    const frame = frameOf(x, y, size);
    const pitch = frame.bottom / 2;
    const row = (side: 1 | -1, name: string, className: string) => {
      const [arrivals, floor] = [this.arrivals(side), (side > 0 ? pitch : 2 * pitch) - 8];
      const largest = Math.max(1, ...arrivals.map((arrival) => side * numberOf(arrival[1])));
      const stroke = ([time, count]: Point) =>
        `M${frame.x.at(time).toFixed(1)},${floor}v${((-side * numberOf(count) * (pitch - 32)) / largest).toFixed(1)}`;
      const title = largest > 1 ? `${name}; the tallest stroke is a batch of ${largest}` : name;
      return arrivals.length || side > 0
        ? svg`<g class="strip ${className}"><text x=${frame.left} y=${floor - pitch + 24}>${title}</text><path d=${arrivals.map(stroke).join("")} /></g>`
        : undefined;
    };
    return html`<svg class="chart" width=${size.width} height=${size.height} viewBox="0 0 ${size.width} ${size.height}" font-size=${frame.type}
      role="img" aria-label="Its arrivals over time, above those of a Poisson process.">
      ${axes({ ...frame, y: { ...frame.y, ticks: [] } }, x, undefined, false)}
      ${row(1, "This process", "simulated")}${row(-1, "A Poisson process at the same rate", "pinned")}
    </svg>`;
  }
}
