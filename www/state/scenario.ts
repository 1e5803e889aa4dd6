// A scenario as the page holds it: checked by the core, and never changed in place.

import { Document } from "../../build/wasm/sojourn.js";
import type { Control, Description, Edit } from "../protocol.js";

const VIEW_VERSION = 1;

/** The keys of `view` that the page itself reads. Links are edited by hand, so none is trusted to have its type. */
export interface View {
  version?: unknown;
  words?: unknown;
  show?: unknown;
  sliders?: unknown;
  predict?: unknown;
  curve?: unknown;
  log?: unknown;
  labels?: unknown;
  diagram?: unknown;
  places?: unknown;
  zoom?: unknown;
  /** A schedule's plotted metric, and its chosen interval. */
  timeline?: unknown;
  interval?: unknown;
  /** Whether only that interval's day is shown, and the goal that a plan leaves for each interval. */
  daily?: unknown;
  bounds?: unknown;
  /** The first and the last trunks of Erlang's table. */
  erlang?: unknown;
  goal?: unknown;
  pins?: unknown;
  present?: unknown;
  ranges?: unknown;
  [other: string]: unknown;
}

/** A scenario as JSON. */
export interface Source {
  view?: View;
  [field: string]: unknown;
}

/** A scenario that the core has accepted. */
export interface Checked {
  source: Source;
  text: string;
  /** The text without what changes no metric, so that equal questions are equal strings. */
  essence: string;
  description: Description;
}

export function withDocument<T>(text: string, use: (document: Document) => T): T {
  const document = new Document(text);
  try {
    return use(document);
  } finally {
    document.free();
  }
}

/** Throws the core's refusal. */
export function check(written: string): Checked {
  const description = JSON.parse(withDocument(written, (document) => document.describe()));
  const source: Source = JSON.parse(written.replace(/^\uFEFF+/, ""));
  return { source, text: JSON.stringify(source), essence: essence(source), description };
}

export function controlsOf({ description }: Checked): Control[] {
  return description.groups.flatMap((group) => group.controls);
}

export function essence(source: Source, view: View = {}): string {
  return JSON.stringify({
    ...source,
    title: undefined,
    description: undefined,
    view: { words: source.view?.words, ...view },
  });
}

/** A scenario after a change, and sentences on what else has changed with it. */
export type Changed = Checked & { notes?: string[] };

export function applied(text: string, edit: Edit): { scenario: Source; notes: string[] } {
  return JSON.parse(withDocument(text, (document) => document.edit(JSON.stringify(edit))));
}

export function edited({ text }: Checked, edit: Edit, view: View = {}): Changed {
  const { scenario, notes } = applied(text, edit);
  return { ...withView(scenario, view), notes };
}

export function withView(source: Source, change: View): Checked {
  const view = { ...source.view, ...change };
  return check(
    JSON.stringify({ ...source, view: Object.keys(view).length ? { version: VIEW_VERSION, ...view } : undefined }),
  );
}

/** A copy with nothing at a dotted path. */
export function without(value: unknown, path: string): unknown {
  if (typeof value !== "object" || value === null) return value;
  const [step = "", ...rest] = path.split(".");
  return { ...value, [step]: rest.length ? without((value as Source)[step], rest.join(".")) : undefined };
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A list, or words between spaces. */
export function wordsIn(value: unknown): string[] | undefined {
  if (Array.isArray(value)) return value.map(String);
  return typeof value === "string" ? value.split(/\s+/).filter(Boolean) : undefined;
}

/** JSON for people: what fits on one line stays on it. */
export function readable(value: unknown, indent = ""): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  const isList = Array.isArray(value);
  const parts = Object.entries(value).map(
    ([key, part]) => (isList ? "" : `${JSON.stringify(key)}: `) + readable(part, inner),
  );
  const line = isList ? `[${parts.join(", ")}]` : parts.length ? `{ ${parts.join(", ")} }` : "{}";
  if (indent && line.length < 64 && !line.includes("\n")) return line;
  return `${isList ? "[" : "{"}\n${inner}${parts.join(`,\n${inner}`)}\n${indent}${isList ? "]" : "}"}`;
}
