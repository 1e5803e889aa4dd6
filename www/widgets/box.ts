// A text box whose entry is taken when the typing pauses. A refused entry stays, with its reason beside it.

import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import type { Refusal } from "../protocol.js";
import { JSON_DRAFT, type Store } from "../state/store.js";

const PAUSE_MS = 600;
const timers = new WeakMap<EventTarget, ReturnType<typeof setTimeout>>();

/** A text box that edits the scenario. */
export interface Box {
  key: string;
  label: string;
  text: string;
  /** `continues` while the user may still be typing. */
  take(typed: string, continues: boolean): void;
  className?: string;
  hint?: string;
  placeholder?: string;
  /** Whether an empty box is an entry too. Otherwise it goes back to what it held. */
  allowsEmpty?: boolean;
}

/** Runs `action` once this field has been left alone for a moment. */
export function afterPause(field: EventTarget, action: (() => void) | undefined, pause = PAUSE_MS): void {
  clearTimeout(timers.get(field));
  if (action) timers.set(field, setTimeout(action, pause));
}

export function box(
  store: Store,
  { key, label, text, take, className, hint, placeholder, allowsEmpty }: Box,
): TemplateResult {
  const draft = store.drafts.get(key);
  const shown = draft && (draft.text || !draft.refusal) ? draft.text : text;
  const onInput = ({ target }: Event) => {
    const field = target as HTMLInputElement;
    const typed = field.value;
    store.noteTyping(key, typed);
    afterPause(field, () => typed.trim() && store.drafts.get(key)?.text === typed && take(typed, true));
  };
  const finish = ({ target }: Event) => {
    const field = target as HTMLInputElement;
    afterPause(field, undefined);
    if (!field.value.trim() && !allowsEmpty) store.discardDraft(key);
    else if (store.drafts.has(key) || field.value !== text) take(field.value, false);
  };
  const onKey = (event: KeyboardEvent) => {
    if (event.key === "Enter") finish(event);
    if (event.key === "Escape") store.discardDraft(key);
  };
  // Text that was typed, taken and typed back raises no change event.
  const onBlur = (event: Event) => store.drafts.get(key) && !store.drafts.get(key)?.refusal && finish(event);
  return html`<input
    type="text" class=${className ?? "box"} data-box=${key} aria-label=${label} data-help=${hint ?? nothing} aria-description=${hint ?? nothing}
    .style=${`--letters: ${Math.min(shown.length, 24)}; --all-letters: ${shown.length}`}
    aria-invalid=${draft?.refusal && draft.text ? "true" : nothing} aria-describedby=${draft?.refusal ? `fault-${key}` : nothing}
    placeholder=${placeholder ?? nothing} autocomplete="off" autocapitalize="off" spellcheck="false" enterkeyhint="done"
    .value=${live(shown)} @input=${onInput} @change=${finish} @keydown=${onKey} @blur=${onBlur}
  />`;
}

export function said({ inWords, cause }: Refusal): string {
  return inWords ?? cause;
}

/** Why the control under `key` was refused, if it was. */
export function fault(store: Store, key: string): TemplateResult | typeof nothing {
  const refusal = store.drafts.get(key)?.refusal;
  if (!refusal) return nothing;
  const isOwn = refusal.path === key || /^(ask|view)\.goal/.test(refusal.path);
  return html`<p class="fault" role="alert" id="fault-${key}">${isOwn ? refusal.cause : said(refusal)}${key === JSON_DRAFT && refusal.path ? html` <code>${refusal.path}</code>` : nothing}</p>`;
}
