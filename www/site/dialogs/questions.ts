// Three plain questions that lead a newcomer to a model.

import { html } from "lit";
import { guard } from "lit/directives/guard.js";
import type { Control, Edit } from "../../protocol.js";
import { check, controlsOf } from "../../state/scenario.js";
import { Store } from "../../state/store.js";
import { box, fault } from "../../widgets/box.js";
import { menu } from "../../widgets/menu.js";
import type { Site } from "../site.js";
import type { Dialog } from "./dialog.js";

/** Each is a `view.words`, with numbers to begin from. */
const FIELDS = [
  { words: "customers", servers: "servers", rate: "30/h", count: 3, mean: "5 min", patience: "10 min" },
  { words: "calls", servers: "agents", rate: "200/h", count: 12, mean: "3 min", patience: "2 min" },
  { words: "patients", servers: "doctors", rate: "6/h", count: 4, mean: "30 min", patience: "2 h" },
  { words: "requests", servers: "workers", rate: "130/s", count: 8, mean: "50 ms", patience: "2 s" },
  { words: "packets", servers: "links", rate: "800/s", count: 1, mean: "1 ms", patience: "20 ms" },
  { words: "parts", servers: "machines", rate: "16/h", count: 2, mean: "6 min", patience: "1 h" },
] as const;
/** A field of work, which chooses the words. */
type Field = (typeof FIELDS)[number];

const exponential = (mean: string) => ({ dist: "exponential", mean });
const put = (fields: Record<string, unknown>): Edit => ({
  type: "put",
  puts: Object.entries(fields).map(([name, value]) => [`model.${name}`, value]),
});
const law = (name: string, text: string): Edit => ({ type: "law", path: `model.${name}`, text });
const whenBusy = (fields: object) => [
  put({ patience: null, waiting_room: null, retry: null, retry_delay: null, ...fields }),
];

/** One answer to a question, and the edits that it makes. */
interface Answer {
  label: string;
  edits(field: Field): Edit[];
  /** The number that it asks for, after these words. */
  asks?: string;
}

const ANSWERS: Record<"arrivals" | "service" | "busy", Answer[]> = {
  arrivals: [
    { label: "Poisson: at random, one by one", edits: () => [law("arrivals", "exponential")] },
    { label: "Deterministic: by the clock", edits: () => [law("arrivals", "deterministic")] },
    { label: "Bursty: rushes, with calm between", edits: () => [law("arrivals", "ipp")] },
  ],
  service: [
    { label: "Exponential: many short, some long", edits: () => [law("service", "exponential")] },
    { label: "Deterministic: always the same", edits: () => [law("service", "deterministic")] },
    { label: "Erlang: it varies a little", edits: () => [law("service", "erlang"), put({ "service.k": 4 })] },
    { label: "Lognormal: a few take very long", edits: () => [law("service", "lognormal"), put({ "service.cv": 2 })] },
  ],
  busy: [
    { label: "They wait their turn", edits: () => whenBusy({}) },
    {
      label: "They abandon after about",
      asks: "patience.mean",
      edits: (field) => whenBusy({ patience: exponential(field.patience) }),
    },
    {
      label: "They wait, but there is room for only",
      asks: "waiting_room",
      edits: () => whenBusy({ waiting_room: 5 }),
    },
    { label: "They are blocked and lost", edits: () => whenBusy({ waiting_room: 0 }) },
    {
      label: "Most try again after about",
      asks: "retry_delay.mean",
      edits: (field) => whenBusy({ waiting_room: 0, retry: "70%", retry_delay: exponential(field.patience) }),
    },
  ],
};
/** The name of a question. */
type Question = keyof typeof ANSWERS;

/** Builds a first scenario from three questions. */
export class QuestionsDialog implements Dialog {
  readonly title = "Three questions";
  readonly className = "questions";
  private field: Field = FIELDS[0];
  private readonly chosen: Record<Question, number> = { arrivals: 0, service: 0, busy: 0 };
  /** What the user has typed, by the name of its box. It outlasts every other choice. */
  private readonly typed = new Map<string, string>();
  /** A draft, so that the open scenario stays as it is until this one is taken. */
  private store: Store;

