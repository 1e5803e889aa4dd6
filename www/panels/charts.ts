// The what-if curve and the distributions.

import { html, nothing, svg, type TemplateResult } from "lit";
import { drawChart, logarithmic, rowsOf } from "../chart/chart.js";
import { type Frame, frameOf } from "../chart/frame.js";
import { numberOf } from "../chart/numbers.js";
import type { Chart, Control } from "../protocol.js";
import { wordsIn } from "../state/scenario.js";
import type { Panel, Workbench } from "../state/workbench.js";
import { card, table, toggle } from "../widgets/card.js";
import { followDrag } from "../widgets/drag.js";
import { menu } from "../widgets/menu.js";
import { type Size, sized } from "../widgets/sized.js";

/** The point that the sliders stand at. */
interface Here {
  control: Control;
  x: number;
  y: number;
  isSimulated: boolean;
}

export function curvePanel(bench: Workbench): TemplateResult | typeof nothing {
  const [choice, control] = [bench.description.curve, bench.curveControl];
  if (!choice || !control) return nothing;
  const drawn = bench.chart("curve").answered?.task;
  const figure = bench.answer.value?.figures.find(({ path }) => path === choice.figure);
  const isOnThisCurve = drawn?.over === control.path && drawn.figure === choice.figure;
  const x = numberOf(control.value);
  const here =
    figure && isOnThisCurve
      ? { control, x, y: numberOf(figure.value), isSimulated: figure.accuracy === "simulated" }
      : undefined;
  const overs = choice.overs.filter(({ value }) =>
    bench.controls.some((other) => other.path === value && bench.offers(other)),
  );
  const setOver = (over: string) => bench.store.setView({ curve: { over, figure: choice.figure } });
  const tools = html`${overs.length > 1 ? menu({ label: "On the x axis", face: "x", value: control.path, options: overs, choose: setOver }) : nothing}
    ${menu({ label: "On the y axis", face: "y", value: choice.figure, options: choice.figures, choose: (path) => bench.plot(path) })}`;
  return chartCard(bench, "curve", "curve", tools, here);
}

export function distributionPanel(bench: Workbench, name: string): TemplateResult {
  return chartCard(bench, "distribution", name, nothing);
}

function chartCard(bench: Workbench, panel: Panel, name: string, ownTools: unknown, here?: Here): TemplateResult {
  const feed = bench.chart(name);
  const [chart, held] = [feed.value, bench.held?.get(name)];
  const logs = wordsIn(bench.view.log) ?? [];
  const [isLog, isTable] = [logs.includes(name), bench.opened.has(`table-${name}`)];
  const flipLog = () => bench.store.setView({ log: isLog ? logs.filter((other) => other !== name) : [...logs, name] });
  const title = chart?.title ?? "Working…";
  const tools = html`${ownTools}${toggle("log", isLog, flipLog, title)}${toggle("table", isTable, () => bench.toggle(`table-${name}`), title)}`;

  const draw = (size: Size) => {
    if (!chart || chart.note) return chart ? html`<p class="empty">${chart.note}</p>` : nothing;
    const shown = withAxes(bench, name, chart, isLog, here);
    const frame = frameOf(shown.x, shown.y, size);
    const drawing = drawChart(shown, frame, { name, above: here ? drawHere(here, frame) : nothing });
    return here
      ? html`<div class="draggable" @pointerdown=${(event: PointerEvent) => dragHere(bench, here, frame, event)}>${drawing}</div>`
      : drawing;
  };
  const body =
    chart && isTable ? table(title, rowsOf(chart)) : sized("plot", [chart, held, isLog, here?.x, here?.y], draw);
  return card(bench, { panel, name, title, tools, body, feed });
}

/** The chart with the axes to draw it on. They take in the point, and hold still during a drag. */
function withAxes(bench: Workbench, name: string, chart: Chart, isLog: boolean, here: Here | undefined): Chart {
  const held = bench.held?.get(name);
  const before = bench.drawnAxes.get(name);
  const isSameChart = held && before && held.x.label === chart.x.label && held.y.label === chart.y.label;
  if (isSameChart) return { ...chart, ...before };
  const y = isLog ? logarithmic(chart) : chart.y;
  const top = here && Number.isFinite(here.y) && here.y > y.ends[1] && !isLog ? 1.1 * here.y : y.ends[1];
  const hasBars = chart.series.some((series) => series.style === "bars");
  const margin = hasBars ? Math.max(0.6, (chart.x.ends[1] - chart.x.ends[0]) / 60) : 0;
  const axes: Pick<Chart, "x" | "y"> = {
    x: { ...chart.x, ends: [chart.x.ends[0] - margin, chart.x.ends[1] + margin] },
    y: { ...y, ends: [y.ends[0], top] },
  };
  bench.drawnAxes.set(name, axes);
  // A drag that brought a new curve holds that one's axes from here on.
  bench.held?.set(name, chart);
  return { ...chart, ...axes };
}

function drawHere({ x, y, isSimulated }: Here, frame: Frame): TemplateResult {
  const [left, up] = [Math.max(frame.left, Math.min(frame.x.at(x), frame.right)), frame.y.at(y)];
  const [top, size] = [Math.max(frame.top, Math.min(up, frame.bottom)), frame.type / 1.9];
  const isAbove = up < frame.top - 1;
  return svg`<g class=${isSimulated ? "here simulated" : "here calculated"} data-point>
    <path class="guide" d="M${left},${frame.top}V${frame.bottom}" />
    ${isAbove ? svg`<path class="point" d="M${left},${top - size}l${size + 1},${2 * size}h${-2 * size - 2}z" />` : svg`<circle class="point" cx=${left} cy=${top} r=${size} />`}
  </g>`;
}

function dragHere(bench: Workbench, { control }: Here, frame: Frame, press: PointerEvent): void {
  if (press.button !== 0 || !bench.offers(control)) return;
  const origin = (press.currentTarget as Element).getBoundingClientRect().left;
  const move = ({ clientX }: PointerEvent) =>
    bench.move({ type: "slide", path: control.path, value: frame.x.valueAt(clientX - origin) });
  followDrag(bench, move);
  // A finger that lands on the chart may only mean to scroll.
  if (press.pointerType === "mouse") {
    press.preventDefault();
    move(press);
  }
}
