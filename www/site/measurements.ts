// Measured values stay out of addresses, which go into the history, to synced devices and into copied links.
//
// Each list is kept in browser storage under a key of its own, and never changed, so a bookmark opens as it was.

import { isObject } from "../state/scenario.js";

/** A shorter list was typed, and no file gives one. */
const FEWEST = 10;
const STORE = "lists";
const LISTS = ["gaps", "times", "samples"];

/** A distribution as a scenario writes it. */
type Law = Record<string, unknown>;

/** The key of each list that is known to be kept, by its JSON. */
const keys = new Map<string, string>();

/** The scenario with each trace and each empirical distribution as `change` makes it. */
function changed(text: string, change: (law: Law, field: string) => Law): string {
  if (!/"(trace|empirical)"/.test(text)) return text;
  const visit = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(visit);
    if (!isObject(value)) return value;
    const field = ["trace", "empirical"].includes(String(value.dist)) && LISTS.find((name) => name in value);
    return field
      ? change(value, field)
      : Object.fromEntries(Object.entries(value).map(([key, own]) => [key, visit(own)]));
  };
  return JSON.stringify(visit(JSON.parse(text)));
}

function withLists(text: string, change: (list: unknown[], law: Law, field: string) => Law): string {
  return changed(text, (law, field) => {
    const list = law[field];
    return Array.isArray(list) && list.length >= FEWEST ? change(list, law, field) : law;
  });
}

export function countMeasured(text: string): number {
  let count = 0;
  withLists(text, (list, law) => {
    count += list.length;
    return law;
  });
  return count;
}

function inStore<T>(mode: IDBTransactionMode, act: (store: IDBObjectStore) => IDBRequest<T>): Promise<T> {
  return new Promise((done, fail) => {
    const opening = indexedDB.open("sojourn-measurements");
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    opening.onerror = () => fail(opening.error);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction(STORE, mode);
      const request = act(transaction.objectStore(STORE));
      transaction.oncomplete = () => done(request.result);
      transaction.onabort = () => fail(transaction.error);
      opening.result.close();
    };
  });
}

/** The scenario with a key in place of each list. It throws where storage is forbidden or full. */
export async function stowed(text: string): Promise<string> {
  const fresh = new Map<string, string>();
  const short = withLists(text, (list, law, field) => {
    const json = JSON.stringify(list);
    if (!keys.has(json) && !fresh.has(json)) fresh.set(json, crypto.getRandomValues(new Uint32Array(3)).join("-"));
    return { ...law, [field]: { kept: keys.get(json) ?? fresh.get(json) } };
  });
  for (const [json, key] of fresh) {
    await inStore("readwrite", (store) => store.put(json, key));
    keys.set(json, key);
  }
  return short;
}

/** The reverse. It throws an Error whose message is for the user. */
export async function restored(text: string): Promise<string> {
  const lists = new Map<string, string>();
  for (const [, key = ""] of text.matchAll(/"(?:gaps|times|samples)":\{"kept":"([\d-]+)"\}/g)) {
    const json: unknown = await inStore("readonly", (store) => store.get(key)).catch(() => undefined);
    if (typeof json !== "string")
      throw new Error(
        "This address needs measured values that this browser does not have. Ask its sender for a link from Share.",
      );
    lists.set(key, json);
    keys.set(json, key);
  }
  if (lists.size === 0) return text;
  return changed(text, (law, field) => {
    const json = lists.get(String(Object(law[field]).kept));
    return json ? { ...law, [field]: JSON.parse(json) } : law;
  });
}

export function countKept(): Promise<number> {
  return inStore("readonly", (store) => store.count());
}

/** All but those of this scenario. */
export async function forgetOthers(text: string): Promise<void> {
  const own = await stowed(text);
  for (const key of await inStore("readonly", (store) => store.getAllKeys()))
    if (!own.includes(`"${key}"`)) await inStore("readwrite", (store) => store.delete(key));
  for (const [json, key] of keys) if (!own.includes(`"${key}"`)) keys.delete(json);
}

/** The scenario with a gamma distribution of the same mean and variance for each list, if all are plain numbers in one unit. */
export function summarized(text: string): string | undefined {
  let isPlain = true;
  const short = withLists(text, (list, { mean: given, rate }) => {
    const parts = list.map((entry) => String(entry).match(/^([\d.]+(?:e[-+]?\d+)?)(\s*\p{L}*)$/u));
    const [values, unit] = [parts.map((part) => Number(part?.[1])), parts[0]?.[2] ?? ""];
    isPlain &&= parts.every((part) => part?.[2] === unit);
    const average = (figure: (value: number) => number) =>
      values.reduce((sum, value) => sum + figure(value), 0) / values.length;
    const mean = average((value) => value);
    const [size, shape] = [mean, mean ** 2 / average((value) => (value - mean) ** 2)].map((own) =>
      Number(own.toPrecision(4)),
    );
    const scale = rate === undefined ? { mean: given ?? (unit ? `${size}${unit}` : size) } : { rate };
    return Number(shape) < 1e5 ? { dist: "gamma", shape, ...scale } : { dist: "deterministic", ...scale };
  });
  const source = JSON.parse(short);
  const description =
    "Gamma distributions with the same mean and variance stand in for measured values that were not shared.";
  return isPlain ? JSON.stringify({ ...source, description }) : undefined;
}
