import { html, type TemplateResult } from "lit";
import { addPin, pinOf } from "../state/pins.js";
import type { Workbench } from "../state/workbench.js";

export function pinButton(bench: Workbench): TemplateResult {
  const pin = () => addPin(bench, pinOf(bench.store.scenario.source));
  return html`<button type="button" aria-label="Pin to compare" @click=${pin}>Pin<span class="roomy"> to compare</span></button>`;
}
