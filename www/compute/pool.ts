// The workers that all labs on a page share. Until one is ready, or where none is allowed, the page's thread works.

import { loadCore } from "./core.js";
import { type Outcome, ownFault, type Question } from "./outcome.js";
import { type Order, type Part, type Reply, Runner } from "./runner.js";

const MOST_WORKERS = 8;
/** A slice takes 8 ms, so a worker that is silent for this many seconds has hung. */
const PATIENCE = 30;

/** A worker, or the page's own thread in its place. */
interface Executor {
  send(order: Order): void;
  worker?: Worker;
  silentSeconds: number;
}

/** A question that has been given to a worker. */
interface Ticket {
  question: Question;
  executor: Executor;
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
const executors: Executor[] = [];
const workers = new Set<Worker>();
let ownThread: Executor | undefined;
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
  const id = issue({ question, executor: chooseExecutor(), onOutcome, onProgress });
  return () => cancel(id);
}

function issue(ticket: Ticket): number {
  tickets.set(++lastId, ticket);
  ticket.executor.send({ id: lastId, question: ticket.question, part: ticket.part });
  return lastId;
}

function cancel(id: number): void {
  tickets.get(id)?.executor.send({ id, cancel: true });
  tickets.get(id)?.helpers?.forEach(cancel);
  tickets.delete(id);
}

/** Deals a job's pieces out among all workers. Those of a helper that fails fall back to the job. */
async function spread(id: number, ticket: Ticket, round: number): Promise<void> {
  const { executor, question } = ticket;
  if (executor.worker) await Promise.all([starting, ...Array.from({ length: MOST_WORKERS }, startWorker)]);
  if (tickets.get(id) !== ticket || ticket.executor !== executor) return;
  const [others, helpers] = [executors.filter((other) => other !== executor), [] as number[]];
  const help = (other: Executor, index: number) =>
    new Promise<Float64Array>((onFindings) => {
      const [part, onOutcome]: [Part, () => void] = [
        [index + 1, others.length + 1, round],
        () => onFindings(new Float64Array()),
      ];
      helpers.push(issue({ question, executor: other, part, onFindings, onOutcome, onProgress() {} }));
    });
  Object.assign(ticket, { helpers, findings: Promise.all(others.map(help)) });
  executor.send({ id, lead: [0, others.length + 1] });
}

function grant(id: number, ticket: Ticket, wish: number | true | Float64Array): void {
  const { executor } = ticket;
  if (typeof wish === "number") void spread(id, ticket, wish);
  else if (wish === true) void ticket.findings?.then((findings) => executor.send({ id, findings }));
  else {
    ticket.onFindings?.(wish);
    cancel(id);
  }
}

/** Notes one more lab, and gives the function by which it leaves. The last to leave ends the workers. */
export function usePool(): () => void {
  if (users++ === 0) {
    watchdog = setInterval(watch, 1000);
    void startWorker();
  }
  return () => {
    if (--users > 0) return;
    clearInterval(watchdog);
    for (const worker of [...workers]) endWorker(worker);
  };
}

function loadOf(executor: Executor): number {
  return [...tickets.values()].filter((ticket) => ticket.executor === executor).length;
}

function chooseExecutor(): Executor {
  const [freest] = [...executors].sort((a, b) => loadOf(a) - loadOf(b));
  if (freest && loadOf(freest) > 0 && executors.length === workers.size) void startWorker();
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
async function startWorker(): Promise<void> {
  const module = await loadCore();
  if (users === 0 || areWorkersForbidden || workers.size >= Math.min(navigator.hardwareConcurrency || 2, MOST_WORKERS))
    return;
  try {
    const address = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
    const worker = new Worker(address);
    workers.add(worker);
    const executor: Executor = { send: (order) => worker.postMessage(order), worker, silentSeconds: 0 };
    const fail = (event?: Event) => {
      event?.preventDefault();
      areWorkersForbidden ||= !executors.includes(executor);
      endWorker(worker);
    };
    worker.onerror = fail;
    worker.onmessage = ({ data }: MessageEvent<Reply | "ready" | "failed">) => {
      executor.silentSeconds = 0;
      if (data === "failed") return fail();
      if (data === "ready") {
        URL.revokeObjectURL(address);
        executors.push(executor);
        return reassign(ownThread);
      }
      receive(data);
      if ("outcome" in data && "refusal" in data.outcome && data.outcome.refusal.code === "fault") endWorker(worker);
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

function endWorker(worker: Worker): void {
  worker.terminate();
  workers.delete(worker);
  const index = executors.findIndex((executor) => executor.worker === worker);
  if (index >= 0) reassign(executors.splice(index, 1)[0]);
  if (workers.size === 0) void startWorker();
}

function reassign(from: Executor | undefined): void {
  for (const [id, ticket] of tickets) {
    if (ticket.executor !== from) continue;
    from.send({ id, cancel: true });
    ticket.helpers?.forEach(cancel);
    ticket.executor = chooseExecutor();
    ticket.executor.send({ id, question: ticket.question, part: ticket.part });
  }
}

function watch(): void {
  for (const executor of [...executors]) {
    const isAwaited = (ticket: Ticket) =>
      ticket.executor === executor && !ticket.helpers?.some((id) => tickets.has(id));
    executor.silentSeconds = [...tickets.values()].some(isAwaited) ? executor.silentSeconds + 1 : 0;
    if (executor.silentSeconds < PATIENCE || !executor.worker) continue;
    const refusal = ownFault("The calculation stopped answering, and was ended. The scenario is kept.");
    for (const [id, ticket] of tickets) if (ticket.executor === executor) receive({ id, outcome: { refusal } });
    endWorker(executor.worker);
  }
}
