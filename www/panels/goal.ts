// The goal: a sentence whose words can be changed, and the value that meets it.

import { html, nothing, type TemplateResult } from "lit";
import type { GoalPart, GoalResult } from "../protocol.js";
import type { Workbench } from "../state/workbench.js";
import { box, fault } from "../widgets/box.js";
import { isOld, progress, refusal } from "../widgets/card.js";
import { menu } from "../widgets/menu.js";

const KEY = "goal";

export function goalBox(bench: Workbench): TemplateResult | typeof nothing {
  const { goal: parts } = bench.description;
  if (!parts) return nothing;
  const { value, refusal: refused } = bench.goal;
  const outcome = refused?.overBudget
    ? refusal(bench, bench.goal)
    : refused
      ? html`<p class="detail">${plainly(bench, refused.cause)}</p>`
      : value && result(bench, value);
  return html`<div class="group" role="group" aria-label="Goal">
    <h2>Goal</h2>
    <div class="goal" data-goal ?data-old=${isOld(bench.goal) && !refused}>
      <p class="wish">${parts.map((part) => html`${partView(bench, part)} `)}</p>
      ${fault(bench.store, KEY)}${outcome}${progress(bench.goal)}
    </div>
  </div>`;
}

/** A refusal with the goal's own words in place of paths. */
function plainly(bench: Workbench, cause: string): string {
  const options =
    bench.description.goal?.flatMap((part) =>
      typeof part === "string" ? [] : (part.options ?? []).filter(({ value }) => value === part.value),
    ) ?? [];
  return options
    .filter(({ value }) => value.includes("."))
    .reduce((text, { value, label }) => text.replaceAll(value, `“${label}”`), cause);
}

function partView(bench: Workbench, part: GoalPart): unknown {
  if (typeof part === "string") return part;
  const change = (text: string, typed?: string, continues?: boolean) => {
    const until = bench.description.goal?.find((other) => typeof other !== "string" && other.part === "until");
    const path = part.part === "until" || typeof until !== "object" ? text : until.value;
    const figure = bench.answer.value?.figures.find((shown) => shown.path === path);
    bench.store.edit(
      { type: "goal", part: part.part, text, present: figure?.value, unit: figure?.unit.symbol },
      { key: KEY, typed, continues },
    );
  };
  if (part.options) return menu({ ...part, options: part.options, choose: change });
  return box(bench.store, {
    key: KEY,
    label: part.label,
    text: part.value,
    className: "word",
    hint: `${part.label}. Type another, with or without its unit.`,
    take: (typed, continues) => change(typed, typed, continues),
  });
}

const KNOWN = { exact: "", bound: "", approximate: "by an approximation.", simulated: "by simulation." };

function result(bench: Workbench, goal: GoalResult): TemplateResult {
  const { text, neighbours, margin, provisional, warning, met } = goal;
  const known = provisional ? "by a short run. A longer one will decide." : KNOWN[goal.accuracy];
  const use = () => bench.goal.whenFresh((fresh) => fresh.met || bench.store.edit(fresh.edit, { key: KEY }));
  return html`<div class="outcome">
      <strong role="status">${text}</strong>
      ${provisional ? html`<span class="badge provisional">Provisional</span>` : nothing}
      <button type="button" aria-disabled=${met && !provisional} @click=${use}>${met && !provisional ? "In use" : "Use it"}</button>
    </div>
    <p class="detail">
      ${neighbours.map((neighbour, index) => html`<span>${neighbour}${index + 1 < neighbours.length || known ? "," : "."}</span> `)}
      ${known} ${margin && !provisional ? html`<span>${text}: ${margin}.</span>` : nothing} ${warning}
    </p>`;
}
