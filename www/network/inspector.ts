// The chosen station and its routes, or a flow's way in. All of the editor can be reached from here by keyboard.

import { html, nothing, type TemplateResult } from "lit";
import { ref } from "lit/directives/ref.js";
import { entry, takeFocus } from "../drawing/inspector.js";
import { KEY } from "../drawing/sketch.js";
import type { Drawing } from "../protocol.js";
import type { Workbench } from "../state/workbench.js";
import { menu } from "../widgets/menu.js";

export function routeInspector(
  bench: Workbench,
  drawing: Drawing,
  { flow, route, entries }: NonNullable<Drawing["network"]>,
): TemplateResult {
  const { sketch } = bench;
  const stations = drawing.states.map((name) => ({ value: name, label: name }));
  const [wayIn, flows] = [entries[flow] ?? "", bench.description.flows?.rows];
  const chosen = [...drawing.states, wayIn].find((id) => id === sketch.selected);
  const place = drawing.states.indexOf(chosen ?? "");
  const choice = menu({
    label: "Station to edit",
    value: chosen ?? "",
    face: chosen === undefined ? "edit a station" : place < 0 ? "Way in" : "Station",
    options: [{ value: "", label: "none" }, { value: wayIn, label: "the way in" }, ...stations],
    choose: (id) => sketch.select(id || undefined),
  });
  const flowChoice =
    flows && flows.length > 1
      ? menu({
          label: "Class whose routes are edited",
          value: String(flow),
          face: `routes of ${flows[flow]?.name ?? flow + 1}`,
          options: flows.map(({ name }, index) => ({ value: String(index), label: name })),
          choose: (index) => bench.store.setView({ flow: Number(index) }),
        })
      : nothing;
  const typeRoute = (text: string) =>
    text.trim()
      ? sketch.edit({ action: "route", text }, `${KEY}-route`, text)
      : bench.store.discardDraft(`${KEY}-route`);
  const own = () => {
    if (chosen === undefined)
      return html`<span class="note">Click a station for its own metrics. Drag one onto another for a route, or elsewhere to move it. Double-click for a new one.</span>`;
    if (place < 0)
      return html`<span class="note">route</span>${entry(bench, `${KEY}-route`, "The route: names of stations, with commas between", route ?? "", typeRoute)}`;
    return html`${entry(bench, `${KEY}-name`, "Name of the station", chosen, (typed) => sketch.rename(chosen, typed, `${KEY}-name`))}
      <button type="button" class="remove" aria-label="Remove the station ${chosen}" title="Remove the station" @click=${() => sketch.remove(chosen)}>×</button>`;
  };
  const adding = (from: string) =>
    html`<div class="part">${menu({ label: "Add a route", value: "", face: "+ route to", options: [{ value: "", label: "to…" }, ...stations], choose: (to) => to && sketch.link(from, to) })}
      ${place >= 0 && drawing.diagonal[place] ? leaving(bench, drawing, from) : nothing}</div>`;
  return html`<div class="inspector" role="group" aria-label="The chosen station" ${ref((frame) => takeFocus(bench, frame))}>
    <div class="part">${choice}${own()}${flowChoice}</div>
    ${drawing.arrows.map((arrow, index) => (arrow.from === chosen ? share(bench, drawing, index) : nothing))}
    ${chosen === undefined ? nothing : adding(chosen)}
  </div>`;
}

/** The share that has no route. A new one is taken from the station's routes, or given to them, in proportion. */
function leaving(bench: Workbench, { arrows, states, diagonal }: Drawing, from: string): TemplateResult {
  const [key, text] = [`${KEY}-leaving`, diagonal[states.indexOf(from)] ?? ""];
  const take = (typed: string) =>
    typed.trim() ? bench.sketch.edit({ action: "rate", from, text: typed }, key, typed) : bench.store.discardDraft(key);
  return arrows.some((arrow) => arrow.from === from && !/^0%?$/.test(arrow.text))
    ? html`${entry(bench, key, `Share that leaves from ${from}`, text, take)}<span class="note">leave from here</span>`
    : html`<span class="note">${text} leave from here</span>`;
}

function share(bench: Workbench, { arrows, states }: Drawing, arrow: number): TemplateResult {
  const { from = "", to = "", text = "" } = arrows[arrow] ?? {};
  const [key, name] = [`${KEY}-rate-${arrow}`, states.includes(from) ? `from ${from} to ${to}` : `into ${to}`];
  const take = (typed: string) =>
    typed.trim()
      ? bench.sketch.edit({ action: "rate", arrow, text: typed }, key, typed)
      : bench.store.discardDraft(key);
  return html`<div class="part">
    <span class="to">→ ${to}</span>${entry(bench, key, `Share ${name}`, text, take)}
    <button type="button" class="remove" aria-label="Remove the route ${name}" title="Remove the route" @click=${() => bench.sketch.edit({ action: "unlink", arrow })}>×</button>
  </div>`;
}
