// The JavaScript package: scenario in, report out.

import instantiateReader from "../build/wasm/data.js";
import instantiate, { Document } from "../build/wasm/sojourn.js";
import type { Diagram } from "./diagram.js";
import type { Report as AnyReport, Figure } from "./generated/report.js";
import type { Scenario } from "./generated/scenario.js";
import type { Data, FitOptions, FitReport, PlanOptions, PlanReport } from "./measured.js";
import { compiled, unpacked } from "./packed.js";
import { checkOptions, SojournError, toText } from "./refusal.js";
import { studied } from "./study.js";

export type { ErrorCode } from "./refusal.js";
export type { Data, Diagram, FitOptions, FitReport, PlanOptions, PlanReport, Scenario };
export { SojournError };

/** The answer to a scenario. A chain's rewards are metrics too: name them, as in `solve<"availability">(…)`. */
export type Report<Reward extends string = never> = AnyReport & { metrics: Record<Reward, Figure> };

/** The options of `solve`, `simulate` and `diagram`. */
export interface Options {
  /** The most steps of work to spend. The default is 2e10. */
  budget?: number;
}

/** The build fills them in. */
declare const PACKED_CORE: string;
declare const PACKED_READER: string;

let starting: Promise<void> | undefined;
let isReady = false;

/** Loads the core. Await it once, before any other function. */
export function init(): Promise<void> {
  starting ??= compiled(unpacked(PACKED_CORE)).then(async (module) => {
    await instantiate({ module_or_path: module });
    await instantiateReader({ module_or_path: await compiled(unpacked(PACKED_READER)) });
    isReady = true;
  });
  return starting;
}

export default init;

/**
 * Answers a scenario exactly where a method fits, and otherwise by simulation. With `ask.method: "formula"` it never
 * simulates. With `working`, the report also holds the solver's steps.
 */
export function solve<Reward extends string = never>(
  scenario: Scenario | string,
  options: Options & { working?: boolean } = {},
): Report<Reward> {
  checkOptions(options, { working: "boolean", budget: "number" });
  return ask(scenario, (document) => document.solve(options.working === true, options.budget));
}

/** Answers a scenario by simulation, with confidence intervals. */
export function simulate<Reward extends string = never>(
  scenario: Scenario | string,
  options: Options = {},
): Report<Reward> {
  checkOptions(options, { budget: "number" });
  return ask(scenario, (document) => document.simulate(options.budget));
}

/** The state-transition diagram, folded to `window` columns (from 5 to 200, by default 25). */
export function diagram(scenario: Scenario | string, options: { window?: number } = {}): Diagram {
  checkOptions(options, { window: "number" });
  return ask(scenario, (document) => document.diagram(options.window));
}

/** Fits distributions to a column of a CSV, TSV or xlsx file, or to the times between its timestamps. */
export function fit(data: Data, options: FitOptions = {}): FitReport {
  checkReady();
  return studied("fit", data, options);
}

/** Staffs each interval of a file of counts for a goal, under Erlang C or A. */
export function plan(data: Data, options: PlanOptions = {}): PlanReport {
  checkReady();
  return studied("plan", data, options);
}

function checkReady(): void {
  if (!isReady) throw new Error("Sojourn is not loaded yet. Call `await init()` first.");
}

function ask<T>(scenario: unknown, question: (document: Document) => string): T {
  checkReady();
  let document: Document | undefined;
  try {
    document = new Document(toText(scenario));
    return JSON.parse(question(document));
  } catch (thrown) {
    if (typeof thrown !== "string") throw thrown;
    const { code, path, message } = JSON.parse(thrown);
    throw new SojournError(code, path, message);
  } finally {
    document?.free();
  }
}
