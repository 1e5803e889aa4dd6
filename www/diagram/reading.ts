// A diagram in words and tables.

import { html } from "lit";
import { written } from "../chart/numbers.js";
import type { Data } from "../chart/rows.js";
import type { ShownView } from "../protocol.js";
import { edgesOf, foldName } from "./parts.js";
import { isNetwork } from "./placing.js";

/** What is known of the state or fold that is pointed at. */
export function reading(views: ShownView[], id: string | undefined): unknown {
  const node = views.flatMap((view) => view.nodes).find((place) => place.id === id);
  const fold = views.flatMap((view) => view.folds).find((place) => place.id === id);
  const whole = views[0]?.values === "probabilities" ? "steps" : "time";
  const share = (text: string | undefined) => (text ? `: ${text} of the ${whole}.` : ".");
  const balance = node?.balance && html` Flow out equals flow in: <span class="formula">${node.balance}</span>`;
  if (node) return html`<b>State ${node.label}</b>${share(node.text)}${balance}`;
  if (fold) return html`<b>States ${foldName(fold)}</b>${share(fold.text)}`;
  const hasBalance = views[0]?.nodes.some((place) => place.balance);
  return `Point at a state for its share of ${whole}${hasBalance ? " and its balance equation" : ""}.`;
}

export function dataOf(view: ShownView): Data {
  if (isNetwork(view)) {
    const name = (id: string) => view.nodes.find((node) => node.id === id)?.label ?? id;
    return [
      ["From", "To", "Rate (per second, or per unit of time)"],
      ...view.edges.map(({ from, to, value }) => [name(from), name(to), value]),
    ];
  }
  const place = (id: string) => [...view.nodes, ...view.folds].find((found) => found.id === id);
  const rows = edgesOf(view).map(({ from, to, label, value }) => [
    from,
    place(from)?.probability ?? "",
    to,
    label.text,
    value,
  ]);
  const [share, value] =
    view.values === "probabilities"
      ? ["Its share of steps", "Probability"]
      : ["Its share of time", "Rate (per second, or per unit of time)"];
  return [["From", share, "To", "Symbol", value], ...rows];
}

export function rowsOf(view: ShownView): string[][] {
  const places = [...view.nodes, ...view.folds.map((fold) => ({ ...fold, label: foldName(fold) }))].sort(
    (a, b) => a.at[0] - b.at[0],
  );
  const nameOf = (id: string) => places.find((place) => place.id === id)?.label;
  const leaving = (id: string) =>
    edgesOf(view)
      .filter((edge) => edge.from === id)
      .map(
        (edge) =>
          `to ${nameOf(edge.to)} ${isNetwork(view) ? `(${edge.label.text})` : `at ${edge.label.text} (${edge.text})`}`,
      );
  return [
    isNetwork(view)
      ? ["Station", "Busy", "Routes"]
      : ["State", view.values === "probabilities" ? "Share of steps" : "Share of time", "Transitions"],
    ...places.map((place) => [place.label, place.text ?? "", leaving(place.id).join("; ")]),
  ];
}

/** The blocks of a level that repeats. */
export function matrices({ matrices: blocks = [] }: ShownView): unknown {
  const row = (entries: number[]) =>
    html`<tr>${entries.map((entry) => html`<td>${entry ? written(entry, 3) : "·"}</td>`)}</tr>`;
  return html`<div class="matrices" tabindex="0" role="group" aria-label="Blocks of the repeating level">
    ${blocks.map(({ name, rows }) => html`<table><caption>${name}</caption>${rows.map(row)}</table>`)}
  </div>`;
}
