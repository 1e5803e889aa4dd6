// The scenario, its past and future, and what has been typed but not taken.

import { loadRest } from "../compute/core.js";
import { ownFault, TOO_EARLY, toRefusal } from "../compute/outcome.js";
import type { Edit, Refusal } from "../protocol.js";
import { type Checked, check, controlsOf, edited, type View, withView } from "./scenario.js";

const MOST_UNDO_STEPS = 200;
const MOST_UNDO_CHARACTERS = 40_000_000;

/** The key of the JSON editor's draft. */
export const JSON_DRAFT = "json";

export interface Draft {
  text: string;
  refusal?: Refusal;
}

export interface Origin {
  /** The control that made the change. Its draft and its refusal are kept under this key. */
  key: string;
  typed?: string;
  /** Changes from one control are one step of undo until `endGesture`. */
  continues?: boolean;
  view?: View;
}

export class Store {
  readonly drafts = new Map<string, Draft>();
  private past: string[] = [];
  private future: string[] = [];
  private gesture: string | undefined;

  constructor(
    public scenario: Checked,
    private readonly onChange: () => void,
  ) {}

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRedo(): boolean {
    return this.future.length > 0;
  }

  /** Whether something typed was refused, so that the answers are for an older input. */
  get hasFault(): boolean {
    return [...this.drafts.values()].some((draft) => draft.refusal && draft.text !== "");
  }

  edit(edit: Edit, origin: Origin): boolean {
    return this.attempt(origin, () => edited(this.scenario, edit, origin.view));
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
    this.drafts.set(key, { ...this.drafts.get(key), text });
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

  /** Back to the oldest scenario that is remembered. */
  reset(): void {
    const [first] = this.past;
    if (first) this.open(first);
    this.forgetPast();
  }

  undo(): void {
    this.travel(this.past, this.future);
  }

  redo(): void {
    this.travel(this.future, this.past);
  }

  private travel(from: string[], to: string[]): void {
    const text = from.pop();
    if (text === undefined) return;
    to.push(this.scenario.text);
    this.scenario = check(text);
    this.drafts.clear();
    this.endGesture();
    this.onChange();
  }

  private attempt(origin: Origin, make: () => Checked, isStep = true): boolean {
    const [{ key, typed, continues }, before] = [origin, this.scenario];
    try {
      const next = make();
      if (next.text !== this.scenario.text) {
        if (isStep && this.gesture !== key) this.remember();
        this.gesture = continues ? key : undefined;
        this.scenario = next;
      }
      this.dropOldDrafts(key, before);
      if (continues && typed !== undefined) this.drafts.set(key, { text: typed });
      return true;
    } catch (thrown) {
      const draft = { text: typed ?? "", refusal: toRefusal(thrown) };
      this.drafts.set(key, draft);
      if (draft.refusal.code === TOO_EARLY) {
        const retry = () =>
          this.drafts.get(key) === draft && this.scenario === before && this.attempt(origin, make, isStep);
        void loadRest().then(retry, ({ message }: Error) => {
          draft.refusal = ownFault(message);
          this.onChange();
        });
      }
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
    this.past = [...this.past, this.scenario.text].slice(-kept);
    this.future = [];
  }
}
