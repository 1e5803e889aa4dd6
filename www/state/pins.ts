// Pinned what-ifs. A pin keeps a model and its parameters, and is put the present questions, so figures always compare.

import { TOO_EARLY, toRefusal } from "../compute/outcome.js";
import type { Refusal } from "../protocol.js";
import { type Checked, check, controlsOf, isObject, type Source, withView } from "./scenario.js";
import type { Workbench } from "./workbench.js";

const MOST_PINS = 4;
/** Pins that take longer to check follow a drag by the beat, and not by the frame. */
const SLOW_MS = 4;

/** As `view.pins` holds it. */
export interface Pin {
  name?: unknown;
  model?: unknown;
  parameters?: unknown;
  /** In place of a model: the pin is whatever the present model would be with exponential laws. */
  memoryless?: unknown;
  /** In place of a model: the pin is the present model with these fields. Null removes one. */
  with?: unknown;
}

export interface Pinned {
  /** A to D, for where there is no room for a name. */
  letter: string;
  /** The user's name for it, or else how it differs from the present scenario. */
  name: string;
  /** Missing if the pin does not go with the present questions. */
  scenario?: Checked;
  refusal?: Refusal;
}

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

export function restoredText(now: Checked, pin: Pin): string {
  return withView(restored(now, pin), {}).text;
}

/** Checks each pin once for as long as neither it nor the questions change. */
export class PinBoard {
  private known = new Map<string, Checking>();
  private last: { now: Checked; pins: Pinned[]; keptFor?: number } | undefined;

  read(now: Checked, beat: number | undefined): Pinned[] {
    if (this.last && (this.last.now === now || (beat !== undefined && this.last.keptFor === beat)))
      return this.last.pins;
    const [known, began] = [new Map<string, Checking>(), performance.now()];
    const pins = pinsOf(now.source).map((pin, index) => {
      const text = JSON.stringify({ ...restored(now, pin), view: { words: now.source.view?.words } });
      const found = this.known.get(text) ?? tryToCheck(text);
      known.set(text, found);
      const given = typeof pin.name === "string" ? pin.name.trim() : "";
      const name = given || (found.scenario ? difference(found.scenario, now) || "as now" : "unusable");
      return { ...found, letter: "ABCD".charAt(index), name };
    });
    const keptFor = performance.now() - began > SLOW_MS ? beat : undefined;
    if (pins.every(({ refusal }) => refusal?.code !== TOO_EARLY))
      [this.known, this.last] = [known, { now, pins, keptFor }];
    return pins;
  }
}

function tryToCheck(text: string): Checking {
  try {
    return { scenario: check(text) };
  } catch (thrown) {
    return { refusal: toRefusal(thrown) };
  }
}

function difference(pin: Checked, now: Checked): string {
  const present = new Map(controlsOf(now).map((control) => [control.path, control.value]));
  const differing = controlsOf(pin).filter(({ path, value, slider }) => slider && present.get(path) !== value);
  const phrases =
    differing
      .slice(0, 2)
      .map((control) => control.phrase)
      .join(", ") + (differing.length > 2 ? ", …" : "");
  return phrases || (pin.description.notation === now.description.notation ? "" : pin.description.notation);
}
