// Ranks the examples for a query, by their models' names, their titles and each trade's keywords.

import MiniSearch from "minisearch";
import type { Example } from "../../state/examples.js";
import keywords from "./keywords.json" with { type: "json" };

/** An example and its id. */
export type Entry = [id: string, example: Example];

const FILLERS = new Set(
  "a an and are can do does for how i in is many much my need of on or should the to what when which why with model example".split(
    " ",
  ),
);
/** What scores less than this share of the best is noise. */
const LEAST_SCORE = 0.08;

function stem(word: string): string {
  const american = word
    .replace(/tre(s?)$/, "ter$1")
    .replace(/is(ation|ed|ing)$/, "iz$1")
    .replace("queuing", "queueing");
  return american.length > 4
    ? american
        .replace(/ies$/, "y")
        .replace(/(ing|ed|(?<![su])s)$/, "")
        .replace(/e$/, "")
    : american.replace(/(?<=^[a-z]{2}[^s])s$/, "");
}

/** `M/M/3/10` and `mm3` are also `m/m/c/k` and `m/m/c`. */
function kendall(word: string): string[] {
  const parts = word.includes("/")
    ? word.split("/")
    : word
        .match(/^([mg])([mgd])(\d+|c)([kc]?)$/)
        ?.slice(1)
        .filter(Boolean);
  if (!parts) return [];
  const [arrivals = "", service = "", servers = "", capacity, ...rest] = parts;
  const count = /^(inf|∞)/.test(servers) ? "∞" : /^([2-9]|\d\d+|[cskmn])$/.test(servers) ? "c" : servers;
  const places = capacity === servers ? count : capacity && "k";
  const population = rest.length ? ["n"] : [];
  const room = capacity === undefined ? [] : [rest.length ? "" : places];
  return [[arrivals.replace("gi", "g"), service, count, ...room, ...population].join("/").replace(/\/$/, "")];
}

/** The words and each pair of neighbours, so that a phrase counts for more than its words. */
function tokenize(text: string): string[] {
  const plain = text
    .normalize("NFD")
    .replace(/\p{M}|['’]s?/gu, "")
    .toLowerCase();
  const words = (plain.match(/[\p{L}\d∞]+(?:[/+.&[\]]+[\p{L}\d∞]+)*/gu) ?? []).map(
    (word) => kendall(word)[0] ?? stem(word),
  );
  // The A of Erlang A is no filler.
  const telling = words.filter((word, place) => !FILLERS.has(word) || words[place - 1] === "erlang");
  return [...telling, ...telling.slice(1).map((word, place) => `${telling[place]} ${word}`)];
}

/** A function from a query to the entries that fit it, the best first. The `favourites` win close contests. */
export function searchIn(entries: Entry[], favourites: string[]): (query: string) => Entry[] {
  const index = new MiniSearch({ fields: ["name", "title", "keywords", "topic", "description"], tokenize });
  const terms: Record<string, string | undefined> = keywords;
  index.addAll(
    entries.map(([key, { title, description, view }], id) => ({
      id,
      title,
      description,
      ...view.gallery,
      keywords: terms[key],
    })),
  );
  const isKnown = (term: string) => index.search(term, { tokenize: (whole) => [whole] }).length > 0;
  const isLoose = (term: string) => term.length > 1 && !term.includes(" ") && !isKnown(term);
  return (query) => {
    const found = index.search(query, {
      boost: { name: 2.5, keywords: 2, title: 1.2, topic: 0.6, description: 0.6 },
      // A long list of keywords says no less about each.
      bm25: { k: 1.2, b: 0.15, d: 0.5 },
      boostDocument: (id) => (favourites.includes(entries[id]?.[0] ?? "") ? 1.4 : 1),
      prefix: isLoose,
      fuzzy: (term) => term.length > 5 && isLoose(term) && 0.25,
    });
    return found
      .filter(({ score }) => score >= LEAST_SCORE * (found[0]?.score ?? 0))
      .flatMap(({ id }) => entries.slice(id, id + 1));
  };
}
