// The workers that all labs on a page share. Until one is ready, or where none is allowed, the page's thread works.

import { wholeModule } from "./core.js";
import { type Outcome, ownFault, type Question } from "./outcome.js";
import { type Order, type Reply, Runner } from "./runner.js";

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
}

const tickets = new Map<number, Ticket>();
const hands: Hand[] = [];
const workers = new Set<Worker>();
let ownThread: Hand | undefined;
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
  const id = ++lastId;
  const hand = chooseHand();
  tickets.set(id, { question, hand, onOutcome, onProgress });
  hand.send({ id, question });
  return () => {
    tickets.get(id)?.hand.send({ id, cancel: true });
    tickets.delete(id);
  };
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
  if ("progress" in reply) {
    ticket?.onProgress(reply.progress);
    return;
  }
  tickets.delete(reply.id);
  ticket?.onOutcome(reply.outcome);
}

async function hire(): Promise<void> {
  const module = await wholeModule;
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
    ticket.hand = chooseHand();
    ticket.hand.send({ id, question: ticket.question });
  }
}

function watch(): void {
  for (const hand of [...hands]) {
    hand.silentSeconds = loadOf(hand) > 0 ? hand.silentSeconds + 1 : 0;
    if (hand.silentSeconds < PATIENCE || !hand.worker) continue;
    const refusal = ownFault("The calculation stopped answering, and was ended. The scenario is kept.");
    for (const [id, ticket] of tickets) if (ticket.hand === hand) receive({ id, outcome: { refusal } });
    dismiss(hand.worker);
  }
}
