// Predict first: a metric that stays hidden, with all that would give it away, until a guess is typed.

import { tryAtOnce } from "../compute/outcome.js";
import type { Figure, Refusal, ShownFigure } from "../protocol.js";
import type { Workbench } from "./workbench.js";

/** A student's guess. */
export interface Guess {
  value: Figure;
  text: string;
  /** What it was a guess at. */
  path: string;
  essence: string;
}

/** Hides a metric until a guess is made. */
export class Prediction {
  guess: Guess | undefined;
  refusal: Refusal | undefined;

  constructor(private readonly bench: Workbench) {}

  get path(): string | undefined {
    const wanted = this.bench.wishes.predict ?? this.bench.view.predict;
    return typeof wanted === "string" && wanted.trim() ? wanted.trim() : undefined;
  }

  get figure(): ShownFigure | undefined {
    return this.bench.answer.value?.figures.find(({ path }) => path === this.path);
  }

  /** Whether there will be no such metric, so that hiding the rest would leave nothing. */
  get isVain(): boolean {
    const { value, refusal } = this.bench.answer;
    return (value ?? refusal) !== undefined && !this.figure;
  }

  get isHiding(): boolean {
    return this.path !== undefined && this.guess?.path !== this.path && !this.isVain;
  }

  /** A bare number is in the `unit` that the question showed. */
  make(typed: string, unit: string): void {
    const [{ essence }, { path }] = [this.bench.store.scenario, this];
    if (!path) return;
    const outcome = tryAtOnce({
      scenario: essence,
      task: { type: "guess", figure: path, text: typed, unit },
      isAllowed: false,
    });
    this.refusal = outcome && "refusal" in outcome ? outcome.refusal : undefined;
    if (outcome && "result" in outcome) this.guess = { ...JSON.parse(outcome.result), path, essence };
    this.bench.redraw();
  }

  startOver(): void {
    this.guess = this.refusal = undefined;
    this.bench.redraw();
  }
}
