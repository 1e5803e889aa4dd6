// The question that comes before a hidden metric, and then the guess beside the answer.

import { html, nothing, type TemplateResult } from "lit";
import { numberOf, written } from "../chart/numbers.js";
import type { ShownFigure } from "../protocol.js";
import type { Guess } from "../state/prediction.js";
import type { Workbench } from "../state/workbench.js";

export function predictionPanel(bench: Workbench): TemplateResult | typeof nothing {
  const { path, figure, guess, isHiding, isVain } = bench.prediction;
  if (isVain && path && !guess) return html`<p class="warning">This scenario has no metric “${path}” to predict.</p>`;
  if (!path || isVain) return nothing;
  const content = !figure
    ? html`<p class="note">One moment…</p>`
    : isHiding || !guess
      ? question(bench, figure)
      : outcome(bench, guess, figure);
  return html`<div class="prediction" role="group" aria-label="Predict first" aria-live="polite" data-panel="prediction">${content}</div>`;
}

/** The settings that a guess needs and that have no control here. */
function givens(bench: Workbench): string[] {
  const isHidden = (part: { path: string }) => !bench.shows("controls") || !bench.offers(part);
  const numbers = bench.controls.filter(
    (control) => isHidden(control) && control.slider && !control.quiet && control.value !== "infinite",
  );
  return [bench.description.notation, ...numbers.map(({ phrase }) => phrase)];
}

function question(bench: Workbench, { label, help, unit }: ShownFigure): TemplateResult {
  const { prediction } = bench;
  const onSubmit = (event: SubmitEvent | KeyboardEvent | MouseEvent) => {
    const frame = (event.target as Element).closest(".prediction");
    prediction.make(frame?.querySelector("input")?.value ?? "", unit.symbol);
    // The box that had the focus is about to go.
    if (prediction.guess) setTimeout(() => frame?.querySelector("button")?.focus({ preventScroll: true }), 150);
  };
  // A form could not be submitted in a sandboxed frame.
  return html`<p class="sentence" data-help=${help}>Predict first: <b>${label}</b></p>
    <p class="note" data-givens>Given: ${givens(bench).join(", ")}.</p>
    <div class="guessing">
      <input type="text" class="box" data-guess aria-label="Your guess: ${label}" autocomplete="off" enterkeyhint="done"
        aria-invalid=${prediction.refusal ? "true" : nothing} @keydown=${(event: KeyboardEvent) => event.key === "Enter" && onSubmit(event)} />
      <span>${unit.symbol}</span>
      <button type="button" @click=${onSubmit}>Show the answer</button>
    </div>
    ${prediction.refusal ? html`<p class="fault" role="alert">${prediction.refusal.cause}</p>` : nothing}`;
}

function outcome(bench: Workbench, guess: Guess, figure: ShownFigure): TemplateResult {
  const again = html`<button type="button" class="link" @click=${() => bench.prediction.startOver()}>Guess again</button>`;
  if (guess.essence !== bench.store.scenario.essence)
    return html`<p class="note">Your guess of ${guess.text} was for other settings. ${again}</p>`;
  return html`<p class="guessed">
    <span>${figure.label}: you guessed <b>${guess.text}</b>, and it is <b>${figure.text}</b>${figure.margin ? ` ${figure.margin}` : ""}.
    ${verdict(numberOf(guess.value), numberOf(figure.value))}</span> ${again}
  </p>`;
}

function verdict(guess: number, truth: number): string {
  const ratio = guess / truth;
  if (guess === truth || Math.abs(ratio - 1) <= 0.05) return "That is within 5%.";
  const side = guess > truth ? "high" : "low";
  if (!(ratio > 0 && Number.isFinite(ratio))) return `That is too ${side}.`;
  const factor = Math.max(ratio, 1 / ratio);
  return factor < 2
    ? `That is ${Math.round(100 * Math.abs(ratio - 1))}% too ${side}.`
    : `That is too ${side} by a factor of ${written(factor, 2)}.`;
}
