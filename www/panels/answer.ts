// The answer in a sentence, how it is known, and the headline metrics.

import { html, nothing, type TemplateResult } from "lit";
import type { Answer, ShownFigure } from "../protocol.js";
import { addPin, type Pinned, pinsOf, removePin } from "../state/pins.js";
import { isObject } from "../state/scenario.js";
import type { Workbench } from "../state/workbench.js";
import { isOld, progress, refusal } from "../widgets/card.js";
import { difference, marked, pinnedFigures } from "./compare.js";
import { flowTable, rivalMenu } from "./flows.js";
import { SEEKING } from "./working.js";

const BADGES = {
  exact: "Exact",
  approximate: "Approximate",
  bound: "Bound",
  simulated: "Simulated",
  provisional: "Provisional",
};

const MEANINGS = {
  exact: "Right for this model, to the method’s stated tolerance.",
  approximate: "From a formula that is known not to be exact.",
  bound: "A limit that the true value does not pass.",
  simulated: "An estimate from a run, with its confidence interval.",
  provisional: "A first estimate from a short run. A longer run replaces it.",
};

export function answerPanel(bench: Workbench): TemplateResult {
  const { value: answer } = bench.answer;
  const headline = answer?.figures.filter((figure) => figure.headline) ?? [];
  return html`<div role="group" class="answer" data-panel="answer" aria-label="Answer" ?data-old=${isOld(bench.answer)}>
    <p class="sentence" role="status" aria-busy=${bench.held !== undefined}>
      <span>${answer?.sentence.map((part, index) => (index % 2 ? html`<strong>${part}</strong>` : part))}</span>
    </p>
    ${answer ? provenance(bench, answer, headline) : nothing}
    ${stopping(bench)}${refusal(bench, bench.answer)}
    <div class="figures">${headline.map((figure) => tile(bench, figure))}</div>
    ${flowTable(bench)}
    ${bench.pins.length ? html`<p class="pin-key">${bench.pins.map((pin, index) => pinKey(bench, pin, index))}</p>` : nothing}
    ${answer ? approximations(bench, answer) : nothing}
    ${bench.description.remark ? html`<p class="remark">${bench.description.remark}</p>` : nothing}
    ${answer?.warnings.map((warning) => html`<p class="warning">${warning}</p>`)}
  </div>`;
}

/** Where no table of the pins is shown, each is unpinned here. */
function pinKey(bench: Workbench, { letter, name }: Pinned, index: number): TemplateResult {
  const canUnpin = !bench.shows("compare") && (bench.canChangePins || bench.isPresenting);
  return html`<span><b>${letter}</b> ${name}${canUnpin ? html`<button type="button" class="remove" aria-label="Unpin ${name}" title="Unpin" @click=${() => removePin(bench, index)}>×</button>` : nothing}</span> `;
}

/** Work that the user agreed to wait for can be called off. Any other ends by itself within seconds. */
function stopping(bench: Workbench): TemplateResult | typeof nothing {
  const queries = [...bench.queries.values()];
  if (bench.answer.isStopped)
    return html`<p class="refusal" role="status">Stopped. Change anything to start again.</p>`;
  if (!bench.isAllowed || queries.every((query) => query.progress === undefined)) return nothing;
  const stop = () => {
    for (const query of queries) query.stop();
  };
  return html`<p class="refusal" role="status">Working on it. <button type="button" @click=${stop}>Stop</button></p>`;
}

function provenance(bench: Workbench, answer: Answer, headline: ShownFigure[]): TemplateResult {
  const margin = headline.find((figure) => figure.margin)?.margin;
  const isChecking = !bench.answer.isThorough && !bench.answer.refusal && !bench.answer.isStopped;
  const check = answer.check
    ? html`<span class="check ${answer.check.verdict}" data-help=${answer.run ? `An independent simulation of ${answer.run}.` : nothing}>${answer.check.text}</span>`
    : undefined;
  const notes = [answer.method, check ?? (isChecking ? "simulating…" : answer.run)];
  const known = answer.provisional ? "provisional" : answer.accuracy;
  return html`<p class="provenance">
    <span class="badge ${known}" data-help=${MEANINGS[known]}>${BADGES[known]}${margin ? ` ${margin}` : ""}</span>
    <span>${notes.filter(Boolean).map((note, index) => html`${index ? " · " : ""}${note}`)}${bench.shows("working") ? workingLink(bench) : nothing}${overlayLink(bench)}${rivalMenu(bench)}</span>
    ${progress(bench.answer)}
  </p>`;
}

