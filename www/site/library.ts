// The user's saved scenarios, in browser storage.
//
// Each has a key of its own, and a save only ever replaces the very entry that this tab last wrote or opened.
// So tabs need no lock, and cannot lose each other's work.

import type { Checked } from "../state/scenario.js";

const PREFIX = "sojourn:scenario:";

export interface Entry {
  key: string;
  /** The stored text, by which a later change from another tab is noticed. */
  stored: string;
  title: string;
  notation: string;
  savedAt: string;
  /** The scenario's JSON. For an entry that cannot be read, all that was stored, so that it can be mended. */
  text: string;
}

function entryOf(key: string, stored: string): Entry {
  try {
    const { savedAt, notation, scenario } = JSON.parse(stored);
    return {
      key,
      stored,
      title: String(scenario.title ?? ""),
      notation: String(notation ?? ""),
      savedAt: String(savedAt),
      text: JSON.stringify(scenario),
    };
  } catch {
    return { key, stored, title: "A damaged entry", notation: "", savedAt: "", text: stored };
  }
}

/** Every method throws where storage is forbidden, and `save` where it is full. */
export class Library {
  private current: Entry | undefined;

  /** The newest first. */
  entries(): Entry[] {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    return keys
      .map((key) => entryOf(key, localStorage.getItem(key) ?? ""))
      .sort((a, b) => b.savedAt.localeCompare(a.savedAt));
  }

  noteOpened(entry: Entry | undefined): void {
    this.current = entry;
  }

  save({ source, description }: Checked): void {
    const { current } = this;
    const isOurs = current?.title === description.title && localStorage.getItem(current.key) === current.stored;
    const key = isOurs
      ? current.key
      : PREFIX + [...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36)).join("");
    const stored = JSON.stringify({
      version: 1,
      savedAt: new Date().toISOString(),
      notation: description.notation,
      scenario: source,
    });
    localStorage.setItem(key, stored);
    this.current = entryOf(key, stored);
  }

  remove({ key }: Entry): void {
    localStorage.removeItem(key);
  }

  restore({ key, stored }: Entry): void {
    localStorage.setItem(key, stored);
  }
}

export function whyNotKept(fault: unknown): string {
  const isFull = fault instanceof DOMException && fault.name === "QuotaExceededError";
  return isFull ? "this browser's storage is full" : "this browser allows the page no storage";
}
