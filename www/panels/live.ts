// The live simulation. It redraws itself, apart from the other panels.

import { html, nothing, render, type TemplateResult } from "lit";
import { ref } from "lit/directives/ref.js";
import { exportMenu } from "../export/menu.js";
import { ChannelShow, TrunksShow } from "../live/channel.js";
import { FlowsShow } from "../live/flows.js";
import { NetworkShow } from "../live/network.js";
import { PathShow } from "../live/path.js";
import type { Lit, Show } from "../live/show.js";
import { StripShow } from "../live/strip.js";
import { TokenShow } from "../live/token.js";
import type { Workbench } from "../state/workbench.js";
import { card, table, toggle } from "../widgets/card.js";
import { menu } from "../widgets/menu.js";
import { sized } from "../widgets/sized.js";

const SHOWS = {
  path: PathShow,
  strip: StripShow,
  flows: FlowsShow,
  network: NetworkShow,
  trunks: TrunksShow,
  channel: ChannelShow,
};
const FRAME_MS = 45;
const FRAME_MS_IN_A_DRAG = 200;
const SPEEDS = [
  { value: "0.2", label: "slow" },
  { value: "1", label: "normal" },
  { value: "6", label: "fast" },
];
/** A restart that costs more than this waits until the drag ends. */
const CHEAP_RESTART_MS = 4;

/** The card that plays and pauses a live view. */
export class LivePanel {
  private show: Show | undefined;
  private shown: string | undefined;
  private isPlaying = !matchMedia("(prefers-reduced-motion: reduce)").matches;
  private speed = "1";
  private followed = "";
  private restartMs = 0;
  private stage: HTMLElement | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private lastFrame = 0;

  constructor(
    private readonly bench: Workbench,
    private readonly onFrame: () => void,
  ) {}

  get lit(): Lit | undefined {
    return this.show?.lit;
  }

  /** Brings the run up to date with the scenario, and keeps it moving. */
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
    this.show?.free();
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
      this.show?.step();
      play(false);
    };
    const setSpeed = (speed: string) => {
      this.speed = speed;
      play(true);
    };
    const title = bench.description.live?.title ?? "";
    const isTable = bench.opened.has("table-live");
    const tools = html`<button type="button" class="toggle" @click=${() => play(!this.isPlaying)}>${this.isPlaying ? "pause" : "play"}</button>
      <button type="button" class="toggle" @click=${step}>step</button>
      ${menu({ label: "Speed", value: this.speed, options: SPEEDS, choose: setSpeed })}
      ${toggle("table", isTable, () => bench.toggle("table-live"), "live path")}
      ${exportMenu(bench, { name: "live", title, data: () => this.show?.data() ?? [] })}`;
    const body = isTable
      ? table(title, this.show?.rows() ?? [])
      : html`<div class="stage" ${ref(this.setStage)}></div>`;
    return card(bench, { panel: "live", name: "live", title, tools, body });
  }

  private readonly setStage = (stage: Element | undefined) => {
    if (this.stage) render(nothing, this.stage);
    this.stage = stage as HTMLElement | undefined;
  };

  private readonly tick = () => {
    const { scenario } = this.bench.store;
    const now = performance.now();
    const { live } = scenario.description;
    if (live && live.shows !== this.shown) {
      this.show?.free();
      this.show = live.shows === "token" ? new TokenShow(this.bench) : new SHOWS[live.shows](this.bench, live);
      [this.shown, this.followed] = [live.shows, ""];
    }
    if (live && this.followed !== scenario.essence && (!this.bench.held || this.restartMs < CHEAP_RESTART_MS)) {
      this.show?.restart(scenario);
      [this.followed, this.restartMs] = [scenario.essence, performance.now() - now];
    }
    const isMoving = this.isPlaying && !this.bench.opened.has("table-live");
    if (isMoving) this.show?.advance(Math.min(now - this.lastFrame, 250), Number(this.speed));
    this.lastFrame = now;
    this.timer = isMoving ? setTimeout(this.tick, this.bench.held ? FRAME_MS_IN_A_DRAG : FRAME_MS) : undefined;
    this.draw();
  };

  private draw(): void {
    const { show } = this;
    const plot =
      show &&
      sized("plot", [show, show.note, ...show.inputs], (size) =>
        show.note ? html`<p class="empty">${show.note}</p>` : show.draw(size),
      );
    if (this.stage) render(plot, this.stage);
    this.onFrame();
  }
}
