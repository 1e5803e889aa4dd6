// The live sample path. It redraws itself, apart from the other panels.

import { html, nothing, render, type TemplateResult } from "lit";
import { ref } from "lit/directives/ref.js";
import { drawChart } from "../chart/chart.js";
import { frameOf } from "../chart/frame.js";
import { numberOf } from "../chart/numbers.js";
import { dataOf, rowsOf } from "../chart/rows.js";
import { exportMenu } from "../export/menu.js";
import type { Chart, Ends } from "../protocol.js";
import { SamplePath } from "../state/sample-path.js";
import type { Workbench } from "../state/workbench.js";
import { card, table, toggle } from "../widgets/card.js";
import { menu } from "../widgets/menu.js";
import { sized } from "../widgets/sized.js";

/** At the usual speed, a screenful passes in this long. */
const SCREENFUL_MS = 60_000;
const FRAME_MS = 45;
const FRAME_MS_IN_A_DRAG = 200;
const SPEEDS = [
  { value: "0.2", label: "slow" },
  { value: "1", label: "normal" },
  { value: "6", label: "fast" },
];
/** A restart that costs more than this waits until the hand rests. */
const CHEAP_RESTART_MS = 4;

export class LivePanel {
  readonly path = new SamplePath();
  private isPlaying = !matchMedia("(prefers-reduced-motion: reduce)").matches;
  private speed = "1";
  private followed = "";
  private restartMs = 0;
  private levels: Ends | undefined;
  private stage: HTMLElement | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private lastFrame = 0;

  constructor(
    private readonly bench: Workbench,
    private readonly onFrame: () => void,
  ) {}

  /** Brings the path up to date with the scenario, and keeps it moving. */
  run(): void {
    if (this.timer !== undefined) return;
    this.lastFrame = performance.now();
    this.timer = setTimeout(this.tick, this.followed ? FRAME_MS : 0);
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  free(): void {
    this.stop();
    this.path.free();
    if (this.stage) render(nothing, this.stage);
    this.followed = "";
  }

  view(): TemplateResult {
    const { bench } = this;
    const play = (isPlaying: boolean) => {
      this.isPlaying = isPlaying;
      bench.redraw();
    };
    const step = () => {
      this.path.step();
      play(false);
    };
    const setSpeed = (speed: string) => {
      this.speed = speed;
      play(true);
    };
    const { title } = bench.description.live;
    const isTable = bench.opened.has("table-live");
    const tools = html`<button type="button" class="toggle" @click=${() => play(!this.isPlaying)}>${this.isPlaying ? "pause" : "play"}</button>
      <button type="button" class="toggle" @click=${step}>step</button>
      ${menu({ label: "Speed", value: this.speed, options: SPEEDS, choose: setSpeed })}
      ${toggle("table", isTable, () => bench.toggle("table-live"), "live path")}
      ${exportMenu(bench, { name: "live", title, data: () => dataOf(this.chart()).map((row) => row.slice(0, 2)) })}`;
    const body = isTable ? table(title, rowsOf(this.chart())) : html`<div class="stage" ${ref(this.setStage)}></div>`;
    return card(bench, { panel: "live", name: "live", title, tools, body });
  }

  private readonly setStage = (stage: Element | undefined) => {
    if (this.stage) render(nothing, this.stage);
    this.stage = stage as HTMLElement | undefined;
  };

  private readonly tick = () => {
    const { scenario } = this.bench.store;
    const now = performance.now();
    const isBehind = this.followed !== scenario.essence;
    if (isBehind && (!this.bench.held || this.restartMs < CHEAP_RESTART_MS)) {
      this.path.restart(scenario);
      if (!this.bench.held) this.levels = undefined;
      [this.followed, this.restartMs] = [scenario.essence, performance.now() - now];
    }
    const isMoving = this.isPlaying && !this.bench.opened.has("table-live");
    const share = (Math.min(now - this.lastFrame, 250) / SCREENFUL_MS) * Number(this.speed);
    if (isMoving) this.path.advance(share * scenario.description.live.x.ends[1]);
    this.lastFrame = now;
    this.timer = isMoving ? setTimeout(this.tick, this.bench.held ? FRAME_MS_IN_A_DRAG : FRAME_MS) : undefined;
    this.draw();
  };

  private chart(): Chart {
    const { points, now } = this.path;
    const { live } = this.bench.description;
    const counts = points.map((point) => numberOf(point[1]));
    this.levels = levelsFor([Math.min(...counts), Math.max(...counts)], live.y.ends[1], this.levels);
    const end = Math.max(now, live.x.ends[1]);
    const last = points.at(-1);
    return {
      ...live,
      x: { ...live.x, ends: [end - live.x.ends[1], end] },
      y: { ...live.y, ends: this.levels },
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

  private draw(): void {
    const { note, now, points } = this.path;
    const plot = sized("plot", [now, points.at(-1), note], (size) => {
      if (note || points.length === 0) return note ? html`<p class="empty">${note}</p>` : nothing;
      const chart = this.chart();
      return drawChart(chart, frameOf(chart.x, chart.y, size), { hasLevels: true });
    });
    if (this.stage) render(plot, this.stage);
    this.onFrame();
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
