// The workers that all labs on a page share. Until one is ready, or where none is allowed, the page's thread works.

import { loadCore } from "./core.js";
import { type Outcome, ownFault, type Question } from "./outcome.js";
import { type Order, type Part, type Reply, Runner } from "./runner.js";

const MOST_WORKERS = 8;
/** A slice takes 8 ms, so a worker that is silent for this many seconds has hung. */
const PATIENCE = 30;

interface Hand {
  send(order: Order): void;
  worker?: Worker;
  silentSeconds: number;
}

interface Ticket {
  question: Question;
  hand: Hand;
  onProgress(share: number): void;
  onOutcome(outcome: Outcome): void;
  /** For a helper. */
  part?: Part;
  onFindings?(findings: Float64Array): void;
  /** For a job that is helped: their ids, and what they will have found. */
  helpers?: number[];
  findings?: Promise<Float64Array[]>;
}

const tickets = new Map<number, Ticket>();
const hands: Hand[] = [];
const workers = new Set<Worker>();
let ownThread: Hand | undefined;
/** Ends once every worker so far is ready, or has failed. */
let starting: Promise<unknown> | undefined;
let lastId = 0;
let users = 0;
let areWorkersForbidden = false;
let watchdog: ReturnType<typeof setInterval> | undefined;

/** Starts a job, and gives the function that cancels it. */
export function submit(
  question: Question,
  onOutcome: Ticket["onOutcome"],
  onProgress: Ticket["onProgress"],
): () => void {
  const id = issue({ question, hand: chooseHand(), onOutcome, onProgress });
  return () => cancel(id);
}

function issue(ticket: Ticket): number {
  tickets.set(++lastId, ticket);
  ticket.hand.send({ id: lastId, question: ticket.question, part: ticket.part });
  return lastId;
}

function cancel(id: number): void {
  tickets.get(id)?.hand.send({ id, cancel: true });
  tickets.get(id)?.helpers?.forEach(cancel);
  tickets.delete(id);
}

/** Deals a job's pieces out among all workers. Those of a helper that fails fall back to the job. */
async function spread(id: number, ticket: Ticket, round: number): Promise<void> {
  const { hand, question } = ticket;
  if (hand.worker) await Promise.all([starting, ...Array.from({ length: MOST_WORKERS }, hire)]);
  if (tickets.get(id) !== ticket || ticket.hand !== hand) return;
  const [others, helpers] = [hands.filter((other) => other !== hand), [] as number[]];
  const help = (other: Hand, index: number) =>
    new Promise<Float64Array>((onFindings) => {
      const [part, onOutcome]: [Part, () => void] = [
        [index + 1, others.length + 1, round],
        () => onFindings(new Float64Array()),
      ];
      helpers.push(issue({ question, hand: other, part, onFindings, onOutcome, onProgress() {} }));
    });
  Object.assign(ticket, { helpers, findings: Promise.all(others.map(help)) });
  hand.send({ id, lead: [0, others.length + 1] });
}

function grant(id: number, ticket: Ticket, wish: number | true | Float64Array): void {
  const { hand } = ticket;
  if (typeof wish === "number") void spread(id, ticket, wish);
  else if (wish === true) void ticket.findings?.then((findings) => hand.send({ id, findings }));
  else {
    ticket.onFindings?.(wish);
    cancel(id);
  }
}

/** Notes one more lab, and gives the function by which it leaves. The last to leave ends the workers. */
export function usePool(): () => void {
  if (users++ === 0) {
    watchdog = setInterval(watch, 1000);
    void hire();
  }
  return () => {
    if (--users > 0) return;
    clearInterval(watchdog);
    for (const worker of [...workers]) dismiss(worker);
  };
}

function loadOf(hand: Hand): number {
  return [...tickets.values()].filter((ticket) => ticket.hand === hand).length;
}

function chooseHand(): Hand {
  const [freest] = [...hands].sort((a, b) => loadOf(a) - loadOf(b));
  if (freest && loadOf(freest) > 0 && hands.length === workers.size) void hire();
  if (freest) return freest;
  if (!ownThread) {
    const runner = new Runner(receive);
    ownThread = { send: (order) => runner.take(order), silentSeconds: 0 };
  }
  return ownThread;
}

function receive(reply: Reply): void {
  const ticket = tickets.get(reply.id);
  if (!ticket) return;
  if ("progress" in reply) ticket.onProgress(reply.progress);
  else if ("wish" in reply) grant(reply.id, ticket, reply.wish);
  else {
    ticket.helpers?.forEach(cancel);
    tickets.delete(reply.id);
    ticket.onOutcome(reply.outcome);
  }
}

/** Ends once the new worker, if there is room for one, is ready or has failed. */
async function hire(): Promise<void> {
  const module = await loadCore();
  if (users === 0 || areWorkersForbidden || workers.size >= Math.min(navigator.hardwareConcurrency || 2, MOST_WORKERS))
    return;
  try {
    const address = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
    const worker = new Worker(address);
    workers.add(worker);
    const hand: Hand = { send: (order) => worker.postMessage(order), worker, silentSeconds: 0 };
    const fail = (event?: Event) => {
      event?.preventDefault();
      areWorkersForbidden ||= !hands.includes(hand);
      dismiss(worker);
    };
    worker.onerror = fail;
    worker.onmessage = ({ data }: MessageEvent<Reply | "ready" | "failed">) => {
      hand.silentSeconds = 0;
      if (data === "failed") return fail();
      if (data === "ready") {
        URL.revokeObjectURL(address);
        hands.push(hand);
        return reassign(ownThread);
      }
      receive(data);
      if ("outcome" in data && "refusal" in data.outcome && data.outcome.refusal.code === "fault") dismiss(worker);
    };
    worker.postMessage(module);
    const started = new Promise((done) => {
      for (const type of ["message", "error"]) worker.addEventListener(type, done, { once: true });
    });
    starting = Promise.all([starting, started]).then(() => {});
    await starting;
  } catch {
    areWorkersForbidden = true;
  }
}

function dismiss(worker: Worker): void {
  worker.terminate();
  workers.delete(worker);
  const index = hands.findIndex((hand) => hand.worker === worker);
  if (index >= 0) reassign(hands.splice(index, 1)[0]);
  if (workers.size === 0) void hire();
}

function reassign(from: Hand | undefined): void {
  for (const [id, ticket] of tickets) {
    if (ticket.hand !== from) continue;
    from.send({ id, cancel: true });
    ticket.helpers?.forEach(cancel);
    ticket.hand = chooseHand();
    ticket.hand.send({ id, question: ticket.question, part: ticket.part });
  }
}

function watch(): void {
  for (const hand of [...hands]) {
    const isAwaited = (ticket: Ticket) => ticket.hand === hand && !ticket.helpers?.some((id) => tickets.has(id));
    hand.silentSeconds = [...tickets.values()].some(isAwaited) ? hand.silentSeconds + 1 : 0;
    if (hand.silentSeconds < PATIENCE || !hand.worker) continue;
    const refusal = ownFault("The calculation stopped answering, and was ended. The scenario is kept.");
    for (const [id, ticket] of tickets) if (ticket.hand === hand) receive({ id, outcome: { refusal } });
    dismiss(hand.worker);
  }
}
