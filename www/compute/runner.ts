// Runs jobs in short slices, so that a newer question or a cancellation is heard between two of them.

import type { Job } from "../../build/wasm/sojourn.js";
import { type Outcome, type Question, STEPS_PER_LOOK_AT_THE_CLOCK, startJob, TOO_EARLY, toRefusal } from "./outcome.js";

export type Order = { id: number; question: Question } | { id: number; cancel: true };
export type Reply = { id: number; outcome: Outcome } | { id: number; progress: number };

const SLICE_MS = 8;
const PROGRESS_MS = 200;

interface Running {
  id: number;
  question: Question;
  job?: Job;
  spentMs: number;
  toldAtMs: number;
}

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
    else this.running.push({ ...order, spentMs: 0, toldAtMs: 0 });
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
    const rank = (running: Running) => running.spentMs + (running.question.task.thorough ? 100 : 0);
    const [next] = [...this.running].sort((a, b) => rank(a) - rank(b));
    if (!next) return;
    const outcome = this.advance(next);
    if (outcome) {
      this.reply({ id: next.id, outcome });
      // After a trap the job cannot be touched, even to free it.
      if ("refusal" in outcome && ["fault", TOO_EARLY].includes(outcome.refusal.code)) next.job = undefined;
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
      running.job ??= startJob(running.question);
      do {
        const result = running.job.advance(STEPS_PER_LOOK_AT_THE_CLOCK);
        if (result !== undefined) return { result };
      } while (performance.now() - began < SLICE_MS);
    } catch (thrown) {
      return { refusal: toRefusal(thrown) };
    }
    running.spentMs += performance.now() - began;
    return undefined;
  }
}