/** What the textbook's approximations give beside the answer, and the switch that makes one of them the answer. */
function approximations(bench: Workbench, answer: Answer): TemplateResult | typeof nothing {
  const { ask } = bench.store.scenario.source;
  const isFormula = isObject(ask) && ask.method === "formula";
  const isRough = isFormula && answer.figures.some(({ headline, accuracy }) => headline && accuracy === "approximate");
  if (answer.approximations.length === 0 && !isRough) return nothing;
  const flip = () =>
    bench.store.edit({ type: "put", puts: [["ask.method", isFormula ? null : "formula"]] }, { key: "method" });
  const canFlip = !bench.chosenSliders && (isRough || (!isFormula && answer.accuracy === "simulated"));
  const text = isRough
    ? "The answer is an approximation, as asked."
    : `Approximations. ${answer.approximations.join(". ")}.`;
  return html`<p class="remark" data-approximations>${text}
    ${canFlip ? html`<button type="button" class="link" @click=${flip}>${isFormula ? "Give the best answer" : "Answer by approximation"}</button>` : nothing}</p>`;
}

function workingLink(bench: Workbench): TemplateResult {
  const show = () => {
    bench.toggle("working", true);
    bench.toggle(SEEKING, true);
  };
  return html`<span class="to-working"> · <button type="button" class="link" @click=${show}>show the steps</button></span>`;
}

/** Lays over every metric and curve what the exponential model would have said. */
function overlayLink(bench: Workbench): TemplateResult | typeof nothing {
  const pins = pinsOf(bench.store.scenario.source);
  const isOn = pins.some((pin) => pin.memoryless);
  if (bench.chosenSliders || (!isOn && !bench.description.memoryless)) return nothing;
  const flip = () => {
    const others = pins.filter((pin) => !pin.memoryless);
    if (isOn) bench.store.setView({ pins: others.length ? others : undefined }, true);
    else addPin(bench, { name: "exponential model", memoryless: true });
  };
  return html`<span class="to-working"> · <button type="button" class="link" @click=${flip}>${isOn ? "hide" : "overlay"} the exponential model</button></span>`;
}

function tile(bench: Workbench, figure: ShownFigure): TemplateResult {
  const isMixed = bench.answer.value?.accuracy !== figure.accuracy;
  const isOwn = figure.margin !== null || figure.regimes !== null;
  const below = figure.regimes
    ? "calm or congested"
    : (figure.margin ?? (isMixed ? figure.accuracy : figure.simulated));
  const body = html`<span class="label">${figure.label}</span>
    <span class=${figure.regimes ? "value two" : "value"} data-metric=${figure.path}>${figure.text}</span>
    <span class=${isOwn ? "below simulated" : isMixed ? "below" : "below simulated beside"}>${below && !isMixed && !isOwn ? html`<i></i> ${below}` : below}</span>
    ${pinnedFigures(bench, figure.path).map((pinned, index) => against(figure, pinned, bench.pins[index]?.letter))}`;
  if (!bench.canPlot)
    return html`<div class="tile" role="group" tabindex="0" aria-label=${figure.label} aria-description=${figure.help} data-help=${figure.help}>${body}</div>`;
  const isPlotted = bench.description.curve?.figure === figure.path;
  return html`<button type="button" class="tile" aria-pressed=${isPlotted} aria-description=${figure.help} data-help="${figure.help} Click to plot it." @click=${() => bench.plot(figure.path)}>${body}</button>`;
}

function against(figure: ShownFigure, pinned: ShownFigure | undefined, letter = ""): TemplateResult {
  const change = pinned && difference(pinned, figure);
  return html`<span class="pinned">${change ? html`<b>${change}</b>` : nothing} <span>${change === "same" ? `as ${letter}` : `vs ${letter}, ${marked(pinned)}`}</span></span>`;
}
