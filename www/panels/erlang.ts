// Under Erlang's table: its range of trunks, and a button that prints it alone.

import { html, render, type TemplateResult } from "lit";
import { rowsOf } from "../chart/rows.js";
import type { Chart, Ends } from "../protocol.js";
import type { Workbench } from "../state/workbench.js";
import { table } from "../widgets/card.js";

const ON_PAPER = `body { font: 9pt sans-serif } table { border-collapse: collapse; width: 100% }
  th, td { padding: 1pt 6pt; text-align: right } thead th, tr:nth-child(5n) > * { border-bottom: 0.5pt solid }`;

function print(chart: Chart): void {
  document.querySelector("iframe.sojourn-paper")?.remove();
  const frame = Object.assign(document.createElement("iframe"), { className: "sojourn-paper", title: chart.title });
  frame.style.cssText = "position: fixed; width: 0; height: 0; border: 0; visibility: hidden";
  document.body.append(frame);
  const paper = frame.contentWindow;
  if (!paper) return;
  render(html`<h2>${chart.title}</h2>${table(chart.title, rowsOf(chart))}`, paper.document.body);
  paper.document.head.append(Object.assign(document.createElement("style"), { textContent: ON_PAPER }));
  paper.print();
}

export function erlangFooting(bench: Workbench): TemplateResult {
  const chart = bench.chart("erlang").value;
  const [from = 1, to = 1] = chart?.x.ends ?? [];
  const box = (label: string, value: number, range: (typed: number) => Ends) => {
    const change = ({ target }: Event) => {
      const typed = Math.min(Math.max(Math.round(Number((target as HTMLInputElement).value)), 1), 1e7);
      if (typed) bench.store.setView({ erlang: range(typed) });
    };
    return html`<label>${label} <input class="box" type="number" min="1" max="10000000" .value=${String(value)} @change=${change} /></label>`;
  };
  return html`<p class="erlang-range">
    ${box("Trunks from", from, (typed) => [typed, typed < to ? to : typed + 49])}
    ${box("to", to, (typed) => [typed > from ? from : Math.max(typed - 49, 1), typed])}
    <button type="button" class="toggle" @click=${() => chart && print(chart)}>print the table</button>
  </p>`;
}
