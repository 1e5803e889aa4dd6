// One panel's latest question, and the latest answer to it.
//
// During a drag, each query uses a short simulation. A longer one follows when the drag ends.

import type { Refusal } from "../protocol.js";
import { type Outcome, type Question, tryAtOnce } from "./outcome.js";
import { submit } from "./pool.js";

const REST_MS = 150;
/** A quick job younger than this may finish although a newer question waits, or a steady drag would show nothing. */
const WORTH_FINISHING_MS = 250;

/** When a query is asked, and whether a longer run follows. */
export interface QueryOptions {
  /** Whether a thorough answer follows the quick one: always, or only if that says it is provisional. */
  refines?: boolean | "if provisional";
  /** Whether to try the page's own thread first. */
  isUrgent?: boolean;
}

/** One panel's question, with its latest answer or refusal. */
export class Query<T> {
  value: T | undefined;
  refusal: Refusal | undefined;
  /** Set while a long job runs. */
  progress: number | undefined;
  /** The question that `value` or `refusal` answers. */
  answered: Question | undefined;
  isThorough = false;
  /** Whether the user has ended the work on the present question. */
  isStopped = false;

  /** How long the last quick answer from a worker took. */
  tookMs = 0;

  private key = "";
  private wanted: Question | undefined;
  private running: { cancel(): void; since: number; isThorough: boolean } | undefined;
  private onFresh: (() => void) | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly onChange: () => void,
    private readonly options: QueryOptions = {},
  ) {}

  get isStale(): boolean {
    return this.answered !== this.wanted;
  }

  /** Whether the value comes from a short run, and is yet to be replaced. */
  get isProvisional(): boolean {
    return (this.value as { provisional?: boolean } | undefined)?.provisional === true && !this.refusal;
  }

  private get isUnrefined(): boolean {
    const { refines } = this.options;
    return !this.isThorough && !this.refusal && (refines === "if provisional" ? this.isProvisional : refines === true);
  }

  /** A question with the same `key` as the last has the same answer, and is not asked again. */
  ask(question: Question, key = question.scenario): void {
    const whole = `${question.isAllowed}${JSON.stringify(question.task)}${key}`;
    if (whole === this.key) return;
    this.key = whole;
    this.isStopped = false;
    this.wanted = question;
    this.onFresh = undefined;
    clearTimeout(this.timer);
    const outcome = this.options.isUrgent ? tryAtOnce(question) : undefined;
    const age = performance.now() - (this.running?.since ?? 0);
    if (outcome) {
      this.tookMs = 0;
      this.cancel();
      this.accept(question, outcome, false);
    } else if (this.running && !this.running.isThorough && age < WORTH_FINISHING_MS) {
      this.timer = setTimeout(() => this.start(false), WORTH_FINISHING_MS - age);
    } else {
      this.start(false);
    }
  }

  /** Acts on the final answer to the present question, now or when it comes. A newer question calls that off. */
  whenFresh(action: (value: T) => void): void {
    if (this.isStale || this.isProvisional) this.onFresh = () => this.whenFresh(action);
    else if (this.value && !this.refusal) action(this.value);
  }

  /** Ends all work. What was answered stays, and unfinished work is taken up by the next `ask`. */
  rest(): void {
    if (this.isStale || this.isUnrefined) this.key = "";
    this.cancel();
  }

  /** Ends a long job for good. The next new question starts afresh. */
  stop(): void {
    if (this.progress === undefined) return;
    this.isStopped = true;
    this.cancel();
    this.onChange();
  }

  private cancel(): void {
    clearTimeout(this.timer);
    this.running?.cancel();
    this.running = this.progress = undefined;
  }

  private start(isThorough: boolean): void {
    const question = this.wanted;
    if (!question) return;
    this.cancel();
    const since = performance.now();
    const cancel = submit(
      { ...question, isUrgent: this.options.isUrgent, task: { ...question.task, thorough: isThorough } },
      (outcome) => {
        if (!isThorough) this.tookMs = performance.now() - since;
        this.running = this.progress = undefined;
        this.accept(question, outcome, isThorough);
      },
      (share) => {
        this.progress = share;
        this.onChange();
      },
    );
    this.running = { cancel, since, isThorough };
  }

  private accept(question: Question, outcome: Outcome, isThorough: boolean): void {
    this.answered = question;
    this.isThorough = isThorough;
    this.refusal = "refusal" in outcome ? outcome.refusal : undefined;
    if ("result" in outcome) this.value = JSON.parse(outcome.result);
    if (this.isStale) this.start(false);
    else if (this.isUnrefined) this.timer = setTimeout(() => this.start(true), REST_MS);
    const action = this.onFresh;
    this.onFresh = undefined;
    action?.();
    this.onChange();
  }
}
