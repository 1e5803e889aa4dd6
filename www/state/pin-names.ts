// A pin that the user has not named is called by how it differs from the present scenario, and from the other pins.

import type { Group } from "../protocol.js";
import type { Pinned } from "./pins.js";
import { type Checked, controlsOf } from "./scenario.js";

/** A pin that has no letter yet. */
type Unnamed = Omit<Pinned, "letter">;

const USUAL_PHRASES = 2;

function choiceOf({ menu }: Group): string {
  return menu?.options.find(({ value }) => value === menu.value)?.label ?? "";
}

/** The most telling first: a choice, a part that one of them lacks, and then the numbers. */
function differences(pin: Checked, path: Unnamed["path"], now: Checked): string[] {
  const [theirs, ours] = [pin, now].map(({ description }) => description.groups) as [Group[], Group[]];
  const notation = pin.description.notation === now.description.notation ? [] : [pin.description.notation];
  const kindOf = ({ source }: Checked) => (source.model as { kind?: unknown }).kind;
  if (kindOf(pin) !== kindOf(now)) return notation;
  const menus = new Map(ours.flatMap(({ menu }) => (menu ? [[path(menu.path), menu.value]] : [])));
  const choices = theirs.filter(({ menu }) => menu && menus.has(menu.path) && menus.get(menu.path) !== menu.value);
  const isPart = ({ removal, controls }: Group) => removal !== null && controls.length > 0;
  const own = new Set(controlsOf(pin).map((control) => control.path));
  const isMissing = (group: Group) => isPart(group) && group.controls.every((control) => !own.has(path(control.path)));
  const lacking = ours.filter(isMissing).map(({ title }) => `without “${title.toLowerCase()}”`);
  const flows = now.description.lists.classes.filter((name) => !pin.description.lists.classes.includes(name));
  const present = new Map(controlsOf(now).map((control) => [path(control.path), control.value]));
  const differing = controlsOf(pin).filter(({ path, value, slider }) => slider && present.get(path) !== value);
  // A number that only comes with a choice says less than the choice does.
  const [shared, extra] = [true, false].map((isShared) =>
    differing.filter(({ path }) => present.has(path) === isShared).map(({ phrase }) => phrase),
  ) as [string[], string[]];
  const all = [
    ...choices.map(choiceOf),
    ...lacking,
    ...flows.map((name) => `without ${name}`),
    ...(choices.length ? [...shared, ...extra] : [...extra, ...shared]),
  ];
  return all.length ? all : notation;
}

export function namesOf(pins: Unnamed[], now: Checked): string[] {
  const all = pins.map(({ name, scenario, path }) => (name || !scenario ? [] : differences(scenario, path, now)));
  return pins.map(({ name, scenario }, index) => {
    const own = all[index] ?? [];
    const shown = own.slice(0, USUAL_PHRASES);
    for (const other of all.filter((other) => shown.every((phrase) => other.includes(phrase))))
      shown.push(...own.filter((phrase) => !other.includes(phrase) && !shown.includes(phrase)).slice(0, 1));
    return name || (scenario ? shown.join(", ") + (shown.length < own.length ? ", …" : "") || "as now" : "unusable");
  });
}
