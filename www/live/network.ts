// Customers moving along the routes of a network, and the queue at each station.

import { html, nothing, svg } from "lit";
import type { Data } from "../chart/rows.js";
import { boundsOf, isStation, type Spot } from "../diagram/placing.js";
import { colourOfEnd } from "../network/topology.js";
import type { Scene, ShownNode } from "../protocol.js";
import { colourOf } from "../state/flows.js";
import type { Checked } from "../state/scenario.js";
import type { Size } from "../widgets/sized.js";
import { PathShow } from "./path.js";

/** A move takes no time in the model, and this long on screen. */
const MOVE_MS = 650;
const MOST_MOVING = 120;
const MARGIN: Spot = [44, 40];
const SERVER = 11;
const MOST_PLACES = 6;

/** The live view of a network. */
export class NetworkShow extends PathShow {
  private scene: Scene | undefined;
  private moving: (Scene["moves"][number] & { age: number })[] = [];

  override get lit(): undefined {
    return undefined;
  }

  override get inputs(): unknown[] {
    return [this.scene, this.bench.diagram.value, this.bench.view.places];
  }

  override restart(scenario: Checked): void {
    super.restart(scenario);
    this.look(0);
    this.moving = [];
  }

  override advance(milliseconds: number, speed: number): void {
    super.advance(milliseconds, speed);
    this.look((milliseconds / MOVE_MS) * Math.sqrt(speed));
  }

  override step(): void {
    super.step();
    this.look(1);
    for (const move of this.moving) move.age = 0.5;
  }

  private look(gone: number): void {
    this.scene = this.path.take<Scene>();
    const older = this.moving.map((move) => ({ ...move, age: move.age + gone })).filter(({ age }) => age < 1);
    const fresh =
      this.scene?.moves.map((move, index, all) => ({ ...move, age: gone * (1 - (index + 1) / all.length) })) ?? [];
    this.moving = [...older, ...fresh].slice(-MOST_MOVING);
  }

  override data(): Data {
    const rows = this.scene?.crowds.map(({ id, waiting, busy, blocked }) => [id, waiting, busy, blocked]) ?? [];
    return [["Station", "Waiting", "In service", "Blocked"], ...rows];
  }

  override rows(): string[][] {
    return this.data().map((row) => row.map(String));
  }

  override draw({ width, height }: Size): unknown {
    const [{ bench, scene }, view] = [this, this.bench.diagram.value?.views[0]];
    if (!scene || !view) return nothing;
    const places = bench.sketch.placesOf(view);
    const [least, most] = boundsOf(places);
    const along = (axis: 0 | 1, room: number, widest: number, at: number) => {
      const scale = Math.min(widest, (room - 2 * MARGIN[axis]) / Math.max(1, most[axis] - least[axis]));
      return room / 2 + scale * (at - (least[axis] + most[axis]) / 2);
    };
    const spots = new Map(
      [...places].map(([id, [x, y]]): [string, Spot] => [id, [along(0, width, 9, x), along(1, height - 16, 5, y)]]),
    );
    // A way back swings out below, clear of the stations between.
    const curve = (from: string, to: string): Spot[] => {
      const [[x0, y0] = [0, 0], [x1, y1] = [0, 0]] = [spots.get(from), spots.get(to)];
      if (from === to)
        return [
          [x0, y0],
          [x0 + 34, y0 + 50],
          [x0 - 34, y0 + 50],
          [x0, y0],
        ];
      const drop =
        x1 < x0 ? Math.min(24 + (x0 - x1) / 8, height / 3.4) : Math.abs(y1 - y0) < 5 && isPassing(x0, x1, y0) ? -44 : 0;
      return [
        [x0, y0],
        [(5 * x0 + x1) / 6, (5 * y0 + y1) / 6 + drop],
        [(x0 + 5 * x1) / 6, (y0 + 5 * y1) / 6 + drop],
        [x1, y1],
      ];
    };
    const isPassing = (left: number, right: number, level: number) =>
      [...spots.values()].some(([x, y]) => x > left && x < right && Math.abs(y - level) < 12);
    const dot = ({ flow, from, to, lost, age }: (typeof this.moving)[number]) => {
      if (!spots.has(from) || !spots.has(to)) return nothing;
      const t = lost && from === to ? 1 : Math.min(1, age * (lost ? 1.6 : 1));
      const weights = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t ** 3];
      const [x, y] = [0, 1].map((axis) =>
        curve(from, to).reduce((sum, spot, index) => sum + (spot[axis] ?? 0) * (weights[index] ?? 0), 0),
      ) as Spot;
      return lost && t === 1
        ? svg`<text class="dropping" x=${x} y=${y + 16 + 16 * age} text-anchor="middle">×</text>`
        : svg`<circle class="traveller ${colourOf(bench.description, flow) || "simulated"}" cx=${x.toFixed(1)} cy=${y.toFixed(1)} r="3.6" />`;
    };
    const route = ({ from, to }: { from: string; to: string }) => {
      const [start, ...rest] = curve(from, to);
      return `M${start}C${rest.join(" ")}`;
    };
    const pitch = Math.min(
      ...[...spots.values()].flatMap(([x, y], index, all) =>
        all.slice(0, index).map(([x1, y1]) => (Math.abs(y - y1) < 20 ? Math.abs(x - x1) : 999)),
      ),
      999,
    );
    const crowds = new Map(scene.crowds.map((crowd) => [crowd.id, crowd]));
    const place = (node: ShownNode) => {
      const [[x, y] = [0, 0], crowd] = [spots.get(node.id), crowds.get(node.id)];
      const name = node.label.slice(0, Math.max(3, Math.floor(pitch / 6.6)));
      return svg`<g class=${colourOfEnd(bench, node.id)} transform="translate(${x},${y})">
        ${isStation(node) && crowd ? station(crowd, pitch) : svg`<circle class="end" r="3.5" />`}
        <text class=${isStation(node) ? "name" : "name said"} y=${isStation(node) ? -17 : -9} text-anchor="middle">${name}</text></g>`;
    };
    return html`<svg class="chart scene routes" width=${width} height=${height} viewBox="0 0 ${width} ${height}" font-size="11" role="img" aria-label="Customers on their routes, and the queue at each station.">
      <path class="way" d=${view.edges.map(route).join("")} />${this.moving.map(dot)}${view.nodes.map(place)}
      ${scene.jam ? svg`<text class="dropping" x=${width / 2} y=${height - 4} text-anchor="middle">${scene.jam}</text>` : nothing}
    </svg>`;
  }
}

function station({ waiting, busy, blocked }: Scene["crowds"][number], pitch: number): unknown {
  const places = Math.max(2, Math.min(MOST_PLACES, Math.floor((pitch - 2 * SERVER - 14) / 6)));
  const queue = Array.from(
    { length: Math.min(waiting, places) },
    (_, place) => `M${-SERVER - 7 - 6 * place},-6h4.5v12h-4.5z`,
  );
  const state = blocked > 0 ? "blocked" : busy > 0 ? "busy" : "";
  return svg`<path class="room" d="M${-SERVER - 3 - 6 * places},-8H${-SERVER - 1}V8H${-SERVER - 3 - 6 * places}" /><path class="waiting" data-waiting=${waiting} d=${queue.join("")} />
    <circle class="server ${state}" r=${SERVER} /><text y="4" text-anchor="middle">${busy + blocked || ""}</text>
    <text class="said" x=${-SERVER} y="21" text-anchor=${blocked ? "middle" : "end"}>${blocked ? "blocked" : waiting > places ? waiting : ""}</text>`;
}
