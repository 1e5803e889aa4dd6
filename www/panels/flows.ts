// Each flow's metrics, and the offer to see them under another discipline.

import { html, nothing, type TemplateResult } from "lit";
import type { ShownFigure } from "../protocol.js";
import { colourOf } from "../state/flows.js";
import { addPin } from "../state/pins.js";
import type { Workbench } from "../state/workbench.js";
import { menu } from "../widgets/menu.js";
import { marked, pinnedFigures } from "./compare.js";

export function flowTable(bench: Workbench): TemplateResult | typeof nothing {
  const { description } = bench;
  const [flows, figures] = [description.flows, bench.answer.value?.figures];
  if (!flows || !figures) return nothing;
  const byPath = new Map(figures.map((figure) => [figure.path, figure]));
  return html`<div class="flows table" tabindex="0" role="group" aria-label="Each ${bench.description.words.class}">
    <table>
      <thead><tr><th scope="col" class="kind">${bench.description.words.class}</th>${flows.columns.map(({ label, help }) => html`<th scope="col" data-help=${help}>${label}</th>`)}</tr></thead>
      <tbody>${flows.rows.map(
        ({ name, scope }, index) => html`<tr class=${colourOf(description, index)}>
          <th scope="row"><i class="swatch"></i>${name}</th>
          ${flows.columns.map(({ value }) => html`<td>${cell(bench, byPath.get(scope + value))}</td>`)}
        </tr>`,
      )}</tbody>
    </table>
    ${flows.more ? html`<p class="note">${flows.more}</p>` : nothing}
  </div>`;
}

function cell(bench: Workbench, figure: ShownFigure | undefined): unknown {
  if (!figure) return "–";
  const { path, label, text, help, margin } = figure;
  const value = html`<b data-metric=${path} data-help=${bench.canPlot ? nothing : help}>${text}</b>`;
  const plot = () => bench.plot(path);
  return html`${
    bench.canPlot
      ? html`<button type="button" aria-pressed=${bench.description.curve?.figure === path} aria-label="${label}, ${text}" data-help="${help} Click to plot it." @click=${plot}>${value}</button>`
      : value
  }${margin ? html` <small class="margin">${margin}</small>` : nothing}
  ${pinnedFigures(bench, path).map((pinned, index) => html`<small class="pinned">${bench.pins[index]?.letter} ${marked(pinned)}</small>`)}`;
}

/** A rival is a pin that follows the present model in all but its discipline. */
export function rivalMenu(bench: Workbench): TemplateResult | typeof nothing {
  const rivals = bench.description.flows?.rivals;
  if (!rivals || bench.chosenSliders) return nothing;
  const choose = (chosen: string) => {
    const rival = rivals.find(({ value }) => value === chosen);
    if (rival) addPin(bench, { name: rival.label, with: rival.with });
  };
  const options = [{ value: "", label: "Compare with…" }, ...rivals];
  return html`<span class="to-working"> · ${menu({ label: "Discipline to compare with", face: "compare with", value: "", options, choose })}</span>`;
}
