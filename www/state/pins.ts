// Pinned what-ifs. A pin keeps a model and its parameters, and is put the present questions, so metrics always compare.

import { toRefusal } from "../compute/outcome.js";
import type { Lists, Refusal } from "../protocol.js";
import { namesOf } from "./pin-names.js";
import { applied, type Checked, check, isObject, type Source, withView } from "./scenario.js";
import type { Workbench } from "./workbench.js";

const MOST_PINS = 4;
/** Pins that take longer to check follow a drag by the beat, and not by the frame. */
const SLOW_MS = 4;

/** As `view.pins` holds it. */
export interface Pin {
  name?: unknown;
  model?: unknown;
  parameters?: unknown;
  /** In place of a model: the pin is whatever the present model would be with exponential distributions. */
  memoryless?: unknown;
  /** In place of a model: the pin is the present model with these fields. Null removes one. */
  with?: unknown;
}

/** A scenario that is kept for comparison. */
export interface Pinned {
  /** A to D, for where there is no room for a name. */
  letter: string;
  /** The user's name for it, or else how it differs from the present scenario. */
  name: string;
  /** Missing if the pin does not go with the present questions. */
  scenario?: Checked;
  refusal?: Refusal;
  /** Its own path for a path of the present scenario. It is empty if the pin has no such class, station or state. */
  path(present: string): string;
}

/** A pin's scenario, or why it cannot be read. */
type Checking = Pick<Pinned, "scenario" | "refusal">;

export function pinsOf({ view }: Source): Pin[] {
  return Array.isArray(view?.pins) ? view.pins.filter(isObject).slice(0, MOST_PINS) : [];
}

export function pinOf({ model, parameters }: Source): Pin {
  return { name: "", model, parameters };
}

export function addPin(bench: Workbench, pin: Pin): void {
  const pins = [...pinsOf(bench.store.scenario.source), pin];
  if (pins.length > MOST_PINS)
    bench.tell(`${MOST_PINS} what-ifs are pinned, which is the most. Unpin one under “Side by side”.`);
  else bench.store.setView({ pins }, true);
}

export function removePin({ store }: Workbench, index: number): void {
  const pins = pinsOf(store.scenario.source).toSpliced(index, 1);
  store.setView({ pins: pins.length ? pins : undefined }, true);
}

/** The present scenario with a pin's system in it. Parameters that are newer than the pin stay. */
function restored({ source, description }: Checked, pin: Pin): Source {
  if (pin.memoryless) return { ...source, model: description.memoryless ?? source.model };
  if (isObject(pin.with) && isObject(source.model)) {
    const fields = Object.entries({ ...source.model, ...pin.with });
    return { ...source, model: Object.fromEntries(fields.filter(([, field]) => field !== null)) };
  }
  const parameters = Object.assign({}, source.parameters, isObject(pin.parameters) ? pin.parameters : {});
  return { ...source, model: pin.model, parameters: Object.keys(parameters).length ? parameters : undefined };
}

/** The pin's classes, stations and states may stand in other places than the present questions name. */
function followed(text: string, { lists }: Checked["description"]): string {
  const hasLists = Object.values(lists).some((names) => names.length > 0);
  return hasLists ? JSON.stringify(applied(text, { type: "follow", lists }).scenario) : text;
}

function pathIn(theirs: Lists | undefined, ours: Lists, path: string): string {
  let isMissing = false;
  const moved = path.replace(/\b(classes|stations|stationary|transient\.law\.\d+)\.(\d+)/g, (all, before, place) => {
    const list = (before === "classes" || before === "stations" ? before : "states") as keyof Lists;
    const own = ours[list][place];
    const index = own === undefined ? place : (theirs?.[list].indexOf(own) ?? -1);
    isMissing ||= index < 0;
    return own === undefined ? all : `${before}.${index}`;
  });
  return isMissing ? "" : moved;
}

export function restoredText(now: Checked, pin: Pin): string {
  return withView(JSON.parse(followed(JSON.stringify(restored(now, pin)), now.description)), {}).text;
}

/** Checks each pin once for as long as neither it nor the questions change. */
export class PinBoard {
  private known = new Map<string, Checking>();
  private last: { now: Checked; pins: Pinned[]; keptFor?: number } | undefined;

  read(now: Checked, beat: number | undefined): Pinned[] {
    if (this.last && (this.last.now === now || (beat !== undefined && this.last.keptFor === beat)))
      return this.last.pins;
    const [known, began] = [new Map<string, Checking>(), performance.now()];
    const checked = pinsOf(now.source).map((pin) => {
      const text = JSON.stringify({ ...restored(now, pin), view: { words: now.source.view?.words } });
      const key = text + JSON.stringify(now.description.lists);
      const found = this.known.get(key) ?? tryToCheck(text, now);
      known.set(key, found);
      const path = (present: string) => pathIn(found.scenario?.description.lists, now.description.lists, present);
      return { ...found, path, name: typeof pin.name === "string" ? pin.name.trim() : "" };
    });
    const names = namesOf(checked, now);
    const pins = checked.map((pin, index) => ({ ...pin, letter: "ABCD".charAt(index), name: names[index] ?? "" }));
    const keptFor = performance.now() - began > SLOW_MS ? beat : undefined;
    [this.known, this.last] = [known, { now, pins, keptFor }];
    return pins;
  }
}

function tryToCheck(text: string, now: Checked): Checking {
  try {
    return { scenario: check(followed(text, now.description)) };
  } catch (thrown) {
    return { refusal: toRefusal(thrown) };
  }
}
