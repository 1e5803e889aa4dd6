// What the editor of a chain or a network remembers, and the edits that it makes.

import { boundsOf, fitted, isNetwork, kept, type Places, type Placing, type Spot } from "../diagram/placing.js";
import type { ChainEdit, Drawing, ShownView } from "../protocol.js";
import { isObject } from "../state/scenario.js";
import type { Workbench } from "../state/workbench.js";

/** The keys of the editor's drafts begin with this. */
export const KEY = "drawing";
export const PASTE = `${KEY}-paste`;
const CANVAS_HEIGHT = 230;
/** Between a new state and the last, in the units of a place. */
const STEP = 22;

/** A drag that began on a state. */
export interface Drag {
  from: string;
  pixel: Spot;
  /** The state under the pointer. Over none, the drag moves its state. */
  to: string | undefined;
}

/** The selection and the drag in the editor of chains. */
export class Sketch {
  private state: string | undefined;
  drag: Drag | undefined;
  /** The key of the box that takes the focus once it is drawn. */
  focus: string | undefined;
  /** A state that is scrolled into view once it is drawn. */
  sought: string | undefined;
  /** A pasted matrix that may hold probabilities or rates, until the user has said which. */
  undecided: string | undefined;
  /** As it was last drawn. */
  placing: Placing | undefined;
  /** From the first edit on, the drawing stays where it is on screen. */
  private held: { placing: Placing; available: number; title: string } | undefined;
  private available = 0;

  constructor(private readonly bench: Workbench) {}

  get drawing(): Drawing | null {
    return this.bench.chosenSliders ? null : this.bench.description.drawing;
  }

  private get isNetwork(): boolean {
    return this.bench.description.diagram === "network";
  }

  /** A network's choice is part of the scenario's view, since the controls follow it. */
  get selected(): string | undefined {
    const { station } = this.bench.view;
    return this.isNetwork ? (typeof station === "string" ? station : undefined) : this.state;
  }

  placesOf(view: ShownView | undefined): Places {
    const stored = isObject(this.bench.view.places) && view?.type !== "lattice" ? this.bench.view.places : {};
    const isSpot = (spot: unknown): spot is Spot =>
      Array.isArray(spot) && spot.length === 2 && spot.every((at) => Number.isInteger(at) && at >= 0 && at < 10_000);
    const laidOut = new Map(view?.nodes.map(({ id, at }) => [id, at]));
    // The drawing may be an edit behind the scenario.
    const ids = [...laidOut.keys(), ...(this.drawing?.states ?? [])];
    return new Map(
      ids.flatMap((id): [string, Spot][] => {
        const spot = [Object.hasOwn(stored, id) && stored[id], laidOut.get(id)].find(isSpot);
        return spot ? [[id, spot]] : [];
      }),
    );
  }

  private get places(): Places {
    return this.placesOf(this.bench.diagram.value?.views[0]);
  }

  place(view: ShownView, places: Places, available: number): Placing {
    const { held } = this;
    const isSame = held?.available === available && held.title === this.bench.description.title;
    const steady =
      held && isSame && (view.type === "graph" || isNetwork(view)) ? kept(held.placing, places) : undefined;
    if (!steady) this.held = undefined;
    this.available = available;
    this.placing = steady ?? fitted(view, places, available, this.drawing ? CANVAS_HEIGHT : undefined);
    return this.placing;
  }

  /** For a chain that has nothing to do with the last. */
  startOver(): void {
    [this.held, this.state] = [undefined, undefined];
  }

  select(state: string | undefined, focus?: string): void {
    if (state !== this.selected) this.dropDrafts();
    [this.state, this.focus] = [state, focus];
    if (this.isNetwork && state !== this.selected) {
      const { entries = [], exits = [], flow = 0 } = this.drawing?.network ?? {};
      const own =
        entries[flow] === state || exits[flow] === state
          ? flow
          : Math.max(entries.indexOf(state ?? ""), exits.indexOf(state ?? ""));
      this.bench.store.setView(own < 0 ? { station: state } : { station: entries[own], flow: own });
    }
    this.bench.redraw();
  }

  dropDrafts(): void {
    for (const key of this.bench.store.drafts.keys()) if (key.startsWith(KEY)) this.bench.store.discardDraft(key);
  }

