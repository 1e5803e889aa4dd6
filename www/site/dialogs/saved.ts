// The list of saved scenarios, and saving the open one.

import { html, nothing } from "lit";
import { live } from "lit/directives/live.js";
import { download } from "../../export/files.js";
import type { Workbench } from "../../state/workbench.js";
import { pickFile } from "../keeping.js";
import { type Entry, type Library, type Version, whyNotKept } from "../library.js";
import { countKept, forgetOthers } from "../measurements.js";
import type { Site } from "../site.js";
import type { Dialog } from "./dialog.js";

function details({ notation, summary, savedAt }: Version): string {
  const date = savedAt && new Date(savedAt).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  return [notation, summary, date].filter(Boolean).join(" · ");
}

/** Lists the scenarios that are saved in this browser. */
export class SavedDialog implements Dialog {
  readonly title = "Saved in this browser";
  readonly className = "library";
  private readonly library: Library;
  private said = "";
  private isFault = false;
  private lists = 0;
  private removed: Entry[] = [];
  private name: string | undefined;
  private isPersistent = false;

  /** With `isSaving` the name has the focus. */
  constructor(
    private readonly site: Site,
    private readonly bench: Workbench,
    private readonly isSaving = false,
  ) {
    this.library = site.library;
    this.countLists();
    this.notePersistence(navigator.storage?.persisted?.());
  }

  private notePersistence(answer: Promise<boolean> | undefined): void {
    const show = (isPersistent: boolean) => {
      this.isPersistent = isPersistent;
      this.bench.redraw();
    };
    answer?.then(show, () => {});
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

  private save(name: string, replaced?: Entry): void {
    const { scenario, opening } = this.bench.store;
    const success = replaced ? `“${name}” is saved. The version before is kept under it.` : `“${name}” is saved.`;
    const act = () => {
      this.library.save(scenario, opening, name, replaced);
      this.name = undefined;
      return success;
    };
    this.attempt(act, `“${name}” could not be kept`, " It is still open; save it as a file, or keep its link.");
    this.notePersistence(navigator.storage?.persist?.());
  }

  import(entries: unknown[]): void {
    const act = () => {
      const added = this.library.import(entries);
      return `${added} added${added < entries.length ? `; ${entries.length - added} were here already` : ""}.`;
    };
    this.attempt(act, "Not all could be added");
  }

  /** `act` gives what to say. */
  private attempt(act: () => string, failure: string, advice = ""): void {
    try {
      [this.said, this.isFault] = [act(), false];
    } catch (fault) {
      [this.said, this.isFault] = [`${failure}: ${whyNotKept(fault)}.${advice}`, true];
    }
    this.bench.redraw();
  }

  view(): unknown {
    try {
      const entries = this.library.entries();
      return html`${this.saving()}${this.status()}
        ${entries.length ? html`<ul class="saved">${entries.map((entry) => this.item(entry))}</ul>` : html`<p class="note">Nothing is saved yet. What you save stays on this computer.</p>`}
        ${this.lists ? this.measurements() : nothing} ${this.keeping(entries.length > 0)}`;
    } catch (fault) {
      return html`<p class="fault">Nothing can be saved here, since ${whyNotKept(fault)}. Save the scenario as a file, or keep its link.</p>`;
    }
  }

  private saving(): unknown {
    const current = this.library.entryFor(this.bench.store.opening);
    const suggested = this.library.freeName(current?.name ?? (this.bench.description.title || "Untitled"));
    const saveAs = () => this.save(this.library.freeName(this.name?.trim() || suggested));
    const onInput = ({ target }: Event) => {
      this.name = (target as HTMLInputElement).value;
    };
    return html`<div class="saving">
      <input type="text" class="box wide" aria-label="Name to save it under" maxlength="200" ?autofocus=${this.isSaving} .value=${live(this.name ?? suggested)}
        @input=${onInput} @keydown=${({ key }: KeyboardEvent) => key === "Enter" && saveAs()} />
      <button type="button" class="primary" @click=${saveAs}>Save as new</button>
      ${current ? html`<button type="button" class="over" @click=${() => this.save(current.name, current)}>Save over “${current.name}”</button>` : nothing}
    </div>`;
  }

  private status(): unknown {
    const bringBack = (entry: Entry) => () => {
      this.library.restore(entry);
      this.removed = this.removed.filter((other) => other !== entry);
      return "";
    };
    return html`<p class=${this.isFault ? "fault" : "note"} role="status">${this.said}
      ${this.removed.map((entry) => html` <button type="button" class="link" @click=${() => this.attempt(bringBack(entry), "It could not be brought back")}>Bring back “${entry.name}”</button>`)}
    </p>`;
  }

  private keeping(hasEntries: boolean): unknown {
    const risk = this.isPersistent
      ? "This browser has agreed to keep the list. Clearing the site's data still deletes it."
      : "A browser may delete this list: when space runs short, when site data is cleared, when a private window closes, and in Safari after seven days without a visit.";
    return html`<p class="note">${risk} Export it to keep a copy, or to take it to another browser.</p>
      <footer>
        ${hasEntries ? html`<button type="button" @click=${() => download("sojourn-saved-scenarios.json", this.library.exported())}>Export the list</button>` : nothing}
        <button type="button" @click=${() => pickFile(this.site)}>Import a list</button>
      </footer>`;
  }

  private item(entry: Entry): unknown {
    const { name, stored, versions } = entry;
    const [newest, ...earlier] = versions;
    // An entry that cannot be read goes to the editor, to be mended.
    const open = (version: Version | undefined) => () => {
      const { store } = this.bench;
      this.site.closeDialog();
      if (store.begin(version ? JSON.stringify(version.scenario) : stored))
        this.library.noteOpened(store.opening, entry);
    };
    const remove = () => {
      this.library.remove(entry);
      this.removed.push(entry);
      return "Deleted.";
    };
    return html`<li>
      <button type="button" class="action" @click=${open(newest)}><b>${name}</b><span>${newest && details(newest)}</span></button>
      <button type="button" class="remove" aria-label="Delete ${name}" title="Delete" @click=${() => this.attempt(remove, "It could not be deleted")}>×</button>
      ${
        earlier.length
          ? html`<details><summary>${earlier.length} earlier version${earlier.length > 1 ? "s" : ""}</summary>
              ${earlier.map((version) => html`<button type="button" class="action" @click=${open(version)}><span>${details(version)}</span></button>`)}
            </details>`
          : nothing
      }
    </li>`;
  }
}
