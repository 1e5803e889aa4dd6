// The number present in a queue, as time goes by.

import { nothing } from "lit";
import { drawChart } from "../chart/chart.js";
import { frameOf } from "../chart/frame.js";
import { numberOf } from "../chart/numbers.js";
import { type Data, dataOf, rowsOf } from "../chart/rows.js";
import type { Chart, Ends } from "../protocol.js";
import { SamplePath } from "../state/sample-path.js";
import type { Checked } from "../state/scenario.js";
import type { Workbench } from "../state/workbench.js";
import type { Size } from "../widgets/sized.js";
import type { Lit, Show } from "./show.js";

/** At the usual speed, a screenful passes in this long. */
const SCREENFUL_MS = 60_000;

/** The live view of the number present over time. */
export class PathShow implements Show {
  protected readonly path = new SamplePath();
  private levels: Ends | undefined;

  constructor(
    protected readonly bench: Workbench,
    protected frame: Chart,
  ) {}

  get lit(): Lit | undefined {
    const { present } = this.path;
    return present === undefined ? undefined : { id: String(present), level: present };
  }

  get note(): string | undefined {
    return this.path.note;
  }

  get inputs(): unknown[] {
    return [this.path.now, this.path.points.at(-1)];
  }

  restart(scenario: Checked): void {
    this.frame = scenario.description.live ?? this.frame;
    this.path.restart(scenario, this.frame.x.ends[1]);
    if (!this.bench.held) this.levels = undefined;
  }

  advance(milliseconds: number, speed: number): void {
    this.path.advance((milliseconds / SCREENFUL_MS) * speed * this.frame.x.ends[1]);
  }

  step(): void {
    this.path.step();
  }

  free(): void {
    this.path.free();
  }

  draw(size: Size): unknown {
    if (this.path.points.length === 0) return nothing;
    const chart = this.chart();
    return drawChart(chart, frameOf(chart.x, chart.y, size), { hasLevels: true });
  }

  rows(): string[][] {
    return rowsOf(this.chart());
  }

  data(): Data {
    return dataOf(this.chart()).map((row) => row.slice(0, 2));
  }

  protected get timeAxis(): Chart["x"] {
    const { x } = this.frame;
    const end = Math.max(this.path.now, x.ends[1]);
    return { ...x, ends: [end - x.ends[1], end] };
  }

  protected chart(): Chart {
    const [{ points, now }, { frame }] = [this.path, this];
    const counts = points.map((point) => numberOf(point[1]));
    this.levels = levelsFor([Math.min(...counts), Math.max(...counts)], frame.y.ends[1], this.levels);
    const last = points.at(-1);
    return {
      ...frame,
      x: this.timeAxis,
      y: { ...frame.y, ends: this.levels },
      series: [
        {
          style: "steps",
          accuracy: "simulated",
          name: null,
          points: last ? [...points, [now, last[1], 0, false]] : [],
        },
      ],
    };
  }
}

/** The y axis moves only when the path leaves it or shrinks to a corner of it. A large crowd is seen close up. */
function levelsFor([least, most]: Ends, usualTop: number, before: Ends | undefined): Ends {
  const margin = 0.3 * (most - least) + 1;
  const isCrowd = least > 50 && least > 0.6 * most;
  const wanted: Ends = isCrowd ? [least - margin, most + margin] : [0, Math.max(1.15 * most + 1, usualTop)];
  const fits =
    before && least >= before[0] && most <= before[1] && before[1] - before[0] < 2.5 * (wanted[1] - wanted[0]);
  return fits ? before : wanted;
}