  /** Every place is stored, so that the others stay put, and the least is made 0. Gives whether it was taken. */
  private commit(places: Places, take: (places: object) => boolean): boolean {
    const [[left, top]] = boundsOf(places);
    const isTaken = take(Object.fromEntries([...places].map(([id, [x, y]]) => [id, [x - left, y - top]])));
    if (isTaken && this.placing) {
      const { origin, scale } = this.placing;
      this.placing = { ...this.placing, origin: [origin[0] + scale[0] * left, origin[1] + scale[1] * top] };
      this.held = { placing: this.placing, available: this.available, title: this.bench.description.title };
    }
    return isTaken;
  }

  edit(edit: ChainEdit, key = KEY, typed?: string, change?: (places: Places) => void): boolean {
    const { places } = this;
    change?.(places);
    const isTaken = this.commit(places, (stored) =>
      this.bench.store.edit({ type: "chain", ...edit }, { key, typed, view: { places: stored } }),
    );
    if (isTaken) this.dropDrafts();
    return isTaken;
  }

  move(state: string, to: (from: Spot) => Spot): void {
    const { places } = this;
    places.set(state, to(places.get(state) ?? [0, 0]));
    this.commit(places, (stored) => {
      this.bench.store.setView({ places: stored }, true);
      return true;
    });
  }

  add(at?: Spot): void {
    const taken = this.drawing?.states ?? [];
    const isNumbered = taken.every((name) => /^\d+$/.test(name));
    const nameOf = (index: number) =>
      isNumbered ? String(index) : index < 26 ? String.fromCharCode(65 + index) : `S${index + 1}`;
    const state = Array.from({ length: taken.length + 1 }, (_, index) => nameOf(index)).find(
      (name) => !taken.includes(name),
    );
    const put = (places: Places) => {
      const exits = this.drawing?.network?.exits ?? [];
      const others = [...places].filter(([id]) => !exits.includes(id)).map(([, spot]) => spot);
      const [x, y] = others.reduce((right, spot) => (spot[0] >= right[0] ? spot : right), [0, 0]);
      places.set(state ?? "", at ?? [x + STEP, y]);
      if (at) return;
      // A new station stands before the way out, and below the route that already leads there.
      if (exits.length) places.set(state ?? "", [x + STEP, y + STEP]);
      for (const [id, [across, down]] of places)
        if (exits.includes(id)) places.set(id, [Math.max(across, x + 2 * STEP), down]);
    };
    if (!this.edit({ action: "add", state }, KEY, undefined, put)) return;
    this.sought = state;
    this.select(state);
  }

  remove(state: string): void {
    if (this.edit({ action: "remove", state }, KEY, undefined, (places) => places.size > 1 && places.delete(state)))
      this.select(undefined);
  }

  rename(state: string, text: string, key: string): void {
    const name = text.trim();
    if (!this.drawing?.states.includes(state)) return;
    const keep = (places: Places) => places.set(name, places.get(state) ?? [0, 0]);
    if (this.edit({ action: "rename", state, text }, key, text, keep)) this.select(name);
  }

  arrowBetween(from: string, to: string): number | undefined {
    const index = this.drawing?.arrows.findIndex((arrow) => arrow.from === from && arrow.to === to) ?? -1;
    return index < 0 ? undefined : index;
  }

  /** Makes the arrow if there is none, and leaves its rate ready to be typed. */
  link(from: string, to: string): void {
    // A route from a flow's way in is that flow's.
    if (this.drawing?.network?.entries.includes(from)) this.select(from);
    if (this.drawing?.network?.exits.includes(to) && this.drawing.states.includes(from)) {
      this.select(from, `${KEY}-leaving`);
      return;
    }
    const isLeftOver = from === to && this.drawing?.discrete;
    if (this.arrowBetween(from, to) === undefined && !isLeftOver) {
      // Choosing the state would clear the reason for a refusal.
      if (!this.edit({ action: "rate", from, to })) return;
    }
    this.pick(from, to);
  }

  pick(from: string, to: string): void {
    this.select(from, `${KEY}-rate-${this.arrowBetween(from, to)}`);
  }

  paste(text: string, discrete?: boolean): boolean {
    const { store } = this.bench;
    const isTaken = store.edit({ type: "chain", action: "paste", text, discrete }, { key: PASTE });
    this.undecided = !isTaken && store.drafts.get(PASTE)?.refusal?.path === "model.time" ? text : undefined;
    if (isTaken) {
      this.startOver();
      this.dropDrafts();
    }
    return isTaken;
  }
}
