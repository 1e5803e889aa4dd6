// The chosen state: its name, and the arrows that leave it. All of the editor can be reached from here by keyboard.

import { html, nothing, type TemplateResult } from "lit";
import { ref } from "lit/directives/ref.js";
import type { Drawing } from "../protocol.js";
import type { Workbench } from "../state/workbench.js";
import { box, fault } from "../widgets/box.js";
import { toggle } from "../widgets/card.js";
import { menu } from "../widgets/menu.js";
import { KEY, PASTE } from "./sketch.js";

/** A half-typed name would become a parameter, so an entry is taken only when the typing ends. */
export function entry(
  bench: Workbench,
  key: string,
  label: string,
  text: string,
  take: (typed: string) => void,
): TemplateResult {
  return box(bench.store, {
    key,
    label,
    text,
    take: (typed, continues) => continues || take(typed),
    allowsEmpty: true,
  });
}

export function faults({ store, sketch }: Workbench): unknown {
  const keys = [...store.drafts.keys()].filter((key) => key.startsWith(KEY) && !(key === PASTE && sketch.undecided));
  return keys.map((key) => fault(store, key));
}

/** Gives the focus to the box that an edit has asked for, once it is drawn. */
export function takeFocus({ sketch }: Workbench, frame: Element | undefined): void {
  queueMicrotask(() => {
    const field = sketch.focus && frame?.querySelector<HTMLInputElement>(`[data-box="${sketch.focus}"]`);
    if (!field) return;
    sketch.focus = undefined;
    field.focus();
    field.select();
  });
}

export function inspector(bench: Workbench, drawing: Drawing): TemplateResult {
  const { sketch } = bench;
  const state = drawing.states.find((name) => name === sketch.selected);
  const options = drawing.states.map((name) => ({ value: name, label: name }));
  const choice = menu({
    label: "State to edit",
    value: state ?? "",
    face: state === undefined ? "edit a state" : "State",
    options: [{ value: "", label: "none" }, ...options],
    choose: (name) => sketch.select(name || undefined),
  });
  const hint = html`<span class="note">Drag a state onto another for a transition, or elsewhere to move it. Double-click for a new state.</span>`;
  return html`<div class="inspector" role="group" aria-label="The chosen state" ${ref((frame) => takeFocus(bench, frame))}>
    <div class="part">${choice}${state === undefined ? hint : ownParts(bench, drawing, state)}</div>
    ${drawing.arrows.map((arrow, index) => (arrow.from === state ? arrowParts(bench, drawing, index) : nothing))}
    ${
      state === undefined
        ? nothing
        : html`<div class="part">${menu({
            label: "Add a transition",
            value: "",
            face: "+ transition to",
            options: [
              { value: "", label: "to…" },
              ...options.filter(({ value }) => value !== state || !drawing.discrete),
            ],
            choose: (to) => to && sketch.link(state, to),
          })}</div>`
    }
  </div>`;
}

function ownParts(bench: Workbench, drawing: Drawing, state: string): TemplateResult {
  const { sketch } = bench;
  const isStart = bench.diagram.value?.views[0]?.start?.includes(state) ?? false;
  return html`${entry(bench, `${KEY}-name`, "Name of the state", state, (typed) => sketch.rename(state, typed, `${KEY}-name`))}
    ${toggle("start", isStart, () => sketch.edit({ action: "start", state }), "the chain starts here")}
    ${toggle("target", drawing.targets.includes(state), () => sketch.edit({ action: "target", state }), "time the first passage to here")}
    ${toggle("up", drawing.up?.includes(state) ?? false, () => sketch.edit({ action: "up", state }), "the system is available here")}
    <button type="button" class="remove" aria-label="Remove the state ${state}" title="Remove the state" @click=${() => sketch.remove(state)}>×</button>`;
}

function arrowParts(bench: Workbench, drawing: Drawing, arrow: number): TemplateResult {
  const { from = "", to = "", text = "", label } = drawing.arrows[arrow] ?? {};
  const [size, name] = [drawing.discrete ? "Probability" : "Rate", `from ${from} to ${to}`];
  const field = (action: "rate" | "label", title: string, shown: string) => {
    const key = `${KEY}-${action}-${arrow}`;
    const take = (typed: string) =>
      action === "rate" && !typed.trim()
        ? bench.store.discardDraft(key)
        : bench.sketch.edit({ action, arrow, from, to, text: typed }, key, typed);
    return entry(bench, key, `${title} ${name}`, shown, take);
  };
  return html`<div class="part">
    <span class="to">→ ${to}</span>${field("rate", size, text)}<span class="note">counted as</span>${field("label", "Label", label ?? "")}
    <button type="button" class="remove" aria-label="Remove the transition ${name}" title="Remove the transition" @click=${() => bench.sketch.edit({ action: "unlink", arrow })}>×</button>
  </div>`;
}
