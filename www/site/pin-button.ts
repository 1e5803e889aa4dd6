import { html, type TemplateResult } from "lit";
import { MOST_PINS, pinOf, pinsOf } from "../state/pins.js";
import type { Workbench } from "../state/workbench.js";

export function pinButton(bench: Workbench): TemplateResult {
  const pin = () => {
    const { source } = bench.store.scenario;
    if (pinsOf(source).length === MOST_PINS)
      bench.tell(`${MOST_PINS} what-ifs are pinned, which is the most. Unpin one under “Side by side”.`);
    else bench.store.setView({ pins: [...pinsOf(source), pinOf(source)] }, true);
  };
  return html`<button type="button" aria-label="Pin to compare" @click=${pin}>Pin<span class="roomy"> to compare</span></button>`;
}
