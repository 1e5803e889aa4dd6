// Choosing what students get, and taking it away as a snippet or a file.

import { html, nothing } from "lit";
import { guard } from "lit/directives/guard.js";
import { ref } from "lit/directives/ref.js";
import { until } from "lit/directives/until.js";
import { copy } from "../../export/clipboard.js";
import { download, escapedHtml, fileName } from "../../export/files.js";
import type { Control } from "../../protocol.js";
import { pack } from "../../state/link.js";
import { controlsOf, isObject, readable, type View, withView, wordsIn } from "../../state/scenario.js";
import { Store } from "../../state/store.js";
import { PANELS, type Workbench } from "../../state/workbench.js";
import { box, fault } from "../../widgets/box.js";
import { menu } from "../../widgets/menu.js";
import { isHosted, ownAddress } from "../address.js";
import { oneFile } from "../keeping.js";
import { countMeasured } from "../measurements.js";
import { inScript } from "../page-file.js";
import { scormPackage } from "../scorm.js";
import { type Dialog, tick, ticked } from "./dialog.js";

/** What the line with a student's guess adds to the results. */
const GUESS_HEIGHT = 80;

/** The page's address, without any fragment. A last part that names no file is a folder. */
function pageAt(typed: string): string {
  const [, place = "", query = ""] = typed.match(/^([^?#]*)(\?[^#]*)?/) ?? [];
  return (/(^|\/|\.(x?html?|php|aspx?))$/i.test(place) ? place : `${place}/`) + query;
}

/** Makes the code and the files that embed a scenario. */
export class EmbedDialog implements Dialog {
  readonly title = "Embed in a course page";
  readonly className = "embedding";
  /** A copy, so that the choices here leave the open scenario as it is. */
  private readonly store: Store;
  private home = isHosted() ? ownAddress() : "sojourn.html";
  private form: "iframe" | "element" = "iframe";
  private height = 600;
  private said = "";
  /** The open scenario that the choices are about, and its sliders' ranges at the time. */
  readonly opening: number;
  private readonly ranges: Record<string, unknown>;
  private readonly measure = new ResizeObserver(([entry]) => {
    const guess = this.store.scenario.source.view?.predict ? GUESS_HEIGHT : 0;
    this.height = 10 * Math.ceil(((entry?.contentRect.height ?? 0) + guess) / 10 + 1);
    this.bench.redraw();
  });

  /** `last` is the dialog as it was closed, whose choices hold. */
  constructor(
    private readonly bench: Workbench,
    last?: EmbedDialog,
  ) {
    const rangesOf = ({ ranges }: View = {}) => (isObject(ranges) ? ranges : {});
    [this.opening, this.ranges] = [bench.store.opening, rangesOf(bench.view)];
    const usual = bench.chosenSliders ?? (bench.curveControl ? [bench.curveControl.path] : []);
    const kept = last?.store.scenario.source.view;
    const {
      show = bench.named ?? ["answer", "controls", "curve"],
      sliders = usual,
      predict,
    } = kept ?? { predict: bench.view.predict };
    const isSet = ([path, ends]: [string, unknown]) => String(ends) !== String(last?.ranges[path]);
    const ranges = { ...this.ranges, ...Object.fromEntries(Object.entries(rangesOf(kept)).filter(isSet)) };
    const chosen = { show, sliders, predict, ranges: Object.keys(ranges).length ? ranges : undefined };
    this.store = new Store(withView(bench.store.scenario.source, chosen), () => {
      this.said = "";
      bench.redraw();
    });
    if (last) [this.home, this.form] = [last.home, last.form];
  }

  private readonly watch = (preview: Element | undefined) =>
    preview ? this.measure.observe(preview) : this.measure.disconnect();

  private async snippet(): Promise<string> {
    const { text, source, description } = this.store.scenario;
    if (this.form === "element") {
      const script = escapedHtml(pageAt(this.home).replace(/[^/?]*(\?.*)?$/, "sojourn-embed.js"));
      return `<script src="${script}" defer></script>\n<sojourn-lab>\n<script type="application/json">\n${inScript(readable(source))}\n</script>\n</sojourn-lab>`;
    }
    const [address, title] = [`${pageAt(this.home)}#s=${await pack(text)}&embed`, description.title || "Sojourn"].map(
      escapedHtml,
    );
    return `<iframe src="${address}" title="${title}" width="100%" height="${this.height}" style="border: 0"></iframe>`;
  }

  view(): unknown {
    const { scenario } = this.store;
    const [show = [], sliders = []] = [scenario.source.view?.show, scenario.source.view?.sliders].map(wordsIn);
    const panel = ([name, label]: [string, string]) =>
      tick(label, show.includes(name), (isTicked) =>
        this.store.setView({ show: ticked([...new Set([...Object.keys(PANELS), ...show])], show, name, isTicked) }),
      );
    const controls = controlsOf(scenario).filter((control) => control.slider);
    return html`<div class="choosing">
        <fieldset class="panels"><legend>Panels</legend>${Object.entries(PANELS)
          .filter(([name]) => name !== "compare" || this.bench.pins.length)
          .map(panel)}</fieldset>
        <fieldset><legend>Sliders, and their ranges</legend>${controls.map((control) => this.slider(control, controls, sliders))}</fieldset>
        ${this.predicting()} ${this.taking()}
      </div>
      <div class="preview" role="group" aria-label="Preview" tabindex="0">
        ${scenario.source.view?.predict ? html`<sojourn-lab .scenario=${guard([scenario.text], () => scenario.text)}></sojourn-lab>` : nothing}
        <sojourn-lab predict="" ?inert=${Boolean(scenario.source.view?.predict)} ${ref(this.watch)} .scenario=${guard([scenario.text], () => scenario.text)}></sojourn-lab>
      </div>`;
  }

  private predicting(): unknown {
    const figures = this.bench.answer.value?.figures ?? [];
    const options = [{ value: "", label: "nothing" }, ...figures.map(({ path, label }) => ({ value: path, label }))];
    const choose = (path: string) => this.store.setView({ predict: path || undefined });
    const help = "The results stay hidden until the student has typed a guess at this metric.";
    return html`<fieldset><legend>Predict first</legend>
      <span class="note">Ask for a guess at</span> ${menu({ label: "Metric to predict", help, value: String(this.store.scenario.source.view?.predict ?? ""), options, choose })}
    </fieldset>`;
  }

  private slider({ path, name, slider }: Control, all: Control[], chosen: string[]): unknown {
    const set = (isTicked: boolean) =>
      this.store.setView({
        sliders: ticked([...new Set([...all.map((control) => control.path), ...chosen])], chosen, path, isTicked),
      });
    const end = (end: 0 | 1, label: string) => {
      const key = `${path}-${end}`;
      const take = (typed: string, continues: boolean) =>
        this.store.edit({ type: "range", path, end, text: typed }, { key, typed, continues });
      return box(this.store, { key, label: `${label} ${name}`, text: String(slider?.written[end]), take });
    };
    return html`<div class="entry">${tick(name, chosen.includes(path), set)} ${chosen.includes(path) ? html`<span class="range">${end(0, "Lowest")} to ${end(1, "Highest")}</span>` : nothing}</div>
      ${fault(this.store, `${path}-0`)}${fault(this.store, `${path}-1`)}`;
  }

  private taking(): unknown {
    const { scenario } = this.store;
    const { title } = scenario.description;
    const snippet = guard([scenario, this.form, this.home, this.height], () => until(this.snippet()));
    const change = (act: () => void) => {
      act();
      this.said = "";
      this.bench.redraw();
    };
    const form = (form: EmbedDialog["form"]) =>
      html`<label class="tick"><input type="radio" name="form" .checked=${this.form === form} @change=${() => change(() => Object.assign(this, { form }))} />${form}</label>`;
    const copySnippet = async () => {
      this.said = (await copy({ "text/plain": await this.snippet() })) ? "Copied." : "Select the snippet, and copy it.";
      this.bench.redraw();
    };
    return html`<fieldset>
        <legend>A snippet</legend>
        <label class="note">Where Sojourn is hosted
          <input class="box wide" .value=${this.home} spellcheck="false" @input=${({ target }: Event) => change(() => Object.assign(this, { home: (target as HTMLInputElement).value.trim() }))} />
        </label>
        ${guard([scenario], () => (countMeasured(scenario.text) ? html`<p class="warning">The snippet and the files hold this scenario's measured values. Every reader can see them.</p>` : ""))}
        <textarea readonly rows="3" aria-label="Snippet" .value=${snippet}></textarea>
        <div class="entry">
          <span>${form("iframe")} ${form("element")}</span><span class="note" role="status">${this.said}</span>
          <button type="button" class="primary" @click=${copySnippet}>Copy snippet</button>
        </div>
      </fieldset>
      <fieldset>
        <legend>Or a file that needs no hosting</legend>
        <button type="button" @click=${() => oneFile(this.bench, this.store.scenario, "embed", (page) => download(fileName(title, "", "html"), page))}>One HTML file</button>
        <button type="button" @click=${() => oneFile(this.bench, this.store.scenario, "embed scorm", (page) => download(fileName(title, "scorm", "zip"), scormPackage(title, page)))}>SCORM 1.2 zip</button>
      </fieldset>`;
  }
}
