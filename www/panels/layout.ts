// Which panels are shown, and in what order.

import { html, nothing, type TemplateResult } from "lit";
import { repeat } from "lit/directives/repeat.js";
import { JSON_DRAFT } from "../state/store.js";
import type { Workbench } from "../state/workbench.js";
import { answerPanel } from "./answer.js";
import { curvePanel, distributionPanel } from "./charts.js";
import { controlsPanel } from "./controls.js";
import { diagramPanel } from "./diagram.js";
import { editorPanel } from "./editor.js";
import { header } from "./header.js";
import type { LivePanel } from "./live.js";
import { workingPanel } from "./working.js";

export function layout(bench: Workbench, live: LivePanel, hasHeader: boolean): TemplateResult {
  const isEditing = bench.opened.has("editor") || bench.store.drafts.get(JSON_DRAFT)?.refusal !== undefined;
  if (isEditing) bench.opened.add("editor");
  const charts = bench.shows("distribution") ? bench.description.charts : [];
  return html`<div class="lab" ?data-faulty=${bench.store.hasFault} ?data-sidebar=${bench.shows("controls")}>
    ${hasHeader ? header(bench) : nothing}
    <div class="body">
      <div class="top">
        ${notice(bench)}
        ${bench.shows("answer") ? answerPanel(bench) : nothing}
      </div>
      ${bench.shows("controls") ? controlsPanel(bench) : nothing}
      <div class="cards">
        ${isEditing ? editorPanel(bench) : nothing}
        ${bench.shows("diagram") ? diagramPanel(bench) : nothing}
        ${bench.shows("curve") ? curvePanel(bench) : nothing}
        ${repeat(charts, String, (name) => distributionPanel(bench, name))}
        ${bench.shows("live") ? live.view() : nothing}
        ${bench.shows("working") ? workingPanel(bench) : nothing}
      </div>
    </div>
  </div>`;
}

function notice(bench: Workbench): TemplateResult | typeof nothing {
  if (!bench.notice) return nothing;
  return html`<div class="notice" role="alert">
    <span>${bench.notice}</span>
    <button type="button" class="remove" aria-label="Dismiss" @click=${() => bench.tell(undefined)}>×</button>
  </div>`;
}
