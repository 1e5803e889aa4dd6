// Present: the answer, a chart and the chosen sliders, scaled to fill the screen.

import { html, type TemplateResult } from "lit";
import type { Control } from "../protocol.js";
import { isObject, wordsIn } from "../state/scenario.js";
import { PANELS, type Panel, type Wishes, type Workbench } from "../state/workbench.js";
import { popup } from "../widgets/dropdown.js";
import { tick, ticked } from "./dialogs/dialog.js";
import { pinButton } from "./pin-button.js";

/** The page is laid out at about this size, then scaled up: text of 20 px is 44 px on a 1080-line screen. */
const STAGE = { width: 880, height: 495 };
/** Each further row of panels, and each pin, makes the stage higher. */
const [ROW, WIDE_ROW, PIN_LINE] = [200, 270, 18];
const WIDE = ["diagram", "compare"];
/** A playing slider crosses its range in this long. */
const CROSSING_MS = 8000;
const CHOICES: Panel[] = ["curve", "sensitivity", "distribution", "diagram", "live", "compare"];

/** Those of the curve, and the first of each of the first groups. */
function firstSliders({ controls, description }: Workbench): string[] {
  const { over, second } = description.curve ?? {};
  const firstOfEach = description.groups.slice(0, 3).map((group) => group.controls.find((control) => control.slider));
  return controls
    .filter((control) => firstOfEach.includes(control) || [over, second].includes(control.path))
    .map(({ path }) => path);
}

/** A button that was clicked with a pointer gives up the focus, so that space plays and does not press it again. */
function releaseButton(click: MouseEvent): void {
  const button = click.composedPath().find((part) => part instanceof HTMLButtonElement);
  if (click.detail > 0 && !button?.closest(".dropdown")) button?.blur();
}

/** The full-screen mode for talks. */
export class Presentation {
  private readonly listening = new AbortController();
  private player: ReturnType<typeof setInterval> | undefined;
  private keysEnd: ReturnType<typeof setTimeout> | undefined;

  /** Chosen once, so that none goes when the keys choose another. */
  private readonly usualSliders: string[];

  constructor(
    private readonly bench: Workbench,
    private readonly onEnd: () => void,
  ) {
    this.usualSliders = wordsIn(bench.view.sliders) ?? firstSliders(bench);
    const { signal } = this.listening;
    addEventListener("resize", bench.redraw, { signal });
    addEventListener("click", releaseButton, { signal, capture: true });
    addEventListener("keydown", this.onKey, { signal });
    addEventListener("pointerdown", (event) => event.composedPath()[0] instanceof HTMLButtonElement || this.pause(), {
      signal,
      capture: true,
    });
    document.addEventListener("fullscreenchange", () => document.fullscreenElement || this.end(), { signal });
    // Where full screen is refused, as on an iPhone, the window is filled all the same.
    document.documentElement.requestFullscreen?.().catch(() => {});
  }

  get scale(): number {
    const { show } = this.chosen;
    const wide = show.filter((panel) => WIDE.includes(panel)).length;
    const charts = show.length - wide + (show.includes("distribution") ? this.bench.description.charts.length - 1 : 0);
    const rows = wide + Math.ceil(charts / 2);
    const height =
      STAGE.height + ROW * Math.max(0, rows - 1) + (wide ? WIDE_ROW - ROW : 0) + PIN_LINE * this.bench.pins.length;
    // A phone shows the page at its own size, and scrolls.
    return innerWidth < STAGE.width ? 1 : Math.max(0.6, Math.min(innerWidth / STAGE.width, innerHeight / height));
  }

  private get chosen(): Required<Omit<Wishes, "predict">> {
    const kept = isObject(this.bench.view.present) ? this.bench.view.present : {};
    return { show: wordsIn(kept.show) ?? ["curve"], sliders: wordsIn(kept.sliders) ?? this.usualSliders };
  }

  get wishes(): Wishes {
    return { show: ["answer", "controls", ...this.chosen.show], sliders: this.chosen.sliders };
  }

