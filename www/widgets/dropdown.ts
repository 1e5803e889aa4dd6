// A button that opens a list of actions, or a small panel.

import { html, nothing, type TemplateResult } from "lit";
import type { Workbench } from "../state/workbench.js";

/** One entry of a drop-down. */
export interface Action {
  label: string;
  detail?: string;
  /** `from` is the list's own frame. */
  act(from: Element): unknown;
}

/** Closes a drop-down. */
type Close = (event: Event) => void;

export function popup(
  bench: Workbench,
  label: string,
  content: (close: Close) => unknown,
  className = "",
  context = "",
): TemplateResult {
  const name = `popup-${label}-${context}`;
  const isOpen = bench.opened.has(name);
  const close: Close = ({ currentTarget }) => {
    (currentTarget as Element).closest(".dropdown")?.querySelector("button")?.focus();
    bench.toggle(name, false);
  };
  const onFocusOut = ({ currentTarget, relatedTarget }: FocusEvent) => {
    if (isOpen && !(currentTarget as Element).contains(relatedTarget as Node | null)) bench.toggle(name, false);
  };
  const onKey = (event: KeyboardEvent) => {
    if (event.key !== "Escape" || !isOpen) return;
    event.stopPropagation();
    close(event);
  };
  // Safari gives a clicked button no focus, so the frame takes it and the list stays open.
  return html`<div class="dropdown" tabindex="-1" @focusout=${onFocusOut} @keydown=${onKey}>
    <button type="button" class=${className} aria-expanded=${isOpen} aria-label=${context ? `${label}: ${context}` : nothing} @click=${() => bench.toggle(name)}>${label}</button>
    ${isOpen ? html`<div class="dropped">${content(close)}</div>` : nothing}
  </div>`;
}

export function dropdown(
  bench: Workbench,
  label: string,
  actions: Action[],
  className = "",
  context = "",
): TemplateResult {
  const item = ({ label: text, detail, act }: Action, close: Close) => {
    const onClick = (event: Event) => {
      close(event);
      act((event.currentTarget as Element).closest(".dropdown") as Element);
    };
    return html`<button type="button" class="action" @click=${onClick}><b>${text}</b>${detail ? html`<span>${detail}</span>` : nothing}</button>`;
  };
  return popup(bench, label, (close) => actions.map((action) => item(action, close)), className, context);
}
