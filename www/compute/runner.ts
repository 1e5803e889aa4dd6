// Runs jobs in short slices, so that a newer question or a cancellation is heard between two of them.

import type { Job } from "../../build/wasm/sojourn.js";
import { type Outcome, type Question, STEPS_PER_LOOK_AT_THE_CLOCK, startJob, toRefusal } from "./outcome.js";

/** Of every `among` pieces of a job, the one at `place`. With a `round`, the job only helps its twin with those. */
export type Part = [place: number, among: number, round?: number];

/** A message to a worker. */
export type Order = { id: number } & (
  | { question: Question; part?: Part }
  | { cancel: true }
  /** Lets a job go on that has asked for help. */
  | { lead: Part }
  | { findings: Float64Array[] }
);

/** A message from a worker. */
export type Reply = { id: number } & (
  | { outcome: Outcome }
  | { progress: number }
  | { wish: Exclude<ReturnType<Job["wish"]>, undefined> }
);

const SLICE_MS = 8;
const PROGRESS_MS = 200;
/** The first estimate of the main answer gets this many slices for each that a chart gets. */
const URGENT_SHARE = 20;
/** The same for the long runs that settle the answer and the goal. */
const DECIDING_SHARE = 6;

/** A job in progress. */
interface Running {
  id: number;
  question: Question;
  part?: Part;
  job?: Job;
  /** Whether it waits for the pool to act on a wish. */
  isParked?: boolean;
  spentMs: number;
  toldAtMs: number;
}

/** Runs jobs in slices, and drops those that are cancelled. */
export class Runner {
  private running: Running[] = [];
  private isAwake = false;
  // A message to oneself yields without a timer's 4 ms delay.
  private readonly alarm = new MessageChannel();

  constructor(private readonly reply: (reply: Reply) => void) {
    this.alarm.port1.onmessage = () => this.runSlice();
  }

  take(order: Order): void {
    if ("cancel" in order) this.drop(order.id);
    else if ("question" in order) this.running.push({ ...order, spentMs: 0, toldAtMs: 0 });
    else {
      const running = this.running.find(({ id }) => id === order.id);
      if (!running) return;
      if ("lead" in order) running.job?.share(...order.lead);
      else for (const findings of order.findings) running.job?.deliver(findings);
      running.isParked = false;
    }
    this.wake();
  }

  private wake(): void {
    if (this.isAwake || this.running.length === 0) return;
    this.isAwake = true;
    this.alarm.port2.postMessage(0);
  }

  private drop(id: number): void {
    this.running.find((running) => running.id === id)?.job?.free();
    this.running = this.running.filter((running) => running.id !== id);
  }

  /** The job that has had least time goes next, so short jobs never wait for long ones. */
  private runSlice(): void {
    this.isAwake = false;
    const rank = ({ spentMs, question }: Running) =>
      question.task.thorough
        ? 100 + spentMs / (question.isUrgent || question.task.type === "goal" ? DECIDING_SHARE : 1)
        : spentMs / (question.isUrgent ? URGENT_SHARE : 1);
    const [next] = this.running.filter(({ isParked }) => !isParked).sort((a, b) => rank(a) - rank(b));
    if (!next) return;
    const outcome = this.advance(next);
    if (outcome) {
      this.reply({ id: next.id, outcome });
      // After a trap the job cannot be touched, even to free it.
      if ("refusal" in outcome && outcome.refusal.code === "fault") next.job = undefined;
      this.drop(next.id);
    } else if (next.spentMs > next.toldAtMs + PROGRESS_MS) {
      next.toldAtMs = next.spentMs;
      this.reply({ id: next.id, progress: next.job?.progress ?? 0 });
    }
    this.wake();
  }

  private advance(running: Running): Outcome | undefined {
    const began = performance.now();
    try {
      if (!running.job) {
        running.job = startJob(running.question);
        if (running.part) running.job.share(...running.part);
      }
      do {
        const result = running.job.advance(STEPS_PER_LOOK_AT_THE_CLOCK);
        if (result !== undefined) return { result };
        const wish = running.job.wish();
        running.isParked = wish !== undefined;
        if (wish !== undefined) this.reply({ id: running.id, wish });
      } while (!running.isParked && performance.now() - began < SLICE_MS);
    } catch (thrown) {
      return { refusal: toRefusal(thrown) };
    }
    running.spentMs += performance.now() - began;
    return undefined;
  }
}
