// A choice among distributions, each drawn as its shape.

import { html, type TemplateResult } from "lit";
import type { Group } from "../protocol.js";
import type { Workbench } from "../state/workbench.js";

/** A group's menu of distributions. */
type Choices = NonNullable<Group["menu"]>;

function sketch(path: string): TemplateResult {
  return html`<svg class="sketch" viewBox="-1 -1 62 22" aria-hidden="true"><path class="floor" d="M0,20H60" /><path d=${path} /></svg>`;
}

/** The present distribution's shape, which opens the gallery. */
export function pickerButton(bench: Workbench, choices: Choices): TemplateResult {
  return html`<button type="button" class="shape" aria-label="${choices.label}: choose by shape" title="Choose by shape"
    aria-expanded=${bench.opened.has(choices.path)} @click=${() => bench.toggle(choices.path)}>${sketch(choices.sketch ?? "")}</button>`;
}

/** It opens in the flow of the controls, so that it fits a sidebar and a phone alike. */
export function gallery(bench: Workbench, choices: Choices, choose: (value: string) => void): TemplateResult {
  const close = ({ currentTarget }: Event) => {
    (currentTarget as Element).closest(".group")?.querySelector<HTMLElement>(".shape")?.focus();
    bench.toggle(choices.path, false);
  };
  const onKey = (event: KeyboardEvent) => {
    if (event.key !== "Escape") return;
    event.stopPropagation();
    close(event);
  };
  const sketches = bench.query<Record<string, string>>("gallery", {}).value;
  const option = ({ value, label }: Choices["options"][number]) => {
    const onClick = (event: Event) => {
      close(event);
      choose(value);
    };
    const isChosen = value === choices.value;
    return html`<button type="button" aria-pressed=${isChosen} @click=${onClick}>${sketch(sketches?.[value] ?? (isChosen ? (choices.sketch ?? "") : ""))}${label}</button>`;
  };
  return html`<div class="gallery" role="group" aria-label=${choices.label} @keydown=${onKey}>${choices.options.map(option)}</div>`;
}
