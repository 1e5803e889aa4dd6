// The user's custom metrics: a name, and an expression over inputs and results.

import { html, nothing, type TemplateResult } from "lit";
import type { Workbench } from "../state/workbench.js";
import { box, fault } from "../widgets/box.js";
import { menu } from "../widgets/menu.js";

const NEW = "own-figure";

function formulaOf(typed: string): string {
  return `=${typed.trim().replace(/^=/, "")}`;
}

export function ownFigures(bench: Workbench): TemplateResult | typeof nothing {
  const { figures } = bench.description.own;
  if (figures.length === 0 && !bench.opened.has(NEW)) return nothing;
  return html`<div class="group own" role="group" aria-label="Custom metrics">
    <h2>Custom metrics</h2>
    ${figures.map((figure) => existing(bench, figure))}
    ${bench.opened.has(NEW) ? form(bench) : nothing}
  </div>`;
}

export function ownFigureChip(bench: Workbench): TemplateResult {
  const begin = ({ target }: Event) => {
    const root = (target as Element).getRootNode() as ShadowRoot;
    bench.toggle(NEW, true);
    requestAnimationFrame(() => root.querySelector<HTMLElement>("[name=figure-name]")?.focus());
  };
  return html`<button type="button" class="chip" data-help="A metric of your own, worked out from the inputs and results." @click=${begin}>+ Custom metric</button>`;
}

function existing(
  { store }: Workbench,
  { name, label, formula }: { name: string; label: string; formula: string },
): TemplateResult {
  const key = `ask.figures.${name}`;
  const put = (value: string | null, typed?: string, continues?: boolean) =>
    store.edit({ type: "put", puts: [[key, value]] }, { key, typed, continues });
  return html`<div class="entry">
      <span class="label">${label}</span>
      <button type="button" class="remove" aria-label="Remove: ${label}" title="Remove" @click=${() => put(null)}>×</button>
    </div>
    ${box(store, { key, label: `Expression for ${label}`, text: formula, hint: formula, className: "box wide", take: (typed, continues) => put(formulaOf(typed), typed, continues) })}
    ${fault(store, key)}`;
}

function form(bench: Workbench): TemplateResult {
  let expression: HTMLInputElement | null = null;
  const remember = ({ currentTarget }: Event) => {
    expression = (currentTarget as Element).querySelector("[name=expression]");
  };
  const close = () => {
    bench.store.discardDraft(NEW);
    bench.toggle(NEW, false);
  };
  // A sandboxed frame submits no form, so this is none.
  const add = ({ target }: Event) => {
    const [title, typed] = [...((target as Element).closest(".new-figure")?.querySelectorAll("input") ?? [])].map(
      (field) => field.value,
    );
    const name = freeName(bench, title?.trim().replace(/[\s.]+/g, "_") || "my_metric");
    const puts: [string, unknown][] = [[`ask.figures.${name}`, formulaOf(typed ?? "")]];
    if (!bench.store.edit({ type: "put", puts }, { key: NEW })) return;
    bench.setCurve({ figure: `figures.${name}` });
    close();
  };
  const insert = (term: string) => {
    expression?.setRangeText(term, expression.selectionStart ?? 0, expression.selectionEnd ?? 0, "end");
    expression?.focus();
  };
  const options = [{ value: "", label: "Choose…" }, ...bench.description.own.terms];
  const onKey = (event: KeyboardEvent) =>
    event.key === "Enter" && event.target instanceof HTMLInputElement && add(event);
  return html`<div class="new-figure" @change=${{ handleEvent: remember, capture: true }} @keydown=${onKey}>
    <input class="box wide" name="figure-name" aria-label="Name of the metric" placeholder="Name" autocomplete="off" />
    <input class="box wide" name="expression" aria-label="Expression" placeholder="2*metrics.mean_in_queue" autocomplete="off" autocapitalize="off" spellcheck="false" />
    ${fault(bench.store, NEW)}
    <div class="entry">
      ${menu({ label: "Insert an input or a result", face: "insert", value: "", options, choose: insert })}
      <span><button type="button" class="toggle" @click=${close}>cancel</button> <button type="button" @click=${add}>Add and plot</button></span>
    </div>
  </div>`;
}

function freeName(bench: Workbench, name: string): string {
  return bench.description.own.figures.some((figure) => figure.name === name) ? freeName(bench, `${name}_2`) : name;
}
