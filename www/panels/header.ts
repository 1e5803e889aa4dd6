// The name of the scenario, its notation, and the actions on it as a whole.

import { html, nothing, type TemplateResult } from "lit";
import { EXAMPLES } from "../state/examples.js";
import type { Workbench } from "../state/workbench.js";
import { box, fault } from "../widgets/box.js";
import { dropdown } from "../widgets/dropdown.js";

export function header(bench: Workbench): TemplateResult {
  const { store, description } = bench;
  const retitle = (typed: string, continues: boolean) =>
    store.edit({ type: "put", puts: [["title", typed]] }, { key: "title", typed, continues });
  // Half-typed notation is often another model, so it is taken only when the typing ends.
  const remodel = (typed: string, continues: boolean) =>
    continues || store.edit({ type: "notation", text: typed }, { key: "notation", typed });
  const examples = [...EXAMPLES.values()].map((example) => ({
    label: example.title,
    detail: example.description,
    act: () => {
      store.open(JSON.stringify(example));
      bench.tell(undefined);
    },
  }));
  return html`<header class="masthead">
    <h1>Sojourn</h1>
    ${box(store, { key: "title", label: "Title", text: description.title || "Untitled", className: "word title", hint: description.description, take: retitle })}
    <span class="notation">
      ${box(store, { key: "notation", label: "Kendall's notation", text: description.notation, className: "word", hint: "Kendall's notation. Type another, such as M/M/3/10, and press Enter.", take: remodel })}
      ${fault(store, "notation")}
    </span>
    <nav aria-label="Scenario">
      <button type="button" class="icon" aria-label="Undo" title="Undo" aria-disabled=${!store.canUndo} @click=${() => store.undo()}>${arrow(false)}</button>
      <button type="button" class="icon" aria-label="Redo" title="Redo" aria-disabled=${!store.canRedo} @click=${() => store.redo()}>${arrow(true)}</button>
      ${dropdown(bench, "Examples", examples)}
    </nav>
  </header>`;
}

function arrow(isForward: boolean): TemplateResult {
  return html`<svg viewBox="0 0 16 16" width="16" height="16" aria-hidden="true">
    <path d="M5.5 3 2.5 6l3 3M2.5 6h7a3.75 3.75 0 0 1 0 7.5H7" transform=${isForward ? "matrix(-1 0 0 1 16 0)" : nothing} />
  </svg>`;
}