  end(): void {
    this.pause();
    this.listening.abort();
    if (document.fullscreenElement) void document.exitFullscreen();
    this.onEnd();
  }

  private readonly onKey = (event: KeyboardEvent) => {
    const [target] = event.composedPath();
    const isField =
      target instanceof HTMLSelectElement || (target instanceof HTMLInputElement && target.type !== "range");
    if (isField || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Escape") this.end();
    else if (event.key === " " && !(target instanceof HTMLButtonElement)) this.playOrPause();
    else if (event.key === "ArrowUp" || event.key === "ArrowDown") this.choose(event.key === "ArrowUp" ? -1 : 1);
    else if (event.key === "ArrowLeft" || event.key === "ArrowRight") this.nudge(event.key === "ArrowLeft" ? -1 : 1);
    else return;
    event.preventDefault();
  };

  private choose(step: number): void {
    this.pause();
    const [sliders, present] = [this.bench.offeredSliders, this.bench.curveControl];
    const next = sliders.at((sliders.indexOf(present as Control) + step) % sliders.length);
    if (next) this.bench.setOver(next.path);
  }

  private slide(position: number): void {
    const control = this.bench.curveControl;
    this.bench.beginDrag();
    if (control?.slider && this.bench.offers(control)) this.bench.move({ type: "slide", path: control.path, position });
  }

  /** A press is a step that the back row can see. */
  private nudge(way: number): void {
    this.pause();
    const { min = 0, max = 0, position = 0 } = this.bench.curveControl?.slider ?? {};
    this.slide(Math.max(min, Math.min(position + way * Math.max(1, Math.floor((max - min) / 40)), max)));
    clearTimeout(this.keysEnd);
    this.keysEnd = setTimeout(() => this.player || this.bench.endDrag(), 600);
  }

  private playOrPause(): void {
    const slider = this.bench.curveControl?.slider;
    if (this.player || !slider) {
      this.pause();
      return;
    }
    const { min, max, position } = slider;
    const began = performance.now() - (CROSSING_MS * (position - min)) / (max - min);
    this.player = setInterval(() => {
      const share = 1 - Math.abs(1 - (((performance.now() - began) / CROSSING_MS) % 2));
      const next = Math.round(min + share * (max - min));
      if (next !== this.bench.curveControl?.slider?.position) this.slide(next);
    }, 33);
    this.bench.redraw();
  }

  private pause(): void {
    if (!this.player) return;
    clearInterval(this.player);
    this.player = undefined;
    this.bench.endDrag();
  }

  view(): TemplateResult {
    const { bench, chosen } = this;
    const sliders = bench.controls.filter((control) => control.slider);
    const keep = (change: Wishes) => bench.store.setView({ present: { ...chosen, ...change } });
    const choices = () => html`<div class="ticks">
      <fieldset><legend>Sliders</legend>${sliders.map(({ path, name }) =>
        tick(name, chosen.sliders.includes(path), (isTicked) =>
          keep({
            sliders: ticked(
              sliders.map((slider) => slider.path),
              chosen.sliders,
              path,
              isTicked,
            ),
          }),
        ),
      )}</fieldset>
      <fieldset><legend>Panels</legend>${CHOICES.map((panel) => tick(PANELS[panel], chosen.show.includes(panel), (isTicked) => keep({ show: ticked(CHOICES, chosen.show, panel, isTicked) })))}</fieldset>
    </div>`;
    return html`<header class="masthead">
      <h1>${bench.description.title || "Sojourn"}</h1>
      <span class="note keys">← → move · ↑ ↓ choose · space plays</span>
      <nav aria-label="Presentation">
        <button type="button" @click=${() => this.playOrPause()}>${this.player ? "Pause" : "Play"}</button>
        ${pinButton(bench)} ${popup(bench, "Show", choices)}
        <button type="button" @click=${() => this.end()}>Exit</button>
      </nav>
    </header>`;
  }
}
