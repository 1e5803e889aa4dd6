// The link, copied, and as a QR code where it fits.

import { html, nothing } from "lit";
import { encode } from "uqr";
import { copy } from "../../export/clipboard.js";
import { pack } from "../../state/link.js";
import type { Workbench } from "../../state/workbench.js";
import { isHosted, LONGEST_ADDRESS, ownAddress } from "../address.js";
import { countMeasured, summarized } from "../measurements.js";
import type { Dialog } from "./dialog.js";

/** What the largest QR code holds. */
const MOST_IN_A_CODE = 2953;

/** Offers a link and files for the scenario. */
export class ShareDialog implements Dialog {
  readonly title = "Share";
  private link = "";
  private said = "";
  private drawn: unknown = nothing;

  /** How many measured values the scenario holds, until the user has said whether they go into the link. */
  private undecided: number;

  constructor(private readonly bench: Workbench) {
    this.undecided = countMeasured(bench.store.scenario.text);
    if (!this.undecided) void this.share(bench.store.scenario.text);
  }

  private async share(text: string): Promise<void> {
    [this.link, this.undecided] = [`${ownAddress()}#s=${await pack(text)}`, 0];
    this.drawn =
      this.link.length <= MOST_IN_A_CODE
        ? qrCode(this.link)
        : html`<p class="note">The link is too long for a QR code.</p>`;
    if (this.link.length > LONGEST_ADDRESS)
      this.drawn = html`<p class="warning">The link is too long for some browsers. Choose File, and send the scenario as a file.</p>`;
    this.bench.redraw();
    await this.copy();
  }

  private question(): unknown {
    const { text } = this.bench.store.scenario;
    const short = summarized(text);
    return html`<p>This scenario holds <b>${this.undecided.toLocaleString("en")} measured values</b>. Anyone who gets a link with them can read them.</p>
      ${short ? html`<p class="note">Without them, gamma distributions with the same mean and variance stand in, so the results will differ.</p>` : nothing}
      <footer>
        ${short ? html`<button type="button" @click=${() => this.share(short)}>Leave them out</button>` : nothing}
        <button type="button" @click=${() => this.share(text)}>Include them</button>
      </footer>`;
  }

  private async copy(): Promise<void> {
    const isCopied = await copy({ "text/plain": this.link });
    this.said = isCopied
      ? "The link is copied. It holds the whole scenario; no server keeps it."
      : "Select the link, and copy it.";
    this.bench.redraw();
  }

  view(): unknown {
    if (this.undecided) return this.question();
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
