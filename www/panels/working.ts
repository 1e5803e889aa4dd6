// The solver's steps, and every figure beside its simulation.

import { html, nothing, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import type { Answer } from "../protocol.js";
import type { Workbench } from "../state/workbench.js";
import { isOld, table } from "../widgets/card.js";

export function workingPanel(bench: Workbench): TemplateResult {
  // Asked for by name it starts open, and "closed" then records the user's choice.
  const isOpen = bench.opened.has("working") || (bench.named !== undefined && !bench.opened.has("working-closed"));
  const onToggle = ({ target }: Event) => {
    const { open } = target as HTMLDetailsElement;
    bench.toggle("working", open);
    bench.toggle("working-closed", !open);
  };
  const answer = bench.answer.value;
  return html`<details class="card working" data-panel="working" .open=${isOpen} @toggle=${onToggle} ?data-old=${isOld(bench.answer)}>
    <summary><h2>The working, and all figures</h2></summary>
    ${isOpen && answer ? guard([bench.beat ?? answer], () => html`<div class="content">${steps(answer)}${allFigures(answer)}</div>`) : nothing}
  </details>`;
}

function steps({ working, run }: Answer): TemplateResult {
  if (working.steps.length === 0) {
    return html`<p class="note">No formula covers this system. The simulator followed ${run ?? "its customers"}, after a warm-up that it left out.</p>`;
  }
  return html`<div>
    <p class="note">${working.note}</p>
    <ol class="steps">${working.steps.map(
      ({ title, formula, inputs, result }) => html`<li>
        <b>${title}</b> <span class="formula">${formula}</span>
        <span class="sum">${inputs.length ? `With ${inputs.join(", ")}: ` : ""}<b>${result}</b></span>
      </li>`,
    )}</ol>
  </div>`;
}

function allFigures({ figures }: Answer): TemplateResult {
  const rows = figures.map(({ label, accuracy, full, simulated }) =>
    accuracy === "simulated"
      ? [label, "", full]
      : [label, accuracy === "exact" ? full : `${full} (${accuracy})`, simulated ?? ""],
  );
  return table("All figures", [["Figure", "Calculated", "Simulated"], ...rows]);
}
