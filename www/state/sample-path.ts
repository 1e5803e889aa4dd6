// The live simulation's recent past.

import type { Live } from "../../build/wasm/sojourn.js";
import { toRefusal } from "../compute/outcome.js";
import type { Point, Stage } from "../protocol.js";
import { type Checked, withDocument } from "./scenario.js";

const MOST_EVENTS_PER_FRAME = 3000;
const MOST_POINTS = 4000;

/** The recent points of a live run. */
export class SamplePath {
  points: Point[] = [];
  now = 0;
  /** Why there is no path, if there is none. */
  note: string | undefined;
  private live: Live | undefined;
  private span = 0;

  get present(): number | undefined {
    return this.live?.present();
  }

  get stage(): Stage | undefined {
    return this.take();
  }

  /** A network's scene holds each move only once. */
  take<T>(): T | undefined {
    return JSON.parse(this.live?.stage(this.now) ?? "null") ?? undefined;
  }

  /** Starts again from the same seed, one screenful in, so that the path bends with a slider as the curves do. */
  restart(scenario: Checked, span: number): void {
    this.free();
    [this.points, this.now, this.span, this.note] = [[], 0, span, undefined];
    try {
      this.live = withDocument(scenario.text, (document) => document.live());
      this.points.push([0, this.live.present(), 0, false]);
      this.advance(this.span);
    } catch (thrown) {
      this.note = toRefusal(thrown).cause;
    }
  }

  advance(duration: number): void {
    const until = this.now + duration;
    // If events come faster than they can be drawn, time slows down.
    if (this.record(until, MOST_EVENTS_PER_FRAME) < MOST_EVENTS_PER_FRAME) this.now = until;
  }

  /** On to the next event. */
  step(): void {
    this.record(Number.POSITIVE_INFINITY, 1);
  }

  free(): void {
    this.live?.free();
    this.live = undefined;
  }

  private record(until: number, most: number): number {
    const path = this.live?.advance(until, most) ?? [];
    for (let index = 0; index < path.length; index += 2) {
      this.now = path[index] ?? 0;
      this.points.push([this.now, path[index + 1] ?? 0, 0, false]);
    }
    const firstShown = this.points.findIndex(([time]) => time > this.now - this.span);
    this.points.splice(0, Math.max(firstShown - 1, this.points.length - MOST_POINTS, 0));
    return path.length / 2;
  }
}
