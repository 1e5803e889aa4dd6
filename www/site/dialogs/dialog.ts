import { html, type TemplateResult } from "lit";
import { ref } from "lit/directives/ref.js";

/** The title and the content of a modal dialog. */
export interface Dialog {
  title: string;
  className?: string;
  view(): unknown;
  /** Called when it closes, or another takes its place. */
  end?(): void;
}

function showOnceAttached(element: Element | undefined): void {
  queueMicrotask(
    () => element instanceof HTMLDialogElement && element.isConnected && !element.open && element.showModal(),
  );
}

export function dialogView(dialog: Dialog, onClose: () => void): TemplateResult {
  const close = ({ target }: Event) => (target as Element).closest("dialog")?.close();
  return html`<dialog class=${dialog.className ?? ""} aria-labelledby="title-dialog" ${ref(showOnceAttached)} @close=${onClose}>
    <header><h2 id="title-dialog">${dialog.title}</h2><button type="button" class="remove" aria-label="Close" @click=${close}>×</button></header>
    ${dialog.view()}
  </dialog>`;
}

export function tick(label: string, isTicked: boolean, set: (isTicked: boolean) => void): TemplateResult {
  return html`<label class="tick"><input type="checkbox" .checked=${isTicked} @change=${({ target }: Event) => set((target as HTMLInputElement).checked)} />${label}</label>`;
}

/** The list with or without one entry, in the order of `all`. */
export function ticked(all: string[], chosen: string[], entry: string, isTicked: boolean): string[] {
  return all.filter((other) => (other === entry ? isTicked : chosen.includes(other)));
}
