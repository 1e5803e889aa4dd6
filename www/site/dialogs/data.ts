// A data file or pasted cells, from the preview to a fit or a plan.

import { html, nothing } from "lit";
import { keyed } from "lit/directives/keyed.js";
import { fitView, type Host, KEY } from "../../data/fit-view.js";
import { Inquiry } from "../../data/inquiry.js";
import { planView, terms } from "../../data/plan-view.js";
import { previewTable, spellings, uses } from "../../data/preview.js";
import type { Workbench } from "../../state/workbench.js";
import type { Dialog } from "./dialog.js";

export const PASTED = "Pasted cells";

/** Fits, replays or plans from a data file. */
export class DataDialog implements Dialog, Host {
  readonly className = "data";
  readonly name: string;
  target: string | undefined;
  private readonly inquiry: Inquiry | undefined;

  /** Without a file it says what can be given, and offers to `pick` one. */
  constructor(
    readonly bench: Workbench,
    file: File | undefined,
    readonly close: () => void,
    private readonly pick: () => void,
  ) {
    this.name = file?.name ?? "Your own data";
    this.inquiry = file && new Inquiry(file, () => bench.redraw());
  }

  get title(): string {
    return this.name;
  }

  end(): void {
    this.inquiry?.close();
    this.bench.store.discardDraft(KEY);
  }

  view(): unknown {
    const { inquiry } = this;
    if (!inquiry) return this.invitation();
    const { preview, fault, fitted, planned, progress } = inquiry;
    const answer = ({ option, value, label }: { option: string; value: string; label: string }) =>
      html`<button type="button" @click=${() => inquiry.answer(option, value)}>${label}</button>`;
    // A new file starts with empty boxes.
    return keyed(
      inquiry,
      html`<div class="above">${preview ? uses(inquiry) : nothing} ${preview || fault ? spellings(inquiry) : html`<p class="note">Reading…</p>`}</div>
        ${preview ? previewTable(inquiry, preview) : nothing} ${preview && inquiry.isPlan ? terms(inquiry) : nothing}
        <div class="bar">${progress === undefined ? nothing : progress ? html`<progress aria-label="Working" .value=${progress}></progress>` : html`<progress aria-label="Working"></progress>`}</div>
        ${fault ? html`<p class="question" role="alert"><span>${fault.cause}</span>${fault.choices?.map(answer)}</p>` : nothing}
        ${fitted ? fitView(inquiry, fitted, this) : nothing} ${planned ? planView(inquiry, planned, this) : nothing}`,
    );
  }

  private invitation(): unknown {
    return html`<div class="invitation">
      <p>Drop a CSV or xlsx file here, or paste cells from a spreadsheet.</p>
      <button type="button" class="primary" autofocus @click=${this.pick}>Choose a file</button>
      <p class="note">Durations and times of arrival are fitted and replayed. Counts per interval become a staffing plan.
        The data never leave this machine.</p>
    </div>`;
  }
}
