// The frame of a panel, and what it shows while its answer is missing, late or refused.

import { html, nothing, type TemplateResult } from "lit";
import type { Query } from "../compute/query.js";
import type { Panel, Workbench } from "../state/workbench.js";
import { said } from "./box.js";

/** The frame around a panel. */
export interface Card {
  panel: Panel;
  name: string;
  title: string;
  tools?: unknown;
  body: unknown;
  query?: Query<unknown>;
}

export function card(bench: Workbench, { panel, name, title, tools, body, query }: Card): TemplateResult {
  return html`<div role="group" class="card ${name}" data-panel=${panel} aria-labelledby="title-${name}" ?data-old=${query ? isOld(query) : false}>
    <header><h2 id="title-${name}">${title}</h2><div class="tools">${tools}</div></header>
    <div class="content">${body}${query ? refusal(bench, query) : nothing}</div>
    ${query ? progress(query) : nothing}
  </div>`;
}

/** Whether what is shown is for other inputs, and not merely a frame behind. */
export function isOld(query: Query<unknown>): boolean {
  return query.isStale
    ? query.progress !== undefined || query.isStopped
    : query.refusal !== undefined && !query.isThorough;
}

export function progress(query: Query<unknown>): TemplateResult | typeof nothing {
  return query.progress === undefined
    ? nothing
    : html`<progress aria-label="Working" .value=${query.progress}></progress>`;
}

export function refusal(bench: Workbench, { refusal, isStale }: Query<unknown>): TemplateResult | typeof nothing {
  if (!refusal || (isStale && refusal.overBudget)) return nothing;
  if (!refusal.overBudget) return html`<p class="refusal" role="status">${said(refusal)}</p>`;
  if (bench.isAllowed)
    return html`<p class="refusal" role="status">This is more work than the page can do. Ask for less, or use the command line.</p>`;
  return html`<p class="refusal" role="status">
    This is a long calculation. <button type="button" @click=${() => bench.allowMoreWork()}>Go on</button>
  </p>`;
}

export function toggle(label: string, isOn: boolean, flip: () => void, context = ""): TemplateResult {
  return html`<button type="button" class="toggle" aria-pressed=${isOn} aria-label=${context ? `${label}: ${context}` : nothing} @click=${flip}>${label}</button>`;
}

export function table(caption: string, [header = [], ...rows]: string[][], helps: string[] = []): TemplateResult {
  return html`<div class="table" tabindex="0" role="group" aria-label=${caption}><table>
    <thead><tr>${header.map((cell) => html`<th scope="col">${cell}</th>`)}</tr></thead>
    <tbody>${rows.map(([first, ...rest], place) => html`<tr data-help=${helps[place] ?? nothing} tabindex=${helps[place] ? 0 : nothing}><th scope="row">${first}</th>${rest.map((cell) => html`<td>${cell}</td>`)}</tr>`)}</tbody>
  </table></div>`;
}
