// The scenario as JSON. It is taken as it is typed.

import { html, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import { readable } from "../state/scenario.js";
import { JSON_DRAFT } from "../state/store.js";
import type { Workbench } from "../state/workbench.js";
import { afterPause, fault } from "../widgets/box.js";

const PAUSE_MS = 250;

export function editorPanel(bench: Workbench): TemplateResult {
  const { store } = bench;
  const draft = store.drafts.get(JSON_DRAFT);
  const onInput = ({ target }: Event) => {
    const { value } = target as HTMLTextAreaElement;
    store.noteTyping(JSON_DRAFT, value);
    afterPause(target as Element, () => store.open(value, true), PAUSE_MS);
  };
  const close = () => {
    store.discardDraft(JSON_DRAFT);
    bench.toggle("editor", false);
  };
  return html`<div role="group" class="card editor" aria-labelledby="title-editor">
    <header>
      <h2 id="title-editor">The scenario as JSON</h2>
      <div class="tools"><button type="button" class="toggle" @click=${close}>${draft?.refusal ? "discard and close" : "close"}</button></div>
    </header>
    <textarea
      aria-labelledby="title-editor" aria-invalid=${draft?.refusal !== undefined} rows="13" wrap="off" spellcheck="false" autocapitalize="off"
      .value=${live(draft?.text ?? readable(store.scenario.source))} @input=${onInput} @blur=${() => store.endGesture()}
    ></textarea>
    ${fault(store, JSON_DRAFT)}
  </div>`;
}
