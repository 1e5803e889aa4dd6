// Sliders, boxes and menus.

import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import { repeat } from "lit/directives/repeat.js";
import type { Addition, Control, Group } from "../protocol.js";
import { colourOf } from "../state/flows.js";
import { WHOLE, type Workbench } from "../state/workbench.js";
import { afterPause, box, fault } from "../widgets/box.js";
import { followDrag } from "../widgets/drag.js";
import { menu } from "../widgets/menu.js";
import { gallery, pickerButton } from "../widgets/picker.js";
import { goalBox } from "./goal.js";
import { ownFigureChip, ownFigures } from "./own-figures.js";

export function controlsPanel(bench: Workbench): TemplateResult {
  const groups = bench.description.groups.filter(
    (group) => !bench.chosenSliders || [...group.controls, group.menu].some((part) => part && bench.offers(part)),
  );
  return html`<div role="group" class="controls" data-panel="controls" aria-label="Controls">
    ${repeat(
      groups,
      (group) => group.menu?.path ?? group.controls[0]?.path,
      (group) => groupView(bench, group),
    )}
    ${bench.chosenSliders ? chosenExtras(bench) : extras(bench)}
  </div>`;
}

/** The site offers the way out of a scenario's own choice of panels and sliders. */
function chosenExtras(bench: Workbench): TemplateResult {
  const { store } = bench;
  const widen = html`<button type="button" class="link" data-help="All the controls and panels that this system has."
    @click=${() => store.setView(WHOLE, true)}>Show everything</button>`;
  return html`${bench.shows("goal") ? goalBox(bench) : nothing}
    <div class="footing">
      ${bench.isOnSite ? widen : html`<button type="button" class="link" aria-disabled=${store.scenario.text === store.first} @click=${() => store.reset()}>Start over</button>`}
    </div>`;
}

function extras(bench: Workbench): TemplateResult {
  const { words, diagram } = bench.description;
  const isEditing = bench.opened.has("editor");
  return html`${ownFigures(bench)}${bench.shows("goal") ? goalBox(bench) : nothing}
    <div class="group adding">
      <h2>Add</h2>
      ${chips(bench, bench.description.additions, "additions", [ownFigureChip(bench)])}
      ${fault(bench.store, "addition")}
    </div>
    <div class="footing">
      <button type="button" class="link" aria-expanded=${isEditing} @click=${() => bench.toggle("editor")}>Edit as JSON</button>
      ${diagram === "own" ? nothing : menu({ label: "Words", help: "The words of your field, such as calls and agents. No value changes.", ...words, choose: (chosen) => bench.store.setView({ words: chosen }, true) })}
    </div>`;
}

/** What is unusual in the scenario's trade waits under More, so that the first view stays calm. */
function chips(bench: Workbench, additions: Addition[], key: string, others: TemplateResult[] = []): TemplateResult {
  const those = (usual: boolean) => additions.filter((own) => own.usual === usual).map((own) => chip(bench, own));
  const [first, rest, isOpen] = [those(true), [...those(false), ...others], bench.opened.has(key)];
  const more = html`<button type="button" class="chip" aria-expanded=${isOpen} @click=${() => bench.toggle(key)}>${isOpen ? "Fewer" : "+ More…"}</button>`;
  const isShort = additions.every(({ usual }) => usual);
  return html`<div class="chips">${first}${isShort ? nothing : more}${isShort || isOpen ? rest : nothing}</div>`;
}

function chip(bench: Workbench, { label, help, edit }: Addition): TemplateResult {
  return html`<button type="button" class="chip" data-help=${help} aria-description=${help} @click=${() => bench.store.edit(edit, { key: "addition" })}>+ ${label}</button>`;
}

