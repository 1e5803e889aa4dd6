import { Document, type Job } from "../../build/wasm/sojourn.js";
import type { Refusal, Task } from "../protocol.js";

export interface Question {
  scenario: string;
  task: Task;
  /** The user has asked to go on past what a link may spend. */
  isAllowed: boolean;
}

/** The result is JSON text. */
export type Outcome = { result: string } | { refusal: Refusal };

export function refused(cause: string, code = "invalid"): Refusal {
  return { code, path: "", message: cause, cause };
}

/** The core throws its refusals as JSON text. Anything else is a fault of ours. */
export function toRefusal(thrown: unknown): Refusal {
  if (typeof thrown === "string") return JSON.parse(thrown);
  return refused(`The calculation stopped on a fault in Sojourn (${String(thrown)}). The scenario is kept.`, "fault");
}

export function startJob({ scenario, task, isAllowed }: Question): Job {
  const document = new Document(scenario);
  try {
    return document.task(JSON.stringify(task), isAllowed);
  } finally {
    document.free();
  }
}

/** About two milliseconds of work. */
const AT_ONCE = 150_000;

/** An answer that is this quick skips the trip to a worker, and so is drawn in the frame that asked for it. */
export function tryAtOnce(question: Question): Outcome | undefined {
  let job: Job | undefined;
  try {
    job = startJob(question);
    const result = job.advance(AT_ONCE);
    return result === undefined ? undefined : { result };
  } catch (thrown) {
    return { refusal: toRefusal(thrown) };
  } finally {
    job?.free();
  }
}
