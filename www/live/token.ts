// A token walks a chain, and its share of time in each state settles onto the exact bars.

import { html, nothing, svg } from "lit";
import type { Live } from "../../build/wasm/sojourn.js";
import { axes, frameOf, textWidth } from "../chart/frame.js";
import { written } from "../chart/numbers.js";
import type { Data } from "../chart/rows.js";
import { toRefusal } from "../compute/outcome.js";
import type { Axis, ShownNode, Walked } from "../protocol.js";
import { type Checked, withDocument } from "../state/scenario.js";
import type { Workbench } from "../state/workbench.js";
import type { Size } from "../widgets/sized.js";
import type { Lit, Show } from "./show.js";

const JUMPS_PER_SECOND = 2.5;
/** At full speed nobody follows the token, so it goes fast enough for the shares to settle. */
const FAST = 400;
const MOST_BARS = 24;

/** The live view of a chain's sample path. */
export class TokenShow implements Show {
  note: string | undefined;
  private live: Live | undefined;
  private walked: Walked | undefined;
  /** The states that `walked` has the shares of. */
  private counted: string[] = [];
  private due = 0;

  constructor(private readonly bench: Workbench) {}

  get lit(): Lit | undefined {
    return this.walked && { id: this.walked.state, level: this.walked.level };
  }

  get inputs(): unknown[] {
    return [this.walked, this.bench.diagram.value];
  }

  /** The likeliest of the states that are drawn, in their own order. */
  private get nodes(): ShownNode[] {
    const nodes = this.bench.diagram.value?.views[0]?.nodes ?? [];
    const likeliest = nodes.toSorted((a, b) => (b.probability ?? 0) - (a.probability ?? 0)).slice(0, MOST_BARS);
    return nodes.filter((node) => likeliest.includes(node));
  }

  restart(scenario: Checked): void {
    this.free();
    [this.note, this.walked] = [undefined, undefined];
    this.guarded(() => {
      this.live = withDocument(scenario.text, (document) => document.live());
    });
    this.walk(0);
  }

  advance(milliseconds: number, speed: number): void {
    this.due += (milliseconds / 1000) * JUMPS_PER_SECOND * (speed > 1 ? FAST : speed);
    if (this.due >= 1) this.walk(Math.floor(this.due));
    this.due %= 1;
  }

  step(): void {
    this.walk(1);
  }

  free(): void {
    this.live?.free();
    this.live = undefined;
  }

  private walk(jumps: number): void {
    this.counted = this.nodes.map((node) => node.id);
    this.guarded(() => {
      if (this.live) this.walked = JSON.parse(this.live.walk(jumps, JSON.stringify(this.counted)));
    });
  }

  /** A rule may turn out to be wrong in a state that the token is the first to reach. */
  private guarded(act: () => void): void {
    try {
      act();
    } catch (thrown) {
      this.note = toRefusal(thrown).cause;
      this.free();
    }
  }

  private shareOf(node: ShownNode): number {
    return this.walked?.shares[this.counted.indexOf(node.id)] ?? 0;
  }

  data(): Data {
    return [
      ["State", "Exact share", "The token's share"],
      ...this.nodes.map((node) => [node.id, node.probability ?? "", this.shareOf(node)]),
    ];
  }

  rows(): string[][] {
    const cell = (share: string | number) => (typeof share === "number" ? `${written(100 * share, 4)}%` : share);
    return this.data().map((row) => row.map(cell));
  }

  draw(size: Size): unknown {
    const { nodes, walked } = this;
    if (!walked || nodes.length === 0) return nothing;
    const isInSteps = this.bench.diagram.value?.views[0]?.values === "probabilities";
    const label = `Share of ${walked.endings ? "endings" : isInSteps ? "steps" : "time"}`;
    const top = Math.min(1, 1.35 * Math.max(...nodes.map((node) => node.probability ?? this.shareOf(node))) || 1);
    const y: Axis = { label, unit: "%", scale: 100, ends: [0, top], whole: false, log: false };
    const x: Axis = { label: "State", unit: "", scale: 1, ends: [0, nodes.length], whole: true, log: false };
    const frame = frameOf(x, y, size);
    const pitch = (frame.right - frame.left) / nodes.length;
    const [half, centre] = [Math.min(pitch / 2 - 2, 28), (index: number) => frame.x.at(index + 0.5)];
    const names = nodes.map(({ label }) => (label.length > 14 ? `${label.slice(0, 13)}…` : label));
    const stride = Math.ceil((Math.max(...names.map((name) => textWidth(name, frame))) + 6) / pitch);
    const ticks = names.map((text, index) => ({ at: centre(index), text })).filter((_, index) => index % stride === 0);
    const height = (share: number) => Math.max(frame.y.at(share), frame.top - 4).toFixed(1);
    const bar = (node: ShownNode, index: number) =>
      `M${centre(index) - half},${frame.bottom}V${height(node.probability ?? 0)}h${2 * half}V${frame.bottom}z`;
    const mark = (node: ShownNode, index: number) =>
      `M${centre(index) - half},${height(this.shareOf(node))}h${2 * half}`;
    const [count, noun] = walked.endings ? [walked.endings, "ending"] : [walked.jumps, isInSteps ? "step" : "jump"];
    const line = frame.height - 0.35 * frame.type;
    return html`<svg class="chart" width=${size.width} height=${size.height} viewBox="0 0 ${size.width} ${size.height}" font-size=${frame.type}
      role="img" aria-label="${label} in each state: exact, and as the token has found it.">
      ${axes({ ...frame, x: { ...frame.x, ticks } }, x, y, true)}
      ${svg`<path class="bars calculated" d=${nodes.map(bar).join("")} />
        <path class="visits simulated" d="${nodes.map(mark).join("")}M1,${line - 4}h11" />
        <g class="legend"><text x="18" y=${line} data-walked=${count}>the token, after ${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}; bars are exact</text></g>`}
    </svg>`;
  }
}
