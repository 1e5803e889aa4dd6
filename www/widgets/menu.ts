// A native menu that looks like a word in a sentence, and is as wide as its choice.

import { html, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import type { Option } from "../protocol.js";

export interface Menu {
  label: string;
  value: string;
  options: Option[];
  choose(value: string): void;
  /** What to show in place of the choice. */
  face?: string;
  name?: string;
}

export function menu({ label, value, options, choose, face, name }: Menu): TemplateResult {
  const chosen = options.find((option) => option.value === value);
  return html`<span class="menu">
    <span aria-hidden="true">${face ?? chosen?.label ?? value}</span>
    <select aria-label=${label} name=${name ?? label} @change=${(event: Event) => choose((event.target as HTMLSelectElement).value)}>
      ${options.map((option) => html`<option value=${option.value} .selected=${live(option === chosen)}>${option.label}</option>`)}
    </select>
  </span>`;
}
