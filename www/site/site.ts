// What the site puts around its lab: the header, a dialog, or a presentation.

import { html, nothing } from "lit";
import type { SojournLab } from "../lab.js";
import type { Surround } from "../panels/layout.js";
import type { Wishes, Workbench } from "../state/workbench.js";
import { DataDialog } from "./dialogs/data.js";
import { type Dialog, dialogView } from "./dialogs/dialog.js";
import { EmbedDialog } from "./dialogs/embed.js";
import { GalleryDialog } from "./dialogs/gallery.js";
import { QuestionsDialog } from "./dialogs/questions.js";
import { header } from "./header.js";
import { pickFile } from "./keeping.js";
import { Library } from "./library.js";
import { Presentation } from "./present.js";
import data from "./styles/data.css";
import dialogs from "./styles/dialogs.css";
import gallery from "./styles/gallery.css";
import masthead from "./styles/masthead.css";
import present from "./styles/present.css";
import print from "./styles/print.css";

const STYLES = masthead + dialogs + gallery + data + present + print;

/** The whole page around the element: menus, dialogs, address and storage. */
export class Site implements Surround {
  readonly library = new Library();
  private dialog: Dialog | undefined;
  /** These keep their choices when they are closed. */
  private questions: QuestionsDialog | undefined;
  private embedding: EmbedDialog | undefined;
  private presentation: Presentation | undefined;

  constructor(readonly lab: SojournLab) {
    // Another tab has changed the saved scenarios.
    addEventListener("storage", () => lab.requestUpdate());
  }

  get wishes(): Wishes | undefined {
    return this.presentation?.wishes;
  }

  get scale(): number | undefined {
    return this.presentation?.scale;
  }

  frame(): unknown {
    return html`<style>${STYLES}</style><header class="masthead"><h1>Sojourn</h1></header>`;
  }

  /** Without a file, it asks for one. */
  showData(file?: File): void {
    const { bench } = this.lab;
    if (bench)
      this.show(
        new DataDialog(
          bench,
          file,
          () => this.closeDialog(),
          () => pickFile(this),
        ),
      );
  }

  showGallery(): void {
    this.show(new GalleryDialog(this));
  }

  showQuestions(): void {
    this.questions ??= new QuestionsDialog(this);
    this.show(this.questions);
  }

  showEmbed(bench: Workbench): void {
    const kept = this.embedding?.opening === bench.store.opening ? this.embedding : undefined;
    this.embedding = this.show(new EmbedDialog(bench, kept));
  }

  closeDialog(): void {
    this.lab.shadowRoot?.querySelector("dialog")?.close();
  }

  show<T extends Dialog>(dialog: T): T {
    this.dialog?.end?.();
    this.dialog = dialog;
    this.lab.requestUpdate();
    return dialog;
  }

  present(bench: Workbench): void {
    this.presentation = new Presentation(bench, () => {
      this.presentation = undefined;
      bench.redraw();
      const opener = () =>
        [...(this.lab.shadowRoot?.querySelectorAll<HTMLElement>("[data-presents], .cramped") ?? [])].find(
          (own) => own.offsetParent,
        );
      void this.lab.updateComplete.then(() => opener()?.focus());
    });
    bench.redraw();
  }

  view(bench: Workbench): unknown {
    const onClose = () => {
      this.dialog?.end?.();
      this.dialog = undefined;
      bench.redraw();
    };
    return html`<style>${STYLES}</style>
      ${this.presentation?.view() ?? header(this, bench)} ${this.dialog ? dialogView(this.dialog, onClose) : nothing}
      ${bench.opened.has("dropping") ? html`<p class="dropping">Drop a scenario, or a table of data</p>` : nothing}`;
  }
}
