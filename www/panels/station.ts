// The chosen station of a network: its own metrics, and its own diagram.

import { html, nothing, type TemplateResult } from "lit";
import { drawLadder } from "../diagram/ladder.js";
import { dataOf, rowsOf } from "../diagram/reading.js";
import { drawSchematic } from "../diagram/schematic.js";
import { exportMenu } from "../export/menu.js";
import type { ShownFigure, StationDetail } from "../protocol.js";
import type { Workbench } from "../state/workbench.js";
import { card, table, toggle } from "../widgets/card.js";
import { sized } from "../widgets/sized.js";

export function stationPanel(bench: Workbench): TemplateResult | typeof nothing {
  if (bench.description.station === null) return nothing;
  const query = bench.query<StationDetail>("station");
  const { title = "Working…", figures = [], views: [view] = [] } = query.value ?? {};
  const isTable = bench.opened.has("table-station");
  const tools = html`${toggle("table", isTable, () => bench.toggle("table-station"), "the station's states")}
    ${
      view
        ? exportMenu(bench, {
            name: "station",
            title,
            data: () => dataOf(view),
            sources: [
              ["Source as TikZ", "tex", view.tikz],
              ["Source as DOT", "dot", view.dot],
            ],
          })
        : nothing
    }
    <button type="button" class="remove" aria-label="Close the station" title="Close" @click=${() => bench.sketch.select(undefined)}>×</button>`;
  const draw = ({ width }: { width: number }) =>
    view?.type === "ladder" ? drawLadder(view, width, true) : view ? drawSchematic(view, width, false) : nothing;
  const drawing = html`<div class="scroller" tabindex="0" role="group" aria-label="The station's diagram">${sized("free-drawing", [view], draw)}</div>`;
  const body = html`<dl class="readings">${figures.map(figure)}</dl>
    ${view && isTable ? table(view.title, rowsOf(view)) : drawing}<p class="reading">${view?.type === "ladder" ? `${view.title}.` : nothing}</p>`;
  return card(bench, { panel: "diagram", name: "station", title, tools, body, query });
}

function figure({ path, label, help, text, margin, accuracy }: ShownFigure): TemplateResult {
  return html`<div data-help=${help} tabindex="0"><dt>${label}</dt>
    <dd><b data-metric=${path}>${text}</b> ${margin ? html`<small class="margin">${margin}</small>` : accuracy === "approximate" ? html`<small>approximate</small>` : nothing}</dd></div>`;
}