  constructor(private readonly site: Site) {
    this.store = this.begin();
  }

  private begin(): Store {
    const { words, rate, count, mean } = this.field;
    const model = {
      kind: "queue",
      arrivals: { dist: "exponential", rate },
      service: exponential(mean),
      servers: count,
    };
    const source = { format: 1, title: `My ${words}`, model, view: { version: 1, words } };
    this.store = new Store(check(JSON.stringify(source)), () => this.site.lab.requestUpdate());
    for (const [question, place] of Object.entries(this.chosen)) this.answer(question as Question, place);
    return this.store;
  }

  private answer(question: Question, place: number): void {
    this.chosen[question] = place;
    for (const edit of ANSWERS[question][place]?.edits(this.field) ?? []) this.store.edit(edit, { key: question });
    for (const [name, text] of this.typed) this.enter(name, text, false);
  }

  private control(name: string): Control | undefined {
    return controlsOf(this.store.scenario).find(({ path, twin }) => [path, twin].includes(`model.${name}`));
  }

  private enter(name: string, text: string, continues: boolean): void {
    const control = this.control(name);
    const isAsked = !ANSWERS.busy.some(({ asks }, place) => asks === name && place !== this.chosen.busy);
    if (!control || !isAsked) return;
    const isTaken = this.store.edit(
      { type: "type", path: control.path, text },
      { key: control.path, typed: text, continues },
    );
    // A bare number is kept with the unit that it had.
    this.typed.set(name, isTaken ? (this.control(name)?.text ?? text) : text);
  }

  private number(name: string): unknown {
    const control = this.control(name);
    if (!control) return undefined;
    const { path, text, help } = control;
    const take = (typed: string, continues: boolean) => this.enter(name, typed, continues);
    return box(this.store, { key: path, label: control.name, text, hint: help, take });
  }

  private choices(question: Question): unknown {
    return ANSWERS[question].map(({ label, asks }, place) => {
      const isChosen = this.chosen[question] === place;
      return html`<div class="entry">
        <label class="tick"><input type="radio" name=${question} .checked=${isChosen} @change=${() => this.answer(question, place)} />${label}${asks && !isChosen ? "…" : ""}</label>
        ${isChosen && asks ? this.number(asks) : undefined}
      </div>`;
    });
  }

  view(): unknown {
    const { store, field } = this;
    const { text } = store.scenario;
    const choose = (words: string) => {
      this.field = FIELDS.find((other) => other.words === words) ?? field;
      this.begin();
    };
    const take = () => {
      if (store.hasFault) return;
      this.site.closeDialog();
      void this.site.lab.open(async () => ({ text: store.scenario.text }));
    };
    const options = FIELDS.map(({ words }) => ({ value: words, label: words }));
    return html`<fieldset>
        <legend>1. What arrives?</legend>
        <div class="entry"><span>${menu({ label: "What arrives", value: field.words, options, choose })} at a rate of</span>${this.number("arrivals.rate")}</div>
        ${this.choices("arrivals")}
      </fieldset>
      <fieldset>
        <legend>2. Who serves it?</legend>
        <div class="entry"><span>How many ${field.servers}</span>${this.number("servers")}</div>
        <div class="entry"><span>Time for each, on average</span>${this.number("service.mean")}</div>
        ${this.choices("service")}
      </fieldset>
      <fieldset><legend>3. What happens when all are busy?</legend>${this.choices("busy")}</fieldset>
      <div class="preview" role="group" aria-label="Preview">
        ${[...store.drafts.keys()].map((key) => fault(store, key))}
        <sojourn-lab show="answer" sliders="" .scenario=${guard([text], () => text)}></sojourn-lab>
      </div>
      <footer><button type="button" class="primary" aria-disabled=${store.hasFault} @click=${take}>Open this model</button></footer>`;
  }
}
