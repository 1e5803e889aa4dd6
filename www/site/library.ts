// The user's saved scenarios, in browser storage.
//
// Each has a key of its own. A save replaces an entry only when asked to, and keeps what it replaces within that entry.

import { type Checked, controlsOf, isObject, type Source } from "../state/scenario.js";

const PREFIX = "sojourn:scenario:";
const LIST = "saved scenarios";
const MOST_VERSIONS = 20;

/** One save, as it is stored. */
export interface Version {
  savedAt: string;
  notation: string;
  /** Its first few numbers, which tell it from other saves of the same model. */
  summary?: string;
  scenario: Source;
}

/** A scenario as browser storage holds it. */
interface Stored extends Version {
  version: 1;
  name?: string;
  /** The versions that it has replaced, the newest first. */
  earlier?: Version[];
}

/** A saved scenario as it is listed. */
export interface Entry {
  key: string;
  name: string;
  stored: string;
  /** The newest first. There are none if the entry cannot be read. */
  versions: Version[];
}

function isVersion(value: unknown): value is Version {
  return isObject(value) && isObject(value.scenario);
}

function entryOf(key: string, stored: string): Entry {
  try {
    const { name, earlier, ...newest }: Stored = JSON.parse(stored);
    const versions = [newest, ...(Array.isArray(earlier) ? earlier : [])].filter(isVersion);
    return { key, stored, name: String(name ?? newest.scenario.title ?? "") || "Untitled", versions };
  } catch {
    return { key, stored, name: "A damaged entry", versions: [] };
  }
}

function freshKey(): string {
  return PREFIX + [...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36)).join("");
}

/** Every method throws where storage is forbidden, and those that write where it is full. */
export class Library {
  /** For each scenario that this tab has opened, the key of the entry that it came from or was last saved as. */
  private readonly keys = new Map<number, string>();

  /** The newest first. */
  entries(): Entry[] {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    const dateOf = ({ versions }: Entry) => String(versions[0]?.savedAt ?? "");
    return keys
      .map((key) => entryOf(key, localStorage.getItem(key) ?? ""))
      .sort((a, b) => dateOf(b).localeCompare(dateOf(a)));
  }

  /** The entry that Save would replace. */
  entryFor(opening: number): Entry | undefined {
    return this.entries().find(({ key, versions }) => key === this.keys.get(opening) && versions.length > 0);
  }

  noteOpened(opening: number, { key }: Entry): void {
    this.keys.set(opening, key);
  }

  /** The name, with a number after it if another entry has it. */
  freeName(wanted: string): string {
    const [taken, stem] = [new Set(this.entries().map(({ name }) => name)), wanted.replace(/ \(\d+\)$/, "")];
    let name = wanted;
    for (let number = 2; taken.has(name); number++) name = `${stem} (${number})`;
    return name;
  }

  /** Without an entry to replace, it makes a new one. */
  save(scenario: Checked, opening: number, name: string, replaced?: Entry): void {
    const numbers = controlsOf(scenario).filter(({ slider, value }) => slider && value !== "infinite");
    const stored: Stored = {
      version: 1,
      name,
      savedAt: new Date().toISOString(),
      notation: scenario.description.notation,
      summary: numbers
        .slice(0, 3)
        .map(({ phrase }) => phrase)
        .join(", "),
      scenario: scenario.source,
      earlier: replaced?.versions.slice(0, MOST_VERSIONS),
    };
    const key = replaced?.key ?? freshKey();
    localStorage.setItem(key, JSON.stringify(stored));
    this.keys.set(opening, key);
  }

  remove({ key }: Entry): void {
    localStorage.removeItem(key);
  }

  restore({ key, stored }: Entry): void {
    localStorage.setItem(key, stored);
  }

  exported(): string {
    const readable = ({ stored, versions }: Entry) => (versions.length ? JSON.parse(stored) : stored);
    return JSON.stringify({ sojourn: LIST, version: 1, entries: this.entries().map(readable) }, null, 1);
  }

  /** Adds the entries of an exported list that are not here yet. It replaces none, and gives how many it added. */
  import(entries: unknown[]): number {
    const known = new Set(this.entries().map(({ stored }) => stored));
    const texts = new Set(entries.map((entry) => (typeof entry === "string" ? entry : JSON.stringify(entry))));
    const added = [...texts].filter((text) => !known.has(text));
    for (const text of added) localStorage.setItem(freshKey(), text);
    return added.length;
  }
}

/** The entries of an exported list, if the text is one. */
export function listIn(text: string): unknown[] | undefined {
  try {
    const { sojourn, entries } = JSON.parse(text);
    return sojourn === LIST && Array.isArray(entries) ? entries : undefined;
  } catch {
    return undefined;
  }
}

export function whyNotKept(fault: unknown): string {
  const isFull = fault instanceof DOMException && fault.name === "QuotaExceededError";
  return isFull ? "this browser's storage is full" : "this browser allows the page no storage";
}
