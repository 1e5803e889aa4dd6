// A native menu that looks like a word in a sentence, and is as wide as its choice.

import { html, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import { live } from "lit/directives/live.js";
import type { Option } from "../protocol.js";

/** A labelled select. */
export interface Menu {
  label: string;
  value: string;
  options: Option[];
  choose(value: string): void;
  /** What to show in place of the choice. */
  face?: string;
  name?: string;
  help?: string;
}

export function menu({ label, value, options, choose, face, name, help }: Menu): TemplateResult {
  const chosen = options.find((option) => option.value === value);
  const onChange = ({ target }: Event) => {
    const select = target as HTMLSelectElement;
    const wanted = select.value;
    // The menu shows what the scenario says, so a choice that is refused does not stay.
    select.value = value;
    choose(wanted);
  };
  const entries = () =>
    options.map(
      (option) => html`<option value=${option.value} .selected=${live(option === chosen)}>${option.label}</option>`,
    );
  return html`<span class="menu" data-help=${help ?? `${label}.`}>
    <span aria-hidden="true">${face ?? chosen?.label ?? value}</span>
    <select aria-label=${label} name=${name ?? label} @change=${onChange}>${guard([value, options.map((option) => option.label).join()], entries)}</select>
  </span>`;
}
