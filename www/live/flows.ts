// Several flows at their station: who waits in each line, who is served, the gauges of the gates, and the drops.

import { html, nothing, svg } from "lit";
import type { Stage } from "../protocol.js";
import { colourOf } from "../state/flows.js";
import type { Checked } from "../state/scenario.js";
import type { Size } from "../widgets/sized.js";
import { PathShow } from "./path.js";
import type { Lit } from "./show.js";

const GAUGES_HEIGHT = 40;
const WIDEST = 760;
const SERVERS_WIDTH = 64;
/** A drop stays marked for this long. */
const FLASH_MS = 450;

/** One class's line. */
type Lane = Stage["lanes"][number];

/** The live view of a station with classes or gates. */
export class FlowsShow extends PathShow {
  /** For each lane: how many had been refused when that last changed, and when it was. */
  private drops: { count: number | null; at: number }[] = [];

  override get lit(): Lit | undefined {
    const lit = super.lit;
    return lit && { ...lit, cell: this.path.stage?.state ?? undefined };
  }

  override get inputs(): unknown[] {
    return [...super.inputs, this.bench.description.flows];
  }

  override restart(scenario: Checked): void {
    super.restart(scenario);
    this.drops = [];
  }

  override rows(): string[][] {
    const { lanes = [], gauges = [], refused = "" } = this.path.stage ?? {};
    return [
      ["Class", "Waiting", "In service", `So far ${refused}`],
      ...lanes.map((lane) => [lane.name, ...[lane.waiting, lane.served, lane.refused ?? 0].map(String)]),
      ...gauges.map(({ label, text }) => [label, text, "", ""]),
    ];
  }

  override draw({ width: available, height }: Size): unknown {
    const width = Math.min(available, WIDEST);
    const { stage } = this.path;
    if (!stage) return nothing;
    const { lanes, gauges } = stage;
    const floor = height - (gauges.length ? GAUGES_HEIGHT : 0);
    const pitch = Math.min(52, (floor - 4) / lanes.length);
    const [top, middle] = [(floor - pitch * lanes.length) / 2, floor / 2];
    const [end, servers] = [width - SERVERS_WIDTH - 34, width - SERVERS_WIDTH - 2];
    const colour = (index: number) => colourOf(this.bench.description, index) || "simulated";
    const served = lanes.flatMap(({ served }, index) => Array<number>(Math.min(served, 12)).fill(index)).slice(0, 12);
    const total = lanes.reduce((sum, lane) => sum + lane.served, 0);
    const seat = (lane: number, place: number) => {
      const [columns, rows] = [Math.min(4, served.length), Math.ceil(served.length / 4)];
      const [x, y] = [(place % 4) - (columns - 1) / 2, Math.floor(place / 4) - (rows - 1) / 2];
      return svg`<rect class="packet ${colour(lane)}" x=${servers + SERVERS_WIDTH / 2 + 12 * x - 5} y=${middle + 13 * y - 5.5} width="10" height="11" rx="2" />`;
    };
    return html`<svg class="chart scene" width=${width} height=${height} viewBox="0 0 ${width} ${height}" font-size="11" role="img"
      aria-label="Each class's queue, and who is being served.">
      ${lanes.map((lane, index) => svg`<g class=${colour(index)}>${this.lane(lane, index, stage.refused, { top: top + pitch * index, pitch, end, to: [servers, middle] })}</g>`)}
      <rect class="vessel" x=${servers} y=${middle - 25} width=${SERVERS_WIDTH} height="50" rx="25" />${served.map(seat)}
      <text class="said" x=${width - 2} y=${middle + 40} text-anchor="end">${total > 12 ? `${total} at ` : ""}${stage.servers}</text>
      ${gauges.map((shown, index) => gauge(shown, (index * width) / gauges.length, floor + 8, Math.min(width / gauges.length - 16, 220)))}
    </svg>`;
  }

  private lane(
    { name, waiting, refused }: Lane,
    index: number,
    word: string,
    place: { top: number; pitch: number; end: number; to: [number, number] },
  ): unknown {
    const { top, pitch, end, to } = place;
    const before = this.drops[index];
    if (before?.count !== refused)
      this.drops[index] = { count: refused, at: before ? performance.now() : Number.NEGATIVE_INFINITY };
    const isDropping = performance.now() - (this.drops[index]?.at ?? 0) < FLASH_MS;
    // Where lanes are many, a lane's words stand beside its queue and not above it.
    const isTight = pitch < 32;
    const tall = Math.min(18, pitch - (isTight ? 3 : 18));
    const [left, y] = [isTight ? Math.min(150, end / 2) : 1, top + (isTight ? 1.5 : 16)];
    const fits = Math.floor((end - left - 4) / 11);
    const shown = waiting > fits ? Math.max(0, fits - 5) : waiting;
    const packets = Array.from(
      { length: shown },
      (_, place) => `M${end - 11 * place - 11},${y + 2.5}h8.5v${tall - 5}h-8.5z`,
    );
    const drops = refused === null ? "" : isTight ? `× ${refused}` : `${isDropping ? "× " : ""}${refused} ${word}`;
    const line = isTight ? y + tall / 2 + 4 : y - 4;
    return svg`<text class="name" x="1" y=${line}>${name.slice(0, isTight ? 14 : 24)}</text>
      <text class=${isDropping ? "said dropping" : "said"} data-drops x=${isTight ? left - 6 : end} y=${line} text-anchor="end">${drops}</text>
      <path class="vessel" d="M${left},${y}H${end}v${tall}H${left}" /><path class="packet" data-waiting=${waiting} d=${packets.join("")} />
      ${waiting > shown ? svg`<text x=${left + 4} y=${y + tall / 2 + 4}>+${waiting - shown}</text>` : nothing}
      <path class="route" d="M${end},${y + tall / 2}C${end + 18},${y + tall / 2} ${to[0] - 18},${to[1]} ${to[0]},${to[1]}" />`;
  }
}

function gauge({ label, level, text }: Stage["gauges"][number], x: number, y: number, width: number): unknown {
  return svg`<g class="gauge" transform="translate(${x + 1},${y})">
    <text class="said" y="10">${label}</text><text x=${width} y="10" text-anchor="end">${text}</text>
    <rect class="vessel" y="15" width=${width} height="10" rx="3" /><rect class="level" y="15" width=${(width * level).toFixed(1)} height="10" rx="3" />
  </g>`;
}
