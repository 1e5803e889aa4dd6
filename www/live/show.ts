// What the live panel can play.

import type { Data } from "../chart/rows.js";
import type { Checked } from "../state/scenario.js";
import type { Size } from "../widgets/sized.js";

/** The state that a run is in: a node's id, and the number by which a fold may hold it. */
export interface Lit {
  id: string;
  level: number;
  /** The cell of a lattice of flows. */
  cell?: string;
}

/** A live view of a running simulation. */
export interface Show {
  readonly lit: Lit | undefined;
  /** Why there is nothing to show, if there is not. */
  readonly note: string | undefined;
  /** Whatever the drawing depends on. */
  readonly inputs: unknown[];
  restart(scenario: Checked): void;
  /** By so much real time, at a speed of which 1 is the usual. */
  advance(milliseconds: number, speed: number): void;
  step(): void;
  free(): void;
  draw(size: Size): unknown;
  rows(): string[][];
  data(): Data;
}
