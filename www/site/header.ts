// The name of the scenario, its notation, and the actions on it as a whole.

import { html, nothing, type TemplateResult } from "lit";
import { download } from "../export/files.js";

import { WHOLE, type Workbench } from "../state/workbench.js";
import { box, fault } from "../widgets/box.js";
import { type Action, dropdown } from "../widgets/dropdown.js";
import { SavedDialog } from "./dialogs/saved.js";
import { ShareDialog } from "./dialogs/share.js";
import { oneFile, pickFile, saveAsJson } from "./keeping.js";
import { pinButton } from "./pin-button.js";
import type { Site } from "./site.js";

export function header(site: Site, bench: Workbench): TemplateResult {
  const { store, description } = bench;
  const retitle = (typed: string, continues: boolean) =>
    store.edit({ type: "put", puts: [["title", typed]] }, { key: "title", typed, continues });
  // Half-typed notation is often another model, so it is taken only when the typing ends.
  const remodel = (typed: string, continues: boolean) =>
    continues || store.edit({ type: "notation", text: typed }, { key: "notation", typed, view: WHOLE });
  const notationHint =
    "Kendall's notation. Type another, such as M/M/3/10, and press Enter. CTMC or DTMC begins a chain of your own.";
  return html`<header class="masthead">
    <h1>Sojourn</h1>
    ${box(store, { key: "title", label: "Title", text: description.title || "Untitled", className: "word title", hint: description.description || "The scenario’s title.", take: retitle })}
    <span class="notation">
      ${box(store, { key: "notation", label: "Kendall's notation", text: description.notation, className: "word", hint: notationHint, take: remodel })}
      ${fault(store, "notation")}
    </span>
    <nav aria-label="Scenario">
      <button type="button" class="icon" aria-label="Undo" title="Undo" aria-disabled=${!store.canUndo} @click=${() => store.undo()}>${arrow(false)}</button>
      <button type="button" class="icon" aria-label="Redo" title="Redo" aria-disabled=${!store.canRedo} @click=${() => store.redo()}>${arrow(true)}</button>
      <button type="button" @click=${() => site.showGallery()}>Examples</button> ${dropdown(bench, "File", fileActions(site, bench))} ${pinButton(bench)}
      <button type="button" class="roomy" data-presents @click=${() => site.present(bench)}>Present</button>
      <button type="button" class="roomy" @click=${() => site.showEmbed(bench)}>Embed</button>
      ${dropdown(
        bench,
        "More",
        [
          { label: "Present", act: () => site.present(bench) },
          { label: "Embed", act: () => site.showEmbed(bench) },
        ],
        "cramped",
      )}
      <button type="button" class="primary" @click=${() => site.show(new ShareDialog(bench))}>Share</button>
    </nav>
  </header>`;
}

function fileActions(site: Site, bench: Workbench): Action[] {
  const { store } = bench;
  return [
    { label: "New model", detail: "Answer three plain questions.", act: () => site.showQuestions() },
    { label: "Open a file", detail: "Or drop one on the page.", act: () => pickFile(site) },
    { label: "Use your own data", detail: "Fit a log, replay it, or plan a day.", act: () => site.showData() },
    { label: "Saved scenarios", act: () => site.show(new SavedDialog(site, bench)) },
    {
      label: "Save in this browser",
      detail: "Under a name, or over its last save.",
      act: () => site.show(new SavedDialog(site, bench, true)),
    },
    {
      label: "Save as JSON",
      detail: "The scenario alone, for here or the command line.",
      act: () => saveAsJson(store.scenario),
    },
    {
      label: "Save as one file",
      detail: "All of Sojourn with this scenario, to e-mail or carry.",
      act: () => oneFile(bench, store.scenario, "", (page) => download("sojourn.html", page)),
    },
    {
      label: "Print",
      detail: "One page. Each chart has its own export.",
      act: () => requestAnimationFrame(() => setTimeout(print)),
    },
  ];
}

function arrow(isForward: boolean): TemplateResult {
  return html`<svg viewBox="0 0 16 16" width="16" height="16" aria-hidden="true">
    <path d="M5.5 3 2.5 6l3 3M2.5 6h7a3.75 3.75 0 0 1 0 7.5H7" transform=${isForward ? "matrix(-1 0 0 1 16 0)" : nothing} />
  </svg>`;
}
