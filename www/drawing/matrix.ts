// The drawn chain as a matrix, and the place to paste one.

import { html, nothing, type TemplateResult } from "lit";
import type { Drawing } from "../protocol.js";
import type { Workbench } from "../state/workbench.js";
import { entry } from "./inspector.js";
import { KEY, PASTE } from "./sketch.js";

/** Boxes for every pair of more states would hold up a slider. */
const MOST_ROWS = 24;

/** Text of several rows that is pasted anywhere on the card is a matrix. */
export function onPaste(bench: Workbench, event: ClipboardEvent): void {
  const text = event.clipboardData?.getData("text/plain") ?? "";
  if (!/[\n;[{]/.test(text.trim())) return;
  if (bench.sketch.paste(text) || !(event.target instanceof HTMLTextAreaElement)) event.preventDefault();
}

/** Asks what a pasted matrix holds, where its numbers do not tell. */
export function pasteQuestion({ sketch, store }: Workbench): TemplateResult | typeof nothing {
  const [text, cause] = [sketch.undecided, store.drafts.get(PASTE)?.refusal?.cause];
  if (text === undefined || !cause) return nothing;
  return html`<div class="notice" role="alert"><span>${cause}</span>
    <button type="button" @click=${() => sketch.paste(text, true)}>Probabilities</button>
    <button type="button" @click=${() => sketch.paste(text, false)}>Rates</button>
  </div>`;
}

export function matrixEditor(bench: Workbench, drawing: Drawing | null): TemplateResult {
  const read = ({ currentTarget }: Event) => {
    const field = (currentTarget as Element).parentElement?.querySelector("textarea");
    if (field && bench.sketch.paste(field.value)) field.value = "";
  };
  return html`<div class="matrix-editor">
    ${drawing && drawing.states.length <= MOST_ROWS ? grid(bench, drawing) : nothing}
    <div class="pasting">
      <textarea rows="3" wrap="off" spellcheck="false" autocapitalize="off" aria-label="A matrix to read"
        placeholder="Paste a matrix from a spreadsheet,&#10;MATLAB or NumPy: [0.9 0.1; 0.5 0.5]"></textarea>
      <button type="button" @click=${read}>Replace the chain</button>
    </div>
  </div>`;
}

function grid(bench: Workbench, { states, arrows, diagonal, discrete }: Drawing): TemplateResult {
  const { sketch } = bench;
  const cell = (from: string, row: number, to: string, column: number) => {
    const [texts, key] = [
      arrows.filter((arrow) => arrow.from === from && arrow.to === to).map(({ text }) => text),
      `${KEY}-${row}-${column}`,
    ];
    if (from === to || texts.length > 1)
      return html`<td class="follows">${from === to ? diagonal[row] : texts.join(" + ")}</td>`;
    const take = (text: string) => {
      const [arrow, isNone] = [sketch.arrowBetween(from, to), /^\s*0?\s*$/.test(text)];
      if (isNone && arrow === undefined) bench.store.discardDraft(key);
      else sketch.edit({ action: isNone ? "unlink" : "rate", arrow, from, to, text }, key, text);
    };
    return html`<td>${entry(bench, key, `Entry from ${from} to ${to}`, texts[0] ?? "", take)}</td>`;
  };
  return html`<div class="grid" tabindex="0" role="group" aria-label="The matrix. A row is the state that is left."><table>
    <thead><tr><th scope="col" class="formula">${discrete ? "P" : "Q"}</th>${states.map((to) => html`<th scope="col">${to}</th>`)}</tr></thead>
    <tbody>${states.map((from, row) => html`<tr><th scope="row">${from}</th>${states.map((to, column) => cell(from, row, to, column))}</tr>`)}</tbody>
  </table></div>`;
}
