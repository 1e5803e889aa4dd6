// Which panels are shown, and in what order.

import { html, nothing, type TemplateResult } from "lit";
import { repeat } from "lit/directives/repeat.js";
import { JSON_DRAFT } from "../state/store.js";
import type { Wishes, Workbench } from "../state/workbench.js";
import { answerPanel } from "./answer.js";
import { chartCard } from "./chart-card.js";
import { comparePanel } from "./compare.js";
import { controlsPanel } from "./controls.js";
import { curvePanel } from "./curve.js";
import { diagramPanel } from "./diagram.js";
import { editorPanel } from "./editor.js";
import { erlangFooting } from "./erlang.js";
import type { LivePanel } from "./live.js";
import { predictionPanel } from "./prediction.js";
import { schedulePanel } from "./schedule.js";
import { sensitivityPanel } from "./sensitivity.js";
import { stationPanel } from "./station.js";
import { workingPanel } from "./working.js";

/** What the site adds to its own lab. */
export interface Surround {
  view(bench: Workbench): unknown;
  /** What it shows until the core has loaded. */
  frame(): unknown;
  /** While presenting: what to show, and how much to enlarge it. */
  wishes?: Wishes;
  scale?: number;
}

export function layout(bench: Workbench, live: LivePanel, surround: Surround | undefined): TemplateResult {
  if (bench.store.drafts.get(JSON_DRAFT)?.refusal) bench.opened.add("editor");
  const isEditing = bench.opened.has("editor") && !bench.isPresenting;
  const charts = bench.charts.filter((name) => name !== "timeline");
  const distribution = (name: string) =>
    chartCard(bench, "distribution", name, name === "erlang" ? { footing: erlangFooting(bench) } : {});
  return html`<div class="lab" ?data-faulty=${bench.store.hasFault} ?data-sidebar=${bench.shows("controls")}
    ?data-present=${surround?.scale !== undefined} .style=${`--scale: ${surround?.scale ?? 1}`}>
    ${surround?.view(bench)}
    <div class="body">
      <div class="top">
        ${notice(bench)}${bench.isPresenting ? hiddenFaults(bench) : nothing}
        ${bench.shows("about") ? about(bench) : nothing}
        ${predictionPanel(bench)}
        ${bench.shows("answer") ? answerPanel(bench) : nothing}
      </div>
      ${bench.shows("controls") ? controlsPanel(bench) : nothing}
      <div class="cards">
        ${isEditing ? editorPanel(bench) : nothing}
        ${bench.charts.includes("timeline") ? schedulePanel(bench) : nothing}
        ${bench.shows("diagram") ? [diagramPanel(bench), stationPanel(bench)] : nothing}
        ${bench.shows("curve") ? curvePanel(bench) : nothing}
        ${repeat(charts.slice(0, 1), String, distribution)}
        ${bench.shows("compare") ? comparePanel(bench) : nothing}
        ${bench.shows("sensitivity") ? sensitivityPanel(bench) : nothing}
        ${repeat(charts.slice(1), String, distribution)}
        ${bench.shows("live") ? live.view() : nothing}
        ${bench.shows("working") ? workingPanel(bench) : nothing}
      </div>
    </div>
    <div class="notes" role="status">${notes(bench)}</div>
  </div>`;
}

/** What the last edit changed besides. It floats, so that nothing moves under the pointer. */
function notes({ store }: Workbench): TemplateResult | typeof nothing {
  if (store.notes.length === 0) return nothing;
  return html`<div class="notice">
    <span>${store.notes.join(" ")}</span>
    <button type="button" aria-label="Undo this change" @click=${() => store.undo()}>Undo</button>
    <button type="button" class="remove" aria-label="Dismiss" @click=${() => store.dismissNotes()}>×</button>
  </div>`;
}

/** A refused entry greys the answer, so its reason is given though its box is not on the slide. */
function hiddenFaults(bench: Workbench): TemplateResult[] {
  const hidden = bench.store.faults.filter(([key]) => !bench.offeredSliders.some(({ path }) => path === key));
  return hidden.map(([key, { text, refusal }]) => {
    const name = bench.controls.find(({ path }) => path === key)?.name;
    return html`<div class="notice" role="alert">
      <span>“${text.slice(0, 40)}”${name ? ` for the ${name}` : ""} was refused, so this is the answer from before. ${refusal?.cause}</span>
      <button type="button" @click=${() => bench.store.discardDraft(key)}>Discard it</button>
    </div>`;
  });
}

function about({ description }: Workbench): TemplateResult {
  return html`<div class="about" data-panel="about"><h2>${description.title}</h2><p>${description.description}</p></div>`;
}

function notice(bench: Workbench): TemplateResult | typeof nothing {
  if (!bench.notice) return nothing;
  return html`<div class="notice" role="alert">
    <span>${bench.notice}</span>
    <button type="button" class="remove" aria-label="Dismiss" @click=${() => bench.tell(undefined)}>×</button>
  </div>`;
}
