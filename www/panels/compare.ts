// The present scenario beside its pins.

import { html, nothing, type TemplateResult } from "lit";
import { numberOf, titleOf, written } from "../chart/numbers.js";
import { type Data, scaled } from "../chart/rows.js";
import { copyTable } from "../export/clipboard.js";
import { csv, download, fileName } from "../export/files.js";
import type { Answer, ShownFigure } from "../protocol.js";
import { flowPaths } from "../state/flows.js";
import { pinsOf, removePin, restoredText } from "../state/pins.js";
import { type Checked, controlsOf } from "../state/scenario.js";
import type { Workbench } from "../state/workbench.js";
import { box, said } from "../widgets/box.js";
import { card } from "../widgets/card.js";

/** Each pin's metric at a path, once it is known for that very pin. */
export function pinnedFigures(bench: Workbench, path: string): (ShownFigure | undefined)[] {
  return bench.pins.map((pin, index) => {
    const { value, answered, refusal } = bench.query<Answer>(`answer-${index}`);
    // While a question's slider moves, the answer is a frame behind and still this pin's.
    const isOwn = pin.scenario && !refusal && (bench.held || answered?.scenario === pin.scenario.essence);
    return isOwn ? value?.figures.find((figure) => figure.path === pin.path(path)) : undefined;
  });
}

/** How far `to` lies from `from`, such as `+9.3 pts`. */
export function difference(from: ShownFigure, to: ShownFigure): string {
  const change = numberOf(to.value) - numberOf(from.value);
  if (!Number.isFinite(change) || from.regimes || to.regimes) return "";
  if (Math.abs(change) <= 1e-12 * Math.abs(numberOf(to.value))) return "same";
  const { symbol, scale } = (Math.abs(numberOf(from.value)) > Math.abs(numberOf(to.value)) ? from : to).unit;
  const unit = symbol === "%" ? " pts" : symbol.replace(/^\p{L}/u, " $&");
  return `${change > 0 ? "+" : ""}${written(change * scale, 2)}${unit}`;
}

/** The inputs in which the scenarios differ: a name, and each one's value. */
function inputRows(bench: Workbench): string[][] {
  const scenarios = [bench.store.scenario, ...bench.pins.map((pin) => pin.scenario)];
  const settings = (scenario: Checked | undefined): [string, string][] =>
    scenario
      ? [
          ["Model", scenario.description.notation],
          ...scenario.description.groups.flatMap(({ menu }) =>
            menu
              ? [[menu.label, menu.options.find(({ value }) => value === menu.value)?.label ?? ""] as [string, string]]
              : [],
          ),
          ...controlsOf(scenario).map(({ name, text, result }): [string, string] => [
            name.replace(/^./, (first) => first.toUpperCase()),
            result ?? text,
          ]),
        ]
      : [];
  const columns = scenarios.map((scenario) => new Map(settings(scenario)));
  const rows = [...new Set(columns.flatMap((column) => [...column.keys()]))].map((name) => [
    name,
    ...columns.map((column) => column.get(name) ?? "–"),
  ]);
  return rows.filter(([name, ...cells]) => name === "Model" || new Set(cells).size > 1);
}

/** A value with how it is known, as in `≈ 14.6 s` or `48.1 s ± 0.9 s`. */
export function marked(figure: ShownFigure | undefined): string {
  if (!figure) return "–";
  return [figure.accuracy === "approximate" && "≈", figure.text, figure.margin].filter(Boolean).join(" ");
}

