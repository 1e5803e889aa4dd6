import type { Job } from "../../build/wasm/sojourn.js";
import { Document } from "../../build/wasm/sojourn.js";
import type { Refusal, Task } from "../protocol.js";

/** A task on a scenario. */
export interface Question {
  scenario: string;
  task: Task;
  /** The user has asked to go on past what a link may spend. */
  isAllowed: boolean;
  /** It is the main answer, which the user waits for. */
  isUrgent?: boolean;
}

/** The result is JSON text. */
export type Outcome = { result: string } | { refusal: Refusal };

/** A failure of Sojourn's own, and not of the scenario. */
export function ownFault(cause: string): Refusal {
  return { code: "fault", path: "", message: cause, cause };
}

/** The core throws its refusals as JSON text. Anything else is a fault of ours. */
export function toRefusal(thrown: unknown): Refusal {
  if (typeof thrown === "string") return JSON.parse(thrown);
  return ownFault(`The calculation stopped on a fault in Sojourn (${String(thrown)}). The scenario is kept.`);
}

export function startJob({ scenario, task, isAllowed }: Question): Job {
  const document = new Document(scenario);
  try {
    return document.task(JSON.stringify(task), isAllowed);
  } finally {
    document.free();
  }
}

const AT_ONCE_MS = 6;
/** A single piece of work may be long, so one that would pass this many steps is not begun. */
const AT_ONCE_STEPS = 1_500_000;
export const STEPS_PER_LOOK_AT_THE_CLOCK = 20_000;

/** An answer that is this quick skips the trip to a worker, and so is drawn in the frame that asked for it. */
export function tryAtOnce(question: Question): Outcome | undefined {
  let job: Job | undefined;
  let hasTrapped = false;
  try {
    job = startJob(question);
    for (const began = performance.now(); performance.now() - began < AT_ONCE_MS && job.spent() < AT_ONCE_STEPS; ) {
      const result = job.advance(STEPS_PER_LOOK_AT_THE_CLOCK);
      if (result !== undefined) return { result };
    }
    return undefined;
  } catch (thrown) {
    hasTrapped = typeof thrown !== "string";
    return { refusal: toRefusal(thrown) };
  } finally {
    // After a trap the job cannot be touched, even to free it.
    if (!hasTrapped) job?.free();
  }
}
