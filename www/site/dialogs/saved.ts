// The list of saved scenarios.

import { html, nothing } from "lit";
import type { Workbench } from "../../state/workbench.js";
import { type Entry, type Library, whyNotKept } from "../library.js";
import { countKept, forgetOthers } from "../measurements.js";
import type { Dialog } from "./dialog.js";

export class SavedDialog implements Dialog {
  readonly title = "Saved in this browser";
  private said = "";
  private isFault = false;
  private lists = 0;
  private removed: Entry | undefined;

  constructor(
    private readonly bench: Workbench,
    private readonly library: Library,
  ) {
    this.countLists();
  }

  private countLists(): void {
    const show = (count: number) => {
      this.lists = count;
      this.bench.redraw();
    };
    void countKept().then(show, () => {});
  }

  private measurements(): unknown {
    const forget = () =>
      forgetOthers(this.bench.store.scenario.text).then(
        () => this.countLists(),
        () => {},
      );
    return html`<p class="note">Lists of measured values that are kept for reloads and bookmarks: ${this.lists}. Saved scenarios have their own.
      <button type="button" class="link" @click=${forget}>Forget all but the open scenario's</button></p>`;
  }

  save(): void {
    const { scenario } = this.bench.store;
    const name = `“${scenario.description.title || "Untitled"}”`;
    this.attempt(() => this.library.save(scenario), `${name} is saved.`, `${name} could not be kept`);
  }

  private attempt(act: () => void, success: string, failure: string): void {
    try {
      act();
      [this.said, this.isFault] = [success, false];
    } catch (fault) {
      [this.said, this.isFault] = [
        `${failure}: ${whyNotKept(fault)}. It is still open; save it as a file, or keep its link.`,
        true,
      ];
    }
    this.bench.redraw();
  }

  view(): unknown {
    const { removed } = this;
    const bringBack = (entry: Entry) => {
      this.removed = undefined;
      this.attempt(() => this.library.restore(entry), "", "It could not be brought back");
    };
    return html`<p class=${this.isFault ? "fault" : "note"} role="status">
        ${this.said} ${removed ? html`<button type="button" class="link" @click=${() => bringBack(removed)}>Bring back “${removed.title || "Untitled"}”</button>` : nothing}
      </p>
      ${this.list()} ${this.lists ? this.measurements() : nothing}
      <footer><button type="button" class="primary" @click=${() => this.save()}>Save the open scenario</button></footer>`;
  }

  private list(): unknown {
    try {
      const entries = this.library.entries();
      return entries.length
        ? html`<ul class="saved">${entries.map((entry) => this.item(entry))}</ul>`
        : html`<p class="note">Nothing is saved yet. What you save stays on this computer.</p>`;
    } catch (fault) {
      return html`<p class="note">There is no list, since ${whyNotKept(fault)}.</p>`;
    }
  }

  private item(entry: Entry): unknown {
    const name = entry.title || "Untitled";
    const date =
      entry.savedAt && new Date(entry.savedAt).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    const open = ({ target }: Event) => {
      (target as Element).closest("dialog")?.close();
      this.library.noteOpened(this.bench.store.open(entry.text) ? entry : undefined);
    };
    const remove = () => {
      this.removed = entry;
      this.attempt(() => this.library.remove(entry), "Deleted.", "It could not be deleted");
    };
    return html`<li>
      <button type="button" class="action" @click=${open}><b>${name}</b><span>${[entry.notation, date].filter(Boolean).join(" · ")}</span></button>
      <button type="button" class="remove" aria-label="Delete ${name}" title="Delete" @click=${remove}>×</button>
    </li>`;
  }
}
