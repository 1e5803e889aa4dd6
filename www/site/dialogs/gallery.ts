// The examples as a course runs, to search and to open.

import { html, nothing, svg } from "lit";
import { live } from "lit/directives/live.js";
import { asset } from "../../compute/assets.js";
import { type Example, examples } from "../../state/examples.js";
import { ownAddress } from "../address.js";
import { AUDIENCES } from "../gallery/audiences.js";
import { type Entry, searchIn } from "../gallery/search.js";
import type { Site } from "../site.js";
import type { Dialog } from "./dialog.js";

/** SVG paths in a box of 400 × 160, each after its class. */
export type Thumbnail = [string, string][];

/** Lists and searches the examples. */
export class GalleryDialog implements Dialog {
  readonly title = "Examples";
  readonly className = "examples";
  private entries: Entry[] | undefined;
  private thumbnails: Record<string, Thumbnail> = {};
  private search = "";
  private find: ((query: string) => Entry[]) | undefined;

  constructor(private readonly site: Site) {
    void this.load();
  }

  private async load(): Promise<void> {
    this.entries = [...(await examples())];
    this.site.lab.requestUpdate();
    // Without their pictures the entries still open.
    this.thumbnails = await asset("thumbnails").then(
      (bytes) => new Response(bytes).json(),
      () => ({}),
    );
    this.site.lab.requestUpdate();
  }

  private get found(): Entry[] | undefined {
    if (!this.entries || !this.search.trim()) return undefined;
    this.find ??= searchIn(this.entries, Object.values(AUDIENCES).flat());
    return this.find(this.search);
  }

  /** A row for each kind of user, and then every example by its topic. */
  private get sections(): [heading: string, entries: Entry[]][] {
    const all = this.entries ?? [];
    const topicOf = ([, example]: Entry) => example.view.gallery.topic;
    const named = (ids: string[]) => ids.flatMap((id) => all.filter((entry) => entry[0] === id));
    return [
      ...Object.entries(this.entries ? AUDIENCES : {}).map(([heading, ids]): [string, Entry[]] => [
        heading,
        named(ids),
      ]),
      ...[...new Set(all.map(topicOf))].map((topic): [string, Entry[]] => [
        topic,
        all.filter((own) => topicOf(own) === topic),
      ]),
    ];
  }

  view(): unknown {
    const { found, sections } = this;
    const onInput = ({ target }: Event) => {
      this.search = (target as HTMLInputElement).value;
      this.site.lab.requestUpdate();
    };
    const onKey = (event: KeyboardEvent) => event.key === "Enter" && found?.[0] && this.open(event, found[0][1]);
    const goTo = (place: number) => async (event: Event) => {
      const dialog = (event.target as Element).closest("dialog");
      this.search = "";
      this.site.lab.requestUpdate();
      await this.site.lab.updateComplete;
      dialog?.querySelectorAll("section")[place]?.scrollIntoView({ block: "start" });
    };
    const cards = (entries: Entry[]) => html`<div class="entries">${entries.map((entry) => this.card(entry))}</div>`;
    return html`<div class="finding">
        <input type="search" class="box wide" autofocus aria-label="Search the examples" placeholder="Search: Erlang C, p99, M/G/1, buffer size…"
          .value=${live(this.search)} @input=${onInput} @keydown=${onKey} />
        <button type="button" @click=${() => this.site.showQuestions()}>New to queues? Answer three questions</button>
      </div>
      <nav aria-label="Topics">${sections.map(([heading], place) => html`<button type="button" class="action" @click=${goTo(place)}>${heading}</button>`)}</nav>
      <div class="topics">
        <p class="note" role="status">${found ? `${found.length || "No"} example${found.length === 1 ? "" : "s"}${found.length > 1 ? ", the best first" : found.length ? "" : ". Try other words."}` : nothing}</p>
        ${found ? cards(found) : sections.map(([heading, entries]) => html`<section aria-label=${heading}><h3>${heading}</h3>${cards(entries)}</section>`)}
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
      <b>${example.title}</b><span class="model">${example.view.gallery.name}</span>${source ? html`<small>${source}</small>` : nothing}
    </a>`;
  }

  private open(event: Event, example: Example): void {
    event.preventDefault();
    this.site.closeDialog();
    void this.site.lab.open(async () => ({ text: JSON.stringify(example) }));
  }
}
