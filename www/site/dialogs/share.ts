// The link, copied, and as a QR code where it fits.

import { html, nothing } from "lit";
import { encode } from "uqr";
import { copy } from "../../export/clipboard.js";
import { pack } from "../../state/link.js";
import type { Workbench } from "../../state/workbench.js";
import { isHosted, ownAddress } from "../address.js";
import type { Dialog } from "./dialog.js";

/** What the largest QR code holds. */
const MOST_IN_A_CODE = 2953;

export class ShareDialog implements Dialog {
  readonly title = "Share";
  private link = "";
  private said = "";
  private drawn: unknown = nothing;

  constructor(private readonly bench: Workbench) {
    void pack(bench.store.scenario.text).then((packed) => {
      this.link = `${ownAddress()}#s=${packed}`;
      this.drawn =
        this.link.length <= MOST_IN_A_CODE
          ? qrCode(this.link)
          : html`<p class="note">The link is too long for a QR code.</p>`;
      bench.redraw();
      return this.copy();
    });
  }

  private async copy(): Promise<void> {
    const isCopied = await copy({ "text/plain": this.link });
    this.said = isCopied
      ? "The link is copied. It holds the whole scenario; no server keeps it."
      : "Select the link, and copy it.";
    this.bench.redraw();
  }

  view(): unknown {
    return html`<div class="entry">
        <input class="box wide" readonly aria-label="Link" .value=${this.link} @focus=${({ target }: Event) => (target as HTMLInputElement).select()} />
        <button type="button" class="primary" @click=${() => this.copy()}>Copy</button>
      </div>
      <p class="note" role="status">${this.said}</p>
      ${isHosted() && !["localhost", "127.0.0.1"].includes(location.hostname) ? nothing : html`<p class="warning">This link opens only on this computer. For anyone else, choose File, then Save as one file.</p>`}
      ${this.drawn}`;
  }
}

function qrCode(link: string): unknown {
  const { data, size } = encode(link, { ecc: "L", border: 4 });
  const squares = data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x},${y}h1v1h-1z` : "")));
  return html`<svg class="qr" viewBox="0 0 ${size} ${size}" role="img" aria-label="The link as a QR code" shape-rendering="crispEdges">
    <rect width=${size} height=${size} fill="#fff" /><path d=${squares.join("")} fill="#000" />
  </svg>`;
}
