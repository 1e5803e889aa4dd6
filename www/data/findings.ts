// What a fit and a plan both show: how the file was read, a sentence, metrics, warnings and charts.

import { html, type TemplateResult } from "lit";
import { drawChart } from "../chart/chart.js";
import { frameOf } from "../chart/frame.js";
import type { Chart } from "../protocol.js";
import { sized } from "../widgets/sized.js";
import type { Fitted, Planned } from "./protocol.js";

export function findings({ sentence, tables: [figures], report }: Fitted | Planned): TemplateResult {
  const parts = sentence.split("*").map((part, index) => (index % 2 ? html`<strong>${part}</strong>` : part));
  const line = ([label, text]: [string, string]) => html`<dt>${label}</dt><dd>${text}</dd>`;
  return html`<section aria-label="How the file was read"><dl class="explained">${report.reading.explained.map(line)}</dl></section>
  <section class="findings">
    <p class="sentence" role="status">${parts}</p>
    <dl>${figures.rows.map(([label, text]) => html`<div><dt>${label}</dt><dd>${text}</dd></div>`)}</dl>
    ${report.warnings.length ? html`<ul class="warning">${report.warnings.map((text) => html`<li>${text}</li>`)}</ul>` : ""}
  </section>`;
}

export function plots(charts: Chart[]): TemplateResult {
  const plot = (chart: Chart) => {
    const shown = {
      ...chart,
      series: chart.series.map((own) => (own.flow ? { ...own, flow: false, colour: "flow flow-0" } : own)),
    };
    return html`<figure><figcaption>${chart.title}</figcaption>
      ${sized("plot", [chart], (size) => drawChart(shown, frameOf(chart.x, chart.y, size), {}))}</figure>`;
  };
  return html`<div class="plots">${charts.map(plot)}</div>`;
}