/** A scenario whose metrics are not all exact gets two more columns, which say how each one is known. */
function dataOf(bench: Workbench, figures: ShownFigure[], digits: number): Data {
  const answers = [bench.answer.value, ...bench.pins.map((_, index) => bench.query<Answer>(`answer-${index}`).value)];
  const widened = (cells: Data[number], more: (column: number) => Data[number] = () => ["", ""]) =>
    cells.flatMap((cell, column) => [
      cell,
      ...((answers[column]?.accuracy ?? "exact") === "exact" ? [] : more(column)),
    ]);
  const known = (column: number, accuracy = "") =>
    answers[column]?.provisional && accuracy === "simulated" ? "provisional" : accuracy;
  const row = (figure: ShownFigure) => {
    const all = [figure, ...pinnedFigures(bench, figure.path)];
    const number = (value: ShownFigure["halfWidth"] | undefined, kept: number) => {
      const cell = scaled(figure.unit, value ?? undefined);
      return typeof cell === "number" ? Number(cell.toPrecision(kept)) : cell;
    };
    const beside = (column: number) => [
      number(all[column]?.halfWidth, Math.max(2, digits - 2)),
      known(column, all[column]?.accuracy),
    ];
    const values = all.map((shown) => number(shown?.value, digits));
    return [titleOf({ label: figure.label, unit: figure.unit.symbol }), ...widened(values, beside)];
  };
  const names = ["Now", ...bench.pins.map(({ letter, name }) => `${letter}: ${name}`)];
  return [
    [bench.description.title, ...widened(names, () => ["Confidence interval (±)", "Accuracy"])],
    ...inputRows(bench).map(([name = "", ...cells]) => [name, ...widened(cells)]),
    ...figures.map(row),
    ["How it is known", ...widened(answers.map((answer, column) => known(column, answer?.accuracy)))],
  ];
}

export function comparePanel(bench: Workbench): TemplateResult | typeof nothing {
  if (bench.pins.length === 0) return nothing;
  const byFlow = flowPaths(bench.description);
  const figures = bench.answer.value?.figures.filter((figure) => figure.headline || byFlow.includes(figure.path)) ?? [];
  const copy = async () => {
    const isCopied = await copyTable(dataOf(bench, figures, 4));
    bench.toggle("copied", isCopied);
    setTimeout(() => bench.toggle("copied", false), 2000);
    if (!isCopied) bench.tell("This browser does not let the page copy. Save the table as CSV.");
  };
  const save = () => download(fileName(bench.description.title, "comparison", "csv"), csv(dataOf(bench, figures, 12)));
  const tools = html`<button type="button" class="toggle" aria-live="polite" @click=${copy}>${bench.opened.has("copied") ? "copied" : "copy table"}</button>
    <button type="button" class="toggle" @click=${save}>save as CSV</button>`;
  const cell = (shown: ShownFigure | undefined, now?: ShownFigure) =>
    html`<td>${marked(shown)} ${shown && now ? html`<small>${difference(now, shown)}</small>` : nothing}</td>`;
  const body = html`<div class="table" tabindex="0" role="group" aria-label="Side by side"><table>
      <thead><tr><td></td><th scope="col">Now</th>${bench.pins.map((_, index) => heading(bench, index))}</tr></thead>
      <tbody>
        ${inputRows(bench).map(([name, ...cells]) => html`<tr class="input"><th scope="row">${name}</th>${cells.map((text) => html`<td>${text}</td>`)}</tr>`)}
        ${figures.map((figure) => html`<tr><th scope="row">${figure.label}</th>${cell(figure)}${pinnedFigures(bench, figure.path).map((shown) => cell(shown, figure))}</tr>`)}
      </tbody>
    </table></div>
    ${bench.pins.map(({ name, refusal }) => (refusal ? html`<p class="fault">${name} does not go with the present questions. ${said(refusal)}</p>` : nothing))}`;
  return card(bench, { panel: "compare", name: "compare", title: "Side by side", tools, body });
}

function heading(bench: Workbench, index: number): TemplateResult {
  const { store } = bench;
  const [pins, name, key] = [pinsOf(store.scenario.source), bench.pins[index]?.name ?? "", `pin-${index}`];
  const letter = html`<b>${bench.pins[index]?.letter}</b>`;
  if (!bench.canChangePins) return html`<th scope="col">${letter} ${name}</th>`;
  const rename = (typed: string, continues: boolean) => {
    const renamed = pins.with(index, { ...pins[index], name: typed });
    store.edit({ type: "put", puts: [["view.pins", renamed]] }, { key, typed, continues });
  };
  return html`<th scope="col"><div class="pin">${letter}
    ${box(store, { key, label: `Name of pin ${index + 1}`, text: name, className: "word", hint: "Type a name.", take: rename })}
    <button type="button" class="toggle" aria-label="Go back to ${name}" ?hidden=${!bench.pins[index]?.scenario}
      @click=${() => store.open(restoredText(store.scenario, pins[index] ?? {}))}>go back</button>
    <button type="button" class="remove" aria-label="Unpin ${name}" title="Unpin" @click=${() => removePin(bench, index)}>×</button>
  </div></th>`;
}
