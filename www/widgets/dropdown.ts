// A button that opens a list of actions.

import { html, nothing, type TemplateResult } from "lit";
import type { Workbench } from "../state/workbench.js";

export interface Action {
  label: string;
  detail?: string;
  act(): unknown;
}

export function dropdown(
  bench: Workbench,
  label: string,
  actions: Action[],
  className = "",
  context = "",
): TemplateResult {
  const name = `dropdown-${label}-${context}`;
  const isOpen = bench.opened.has(name);
  const close = ({ currentTarget }: Event) => {
    (currentTarget as Element).closest(".dropdown")?.querySelector("button")?.focus();
    bench.toggle(name, false);
  };
  const onFocusOut = ({ currentTarget, relatedTarget }: FocusEvent) => {
    if (isOpen && !(currentTarget as Element).contains(relatedTarget as Node | null))
      queueMicrotask(() => bench.toggle(name, false));
  };
  const item = ({ label: text, detail, act }: Action) => {
    const onClick = (event: Event) => {
      close(event);
      act();
    };
    return html`<li><button type="button" @click=${onClick}><b>${text}</b>${detail ? html`<span>${detail}</span>` : nothing}</button></li>`;
  };
  // Safari gives a clicked button no focus, so the frame takes it and the list stays open.
  return html`<div class="dropdown" tabindex="-1" @focusout=${onFocusOut} @keydown=${(event: KeyboardEvent) => event.key === "Escape" && close(event)}>
    <button type="button" class=${className} aria-expanded=${isOpen} aria-label=${context ? `${label}: ${context}` : nothing} @click=${() => bench.toggle(name)}>${label}</button>
    ${isOpen ? html`<ul>${actions.map(item)}</ul>` : nothing}
  </div>`;
}
