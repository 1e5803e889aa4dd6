// The examples as a course runs, to search and to open.

import { html, nothing, svg } from "lit";
import { live } from "lit/directives/live.js";
import { loadRest, packedExtra } from "../../compute/core.js";
import { type Example, examples } from "../../state/examples.js";
import { unpack } from "../../state/link.js";
import { ownAddress } from "../address.js";
import type { Site } from "../site.js";
import type { Dialog } from "./dialog.js";

/** SVG paths in a box of 400 × 160, each after its class. */
export type Thumbnail = [string, string][];

type Entry = [id: string, example: Example];

/** So that a search is blind to case, accents and the kind of dash or apostrophe. */
function plain(text: string): string {
  return text.normalize("NFD").replace(/\p{M}/gu, "").replaceAll("’", "'").replace(/[-–]/g, " ").toLowerCase();
}

export class GalleryDialog implements Dialog {
  readonly title = "Examples";
  readonly className = "examples";
  private entries: Entry[] | undefined;
  private thumbnails: Record<string, Thumbnail> = {};
  private search = "";

  constructor(private readonly site: Site) {
    void this.load();
  }

  private async load(): Promise<void> {
    this.entries = [...(await examples())];
    this.site.lab.requestUpdate();
    // Without the rest of the site there are no pictures, and the entries still open.
    const packed = await loadRest().then(
      () => packedExtra("thumbnails"),
      () => "",
    );
    if (packed) this.thumbnails = JSON.parse(await unpack(packed));
    this.site.lab.requestUpdate();
  }

  private get found(): Entry[] {
    const words = plain(this.search).split(/\s+/);
    return (this.entries ?? []).filter(([id, example]) => {
      const text = plain(`${id} ${JSON.stringify({ ...example, view: example.view.gallery })}`);
      return words.every((word) => text.includes(word));
    });
  }

  view(): unknown {
    const { found } = this;
    const topics = [...new Set(found.map(([, example]) => example.view.gallery.topic))];
    const onInput = ({ target }: Event) => {
      this.search = (target as HTMLInputElement).value;
      this.site.lab.requestUpdate();
    };
    const onKey = (event: KeyboardEvent) =>
      event.key === "Enter" && this.search && found[0] && this.open(event, found[0][1]);
    const goTo = (place: number) => (event: Event) =>
      (event.target as Element)
        .closest("dialog")
        ?.querySelectorAll("section")
        [place]?.scrollIntoView({ block: "start" });
    return html`<div class="finding">
        <input type="search" class="box wide" autofocus aria-label="Search the examples" placeholder="Search: buffer, M/G/1, Franzl 4.44…"
          .value=${live(this.search)} @input=${onInput} @keydown=${onKey} />
        <button type="button" @click=${() => this.site.showQuestions()}>New to queues? Answer three questions</button>
      </div>
      <nav aria-label="Topics">${topics.map((topic, place) => html`<button type="button" class="action" @click=${goTo(place)}>${topic}</button>`)}</nav>
      <div class="topics">
        <p class="note" role="status">${this.search && this.entries ? `${found.length || "No"} example${found.length === 1 ? "" : "s"}${found.length ? "" : ". Try fewer words."}` : nothing}</p>
        ${topics.map(
          (topic) => html`<section aria-label=${topic}><h3>${topic}</h3>
            <div class="entries">${found.filter(([, example]) => example.view.gallery.topic === topic).map((entry) => this.card(entry))}</div>
          </section>`,
        )}
      </div>`;
  }

  private card([id, example]: Entry): unknown {
    const source = example.description.match(/With the settings of (.*)\.$/)?.[1];
    // A bare fragment would pass for a jump within the page. A data address holds the whole page, though.
    const page = location.protocol === "data:" ? "" : ownAddress();
    const onClick = (event: MouseEvent) =>
      event.ctrlKey || event.metaKey || event.shiftKey || this.open(event, example);
    return html`<a href="${page}#example=${id}" data-help=${example.description} @click=${onClick}>
      <svg viewBox="0 0 400 160" aria-hidden="true">${this.thumbnails[id]?.map(([className, path]) => svg`<path class=${className} d=${path} />`)}</svg>
      <b>${example.title}</b>${source ? html`<small>${source}</small>` : nothing}
    </a>`;
  }

  private open(event: Event, example: Example): void {
    event.preventDefault();
    this.site.closeDialog();
    void this.site.lab.open(async () => ({ text: JSON.stringify(example) }));
  }
}
