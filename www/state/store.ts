// The scenario, its past and future, and what has been typed but not taken.

import { toRefusal } from "../compute/outcome.js";
import type { Edit, Refusal } from "../protocol.js";
import { type Changed, type Checked, check, controlsOf, edited, type View, withView } from "./scenario.js";

const MOST_UNDO_STEPS = 200;
const MOST_UNDO_CHARACTERS = 40_000_000;

/** The key of the JSON editor's draft. */
export const JSON_DRAFT = "json";

/** Text in a box that the scenario has not taken. */
export interface Draft {
  text: string;
  refusal?: Refusal;
  /** A number that was refused, and that a change to another may yet make right. */
  edit?: Edit;
}

/** One entry of the undo history. */
interface Step {
  text: string;
  opening: number;
}

/** Where a change came from. */
export interface Origin {
  /** The control that made the change. Its draft and its refusal are kept under this key. */
  key: string;
  typed?: string;
  /** Changes from one control are one step of undo until `endGesture`. */
  continues?: boolean;
  view?: View;
}

/** The scenario, its drafts and its undo history. */
export class Store {
  readonly drafts = new Map<string, Draft>();
  /** What the last change did beyond what was asked. */
  notes: string[] = [];
  /** Tells apart the scenarios that were opened, however each has been edited since. */
  opening = 0;
  /** What `reset` goes back to. */
  first: string;
  private openings = 0;
  private past: Step[] = [];
  private future: Step[] = [];
  private gesture: string | undefined;

  constructor(
    public scenario: Checked,
    private readonly onChange: () => void,
  ) {
    this.first = scenario.text;
  }

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRedo(): boolean {
    return this.future.length > 0;
  }

  /** What was typed and refused, so that the answers are for an older input. */
  get faults(): [key: string, draft: Draft][] {
    return [...this.drafts].filter(([, draft]) => draft.refusal && draft.text !== "");
  }

  get hasFault(): boolean {
    return this.faults.length > 0;
  }

  edit(edit: Edit, origin: Origin): boolean {
    const isTaken = this.attempt(origin, () => edited(this.scenario, edit, origin.view));
    const draft = this.drafts.get(origin.key);
    if (isTaken) this.retryRefused();
    else if (draft && edit.type === "type") draft.edit = edit;
    return isTaken;
  }

  /** Takes each refused number that now fits, such as a minimum after its maximum was raised. */
  private retryRefused(): void {
    const { gesture, notes } = this;
    for (const [key, { edit, text }] of this.faults)
      if (edit) {
        this.attempt({ key, typed: text }, () => edited(this.scenario, edit), false);
        Object.assign(this.drafts.get(key) ?? {}, { edit });
      }
    [this.gesture, this.notes] = [gesture, notes];
  }

  /** Takes a scenario that has nothing to do with the present one. */
  begin(text: string): boolean {
    const isTaken = this.open(text);
    if (isTaken) [this.opening, this.first] = [++this.openings, this.scenario.text];
    return isTaken;
  }

  /** Takes a whole scenario. One that is refused stays in the JSON editor, to be mended there. */
  open(text: string, continues = false): boolean {
    const isTaken = this.attempt({ key: JSON_DRAFT, typed: text, continues }, () => check(text));
    if (isTaken && !continues) this.drafts.clear();
    return isTaken;
  }

  /** Changes how things are shown. It is no step of undo, unless `isStep`. */
  setView(change: View, isStep = false): void {
    this.attempt({ key: "view" }, () => withView(this.scenario.source, change), isStep);
  }

  noteTyping(key: string, text: string): void {
    this.drafts.set(key, { refusal: this.drafts.get(key)?.refusal, text });
  }

  discardDraft(key: string): void {
    if (this.drafts.delete(key)) this.onChange();
  }

  endGesture(): void {
    this.gesture = undefined;
  }

  forgetPast(): void {
    this.past = [];
    this.future = [];
  }

  /** Back to the scenario as it was opened. */
  reset(): void {
    this.open(this.first);
    this.forgetPast();
  }

  dismissNotes(): void {
    this.notes = [];
    this.onChange();
  }

  undo(): void {
    this.travel(this.past, this.future);
  }

  redo(): void {
    this.travel(this.future, this.past);
  }

  private get step(): Step {
    return { text: this.scenario.text, opening: this.opening };
  }

  private travel(from: Step[], to: Step[]): void {
    const step = from.pop();
    if (!step) return;
    to.push(this.step);
    [this.scenario, this.opening, this.notes] = [check(step.text), step.opening, []];
    this.drafts.clear();
    this.endGesture();
    this.onChange();
  }

  private attempt(origin: Origin, make: () => Changed, isStep = true): boolean {
    const [{ key, typed, continues }, before] = [origin, this.scenario];
    try {
      const { notes = [], ...next } = make();
      if (next.text !== this.scenario.text) {
        const isNewStep = isStep && this.gesture !== key;
        if (isNewStep) this.remember();
        if (isNewStep || notes.length) this.notes = notes;
        this.gesture = continues ? key : undefined;
        this.scenario = next;
      }
      this.dropOldDrafts(key, before);
      if (continues && typed !== undefined) this.drafts.set(key, { text: typed });
      return true;
    } catch (thrown) {
      this.drafts.set(key, { text: typed ?? "", refusal: toRefusal(thrown) });
      return false;
    } finally {
      this.onChange();
    }
  }

  /** Text that was refused stays until its author mends it, or its box goes. Other drafts are out of date. */
  private dropOldDrafts(taken: string, before: Checked): void {
    const boxesOf = (scenario: Checked) => [
      ...controlsOf(scenario).map((control) => control.path),
      ...scenario.description.own.figures.map(({ name }) => `ask.figures.${name}`),
    ];
    for (const [key, { refusal, text }] of this.drafts) {
      const isGone = boxesOf(before).includes(key) && !boxesOf(this.scenario).includes(key);
      if (key === taken || !refusal || !text || isGone) this.drafts.delete(key);
    }
  }

  private remember(): void {
    const kept = Math.min(MOST_UNDO_STEPS, Math.ceil(MOST_UNDO_CHARACTERS / this.scenario.text.length));
    this.past = [...this.past, this.step].slice(-kept);
    this.future = [];
  }
}