function groupView(
  bench: Workbench,
  { title, menu: choice, chosen, flow, controls, note, removal, more }: Group,
): TemplateResult {
  const isWhole = !bench.chosenSliders;
  const hasMenu = choice !== null && bench.offers(choice);
  const key = choice?.path ?? `${title}${flow?.index ?? ""}`;
  const choose = (value: string) => {
    const edit = choice?.options.find((option) => option.value === value)?.edit;
    bench.store.edit(edit ?? { type: "law", path: key, text: value }, { key });
  };
  return html`<div class="group ${colourOf(bench.description, flow?.index ?? null)}" ?data-first=${flow?.first} ?data-chosen=${chosen} role="group" aria-label=${flow && !flow.first ? `${title}: ${bench.description.flows?.rows[flow.index]?.name}` : title}>
    ${flow?.first && isWhole ? flowHeading(bench, flow.index, title) : nothing}
    <header>
      <h2>${flow && !flow.first && isWhole ? html`<span class="owner">${bench.description.flows?.rows[flow.index]?.name}: </span>` : nothing}${flow?.first && isWhole ? "Arrivals" : flow && !flow.first && !isWhole ? `${bench.description.flows?.rows[flow.index]?.name}: ${title.toLowerCase()}` : title}</h2>
      ${hasMenu && choice.sketch !== null ? pickerButton(bench, choice) : nothing}
      ${hasMenu ? menu({ ...choice, name: choice.path, choose }) : nothing}
      ${removal && isWhole ? html`<button type="button" class="remove" aria-label="Remove: ${title}" title="Remove" @click=${() => bench.store.edit(removal, { key })}>×</button>` : nothing}
    </header>
    ${hasMenu && bench.opened.has(choice.path) ? gallery(bench, choice, choose) : nothing}
    ${fault(bench.store, key)}
    ${controls.filter((control) => bench.offers(control)).map((control) => controlView(bench, control))}
    ${note && isWhole ? html`<p class="note">${note}</p>` : nothing}
    ${more.length && isWhole ? chips(bench, more, `more-${key}`) : nothing}
  </div>`;
}

function flowHeading({ store, description }: Workbench, index: number, name: string): TemplateResult {
  const key = `flow-${index}`;
  const act = (action: "raise" | "remove") => () => store.edit({ type: "flow", action, index }, { key });
  const take = (text: string, continues: boolean) =>
    store.edit({ type: "flow", action: "rename", index, text }, { key, typed: text, continues });
  return html`<div class="flow-heading">
    <i class="swatch"></i>${box(store, { key, label: `Name of ${description.words.class} ${index + 1}`, text: name, className: "word", hint: "Type a name.", take })}
    <button type="button" class="remove" aria-label="Move up: ${name}" title="Move up" ?hidden=${index === 0} @click=${act("raise")}>↑</button>
    <button type="button" class="remove" aria-label="Remove: ${name}" title="Remove" ?hidden=${description.flows?.rows.length === 1} @click=${act("remove")}>×</button>
  </div>${fault(store, key)}`;
}

function controlView(bench: Workbench, control: Control): TemplateResult {
  const { path, label, name, help, text, result } = control;
  const take = (typed: string, continues: boolean) => bench.move({ type: "type", path, text: typed }, typed, continues);
  return html`<div class="control" data-help=${help} ?data-plotted=${path === bench.curveControl?.path}>
    <div class="entry">
      <span class="label">${label}${result ? html` <span class="result">= ${result}</span>` : nothing}</span>
      ${box(bench.store, { key: path, label: `${label}: ${name}`, text, take })}
    </div>
    ${control.quiet && !bench.chosenSliders ? nothing : slider(bench, control)}${fault(bench.store, path)}
  </div>`;
}

function slider(bench: Workbench, { path, name, text, help, slider }: Control): TemplateResult | typeof nothing {
  if (!slider) return nothing;
  const { min, max, position } = slider;
  const onInput = ({ target }: Event) =>
    bench.move({ type: "slide", path, position: Number((target as HTMLInputElement).value) });
  // A run of arrow keys is one drag.
  const onKey = ({ target, key }: KeyboardEvent) => {
    if (!/^(Arrow|Page|Home|End)/.test(key)) return;
    bench.beginDrag();
    afterPause(target as Element, () => bench.endDrag());
  };
  return html`<input
    type="range" data-path=${path} aria-label=${name} aria-description=${help} aria-valuetext=${text} .style=${`--share: ${(position - min) / (max - min || 1)}`}
    min=${min} max=${max} step="1" .value=${live(String(position))}
    @input=${onInput} @pointerdown=${() => followDrag(bench)} @keydown=${onKey} @change=${() => bench.held || bench.store.endGesture()}
  />`;
}
