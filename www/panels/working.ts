// The working behind the answer, and every metric beside its simulation.

import { html, nothing, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import { ref } from "lit/directives/ref.js";
import { copy } from "../export/clipboard.js";
import type { Answer, WorkedEntry, Working } from "../protocol.js";
import type { Workbench } from "../state/workbench.js";
import { isOld, table } from "../widgets/card.js";
import { math, prose } from "../widgets/math.js";

/** Among the opened parts while the steps are to be brought into view. */
export const SEEKING = "working-sought";

/** Until the steps are drawn the page is too short to scroll to them. */
function reveal(bench: Workbench, card: Element | undefined): void {
  if (!card || !bench.answer.value?.working || !bench.opened.delete(SEEKING)) return;
  requestAnimationFrame(() => {
    card.querySelector("summary")?.focus({ preventScroll: true });
    card.scrollIntoView({ block: "start" });
    card.querySelector(".steps li")?.scrollIntoView({ block: "nearest" });
  });
}

export function workingPanel(bench: Workbench): TemplateResult {
  const onToggle = ({ target }: Event) => {
    const { open } = target as HTMLDetailsElement;
    if (open === bench.isWorking) return;
    bench.toggle("working", open);
    bench.toggle("working-closed", !open);
  };
  const answer = bench.answer.value;
  const content = (shown: Answer) =>
    html`<div class="content">${shown.working ? sections(bench, shown, shown.working) : html`<p class="note">One moment…</p>`}${allFigures(shown)}</div>`;
  return html`<details class="card working" data-panel="working" .open=${bench.isWorking} @toggle=${onToggle} ${ref((card) => reveal(bench, card))} ?data-old=${isOld(bench.answer)}>
    <summary><h2>The steps, and all metrics</h2></summary>
    ${bench.isWorking && answer ? guard([bench.beat ?? answer], () => content(answer)) : nothing}
  </details>`;
}

function sections(bench: Workbench, { run, figures, accuracy }: Answer, working: Working): TemplateResult {
  const headline = figures.filter((figure) => figure.headline).map(({ path }) => path);
  const copyAll = async ({ target }: Event) => {
    const isCopied = await copy({ "text/plain": working.latex });
    const status = (target as Element).previousElementSibling;
    if (status) status.textContent = isCopied ? "Copied." : "";
    setTimeout(() => status?.replaceChildren(), 2000);
    if (!isCopied) bench.tell("This browser does not let the page copy. `sojourn solve --latex` prints the same.");
  };
  return html`<div class="sections">
    <div class="copying"><span class="note" role="status"></span>
      <button type="button" class="toggle" data-help="For a document that uses amsmath." @click=${copyAll}>copy as LaTeX</button>
    </div>
    ${working.sections.map(
      ({ heading, paragraphs, entries, more }) => html`<h3>${heading}</h3>
        ${paragraphs.map((parts) => html`<p>${prose(parts)}</p>`)}
        ${entries.length ? html`<ol class="steps">${entries.map((entry) => step(entry, headline))}</ol>` : nothing}
        ${more ? html`<p class="note">The LaTeX has ${more} more steps.</p>` : nothing}`,
    )}
    ${accuracy === "simulated" && run ? html`<p>The simulated values are from ${run}.</p>` : nothing}
  </div>`;
}

function step({ title, math: parts, text, note, figure }: WorkedEntry, headline: string[]): TemplateResult {
  return html`<li data-step=${figure?.path ?? nothing} ?data-headline=${figure !== null && headline.includes(figure.path)}>
    <b>${title}</b>${figure ? html` <span class="figure">${figure.text}</span>` : nothing}
    <div class="sum" role="math" aria-label=${text} tabindex="0">${parts.map((part) => math(part, true))}</div>
    <p class="note">${prose(note)}</p>
  </li>`;
}

function allFigures({ figures }: Answer): TemplateResult {
  const rows = figures.map(({ label, accuracy, full, simulated }) =>
    accuracy === "simulated"
      ? [label, "", full]
      : [label, accuracy === "exact" ? full : `${full} (${accuracy})`, simulated ?? ""],
  );
  return table(
    "All metrics",
    [["Metric", "Calculated", "Simulated, ± its confidence interval"], ...rows],
    figures.map(({ help }) => help),
  );
}
