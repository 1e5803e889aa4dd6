// The candidates of a fit, the plots of the chosen one, and the ways into the model.

import { html, nothing, type TemplateResult } from "lit";
import { WHOLE, type Workbench } from "../state/workbench.js";
import { fault } from "../widgets/box.js";
import { menu } from "../widgets/menu.js";
import { findings, plots } from "./findings.js";
import type { Inquiry } from "./inquiry.js";
import type { Fitted } from "./protocol.js";

export const KEY = "measured";

/** What the view of a fit needs of its dialog. */
export interface Host {
  bench: Workbench;
  name: string;
  /** The path of the distribution that a fit replaces, once the user has chosen. */
  target: string | undefined;
  close(): void;
}

export function fitView(inquiry: Inquiry, fitted: Fitted, host: Host): TemplateResult {
  const { charts, tables, report } = fitted;
  if (!charts) return findings(fitted);
  const [header = [], ...rows] = tables[1].rows;
  const choose = (index: number) => {
    inquiry.chosen = index;
    host.bench.redraw();
  };
  const row = ([name, ...cells]: string[], index: number) =>
    html`<tr ?data-chosen=${index === inquiry.chosen} @click=${() => choose(index)}>
      <th scope="row"><label><input type="radio" name="candidate" .checked=${index === inquiry.chosen} />${name}</label></th>
      ${cells.map((cell) => html`<td>${cell}</td>`)}
    </tr>`;
  const name = report.candidates[inquiry.chosen]?.name;
  return html`${findings(fitted)}
    <section class="laws">
      <div>
        <div class="table" tabindex="0" role="group" aria-label="Candidate distributions"><table>
          <thead><tr>${header.map((cell) => html`<th scope="col">${cell}</th>`)}</tr></thead>
          <tbody>${rows.map(row)}</tbody>
        </table></div>
        <p class="note">${tables[1].heading}</p>
      </div>
      <div>
        ${charts.laws[inquiry.chosen]?.length ? html`<p class="key"><span class="measured">measured</span> <span class="fitted">${name}</span></p>` : nothing}
        ${plots([...(charts.laws[inquiry.chosen] ?? []), ...(charts.course ? [charts.course] : [])])}
      </div>
    </section>
    ${actions(inquiry, fitted, host)}`;
}

function actions(inquiry: Inquiry, { report }: Fitted, host: Host): TemplateResult {
  const { bench, name: title } = host;
  const [candidate, areGaps] = [report.candidates[inquiry.chosen], inquiry.use === "arrivals"];
  // Every distribution of time can be exponential, and only arrivals can be a stream.
  const laws = bench.description.groups.flatMap(({ menu, flow }) => {
    const offers = (dist: string) => menu?.sketch && menu.options.some(({ value }) => value === dist);
    const label = `${menu?.label.replace(/^Distribution of /, "")}${flow ? ` of class ${flow.index + 1}` : ""}`;
    return menu && offers("exponential") ? [{ value: menu.path, label, takesStreams: offers("mmpp") }] : [];
  });
  const options = [...laws, { value: "", label: "a model of its own" }];
  const path = host.target ?? laws.find(({ takesStreams }) => Boolean(takesStreams) === areGaps)?.value ?? "";
  const put = (law: unknown) =>
    law &&
    bench.store.edit({ type: "measured", path, law, unit: report.time_unit, title }, { key: KEY, view: WHOLE }) &&
    host.close();
  const putFetched = async (type: "samples" | "trace") => put((await inquiry.fetch<{ law: unknown }>(type))?.law);
  const replay = async () => {
    const found = await inquiry.fetch<{ scenario: unknown }>("scenario", { law: candidate?.name, replay: true });
    if (found && bench.store.open(JSON.stringify(found.scenario))) host.close();
  };
  const choose = (target: string) => {
    host.target = target;
    bench.redraw();
  };
  return html`<footer>
    ${fault(bench.store, KEY)}
    <span>As ${menu({ label: "Where it goes", value: path, options, choose })} use</span>
    <button type="button" class="primary" @click=${() => put(candidate?.law)}>The ${candidate?.name} fit</button>
    <button type="button" @click=${() => putFetched("samples")}>The samples</button>
    ${
      areGaps
        ? html`<button type="button" @click=${() => putFetched("trace")}>The trace</button>
          <button type="button" class="apart" @click=${replay}>Replay beside the fit</button>`
        : nothing
    }
  </footer>`;
}
