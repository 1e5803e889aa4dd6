// The card around a chart: its scale, its table, its exports, and the pinned curves on it.

import { html, nothing, type TemplateResult } from "lit";
import { drawChart, logarithmic } from "../chart/chart.js";
import { type Frame, frameOf } from "../chart/frame.js";
import { drawMap, LEGEND_WIDTH } from "../chart/heat-map.js";
import { dataOf, rowsOf } from "../chart/rows.js";
import { drawStacks } from "../chart/stacks.js";
import { exportMenu } from "../export/menu.js";
import type { Chart, Series } from "../protocol.js";
import { colourOf } from "../state/flows.js";
import { wordsIn } from "../state/scenario.js";
import type { Panel, Workbench } from "../state/workbench.js";
import { card, table, toggle } from "../widgets/card.js";
import { type Size, sized } from "../widgets/sized.js";

/** What a caller adds to a chart's card. */
export interface Extra {
  /** What stands above the chart, and the left margin that lines the two up. */
  heading?: unknown;
  margin?: number;
  /** A line under the chart. */
  footing?: unknown;
  /** The part of the x axis to show. */
  window?: Chart["x"]["ends"];
  /** Values that the y axis must take in. */
  heights?: number[];
  /** Whatever `overlay` depends on. */
  inputs?: unknown[];
  overlay?(frame: Frame): unknown;
  onPress?(event: PointerEvent, frame: Frame): void;
  /** A series of the chart's own, with what is better known than the chart knows it. */
  amend?(series: Series): Series;
  /** Whether the pin at this index would only repeat the chart's own curve. */
  repeats?(index: number): boolean;
}

export function chartCard(bench: Workbench, panel: Panel, name: string, extra: Extra = {}): TemplateResult {
  const query = bench.chart(name);
  const pinned = pinnedSeries(bench, name, extra);
  const withPins = (own: Chart): Chart => ({
    ...own,
    series: [...own.series.map((series, index) => coloured(bench, extra.amend?.(series) ?? series, index)), ...pinned],
  });
  const [chart, logs] = [query.value, wordsIn(bench.view.log) ?? []];
  const [isLog, isTable] = [logs.includes(name) && !chart?.map, bench.opened.has(`table-${name}`)];
  const flipLog = () => bench.store.setView({ log: isLog ? logs.filter((other) => other !== name) : [...logs, name] });
  const title = chart?.title ?? "Working…";
  const tools = html`${chart?.map || chart?.rows.length ? nothing : toggle("log", isLog, flipLog, title)}
    ${toggle("table", isTable, () => bench.toggle(`table-${name}`), title)}
    ${chart && !chart.note ? exportMenu(bench, { name, title, data: () => dataOf(withPins(chart)) }) : nothing}`;

  const draw = (size: Size) => {
    if (!chart || chart.note) return chart ? html`<p class="empty">${chart.note}</p>` : nothing;
    if (chart.rows.length) return drawStacks(chart, size);
    const shown = withAxes(bench, name, cropped(withPins(chart), extra.window), isLog, extra.heights ?? []);
    const frame = frameOf(shown.x, shown.y, size, shown.map && LEGEND_WIDTH, extra.margin);
    const drawing = drawChart(shown, frame, {
      below: shown.map && drawMap(shown, shown.map, frame),
      above: extra.overlay?.(frame),
    });
    return extra.onPress
      ? html`<div class="draggable" @pointerdown=${(event: PointerEvent) => extra.onPress?.(event, frame)}>${drawing}</div>`
      : drawing;
  };
  const inputs = [
    chart,
    bench.held,
    isLog,
    extra.window?.join(),
    JSON.stringify(bench.description.flows?.rows),
    ...pinned.flatMap((series) => [series.points, series.name]),
    ...(extra.inputs ?? []),
  ];
  const body = html`${extra.heading}${chart && isTable ? table(title, rowsOf(withPins(chart))) : sized("plot", inputs, draw)}${extra.footing}`;
  return card(bench, { panel, name, title, tools, body, query });
}

function cropped(chart: Chart, ends: Extra["window"]): Chart {
  if (!ends) return chart;
  const isInside = ([x]: Series["points"][number]) => x + chart.step / 2 > ends[0] && x + chart.step / 2 < ends[1];
  const series = chart.series.map((own) => ({ ...own, points: own.points.filter(isInside) }));
  return { ...chart, x: { ...chart.x, ends }, series };
}

function coloured({ description }: Workbench, series: Series, index = 0): Series {
  const colour = description.flows ? colourOf(description, series.name) : `flow flow-${index}`;
  return series.flow ? { ...series, colour: colour || undefined } : series;
}

function pinnedSeries(bench: Workbench, name: string, { repeats }: Extra): Series[] {
  const own = bench.chart(name);
  return bench.pins.flatMap((pin, index) => {
    const theirs = bench.queries.has(`${name}-${index}`) ? bench.chart(`${name}-${index}`) : undefined;
    const [first] = theirs?.value?.series ?? [];
    const isAlike = ["type", "over", "figure"].every(
      (key) => String(theirs?.answered?.task[key]) === pin.path(String(own.answered?.task[key])),
    );
    const isSame = repeats?.(index) ?? pin.scenario?.essence === bench.store.scenario.essence;
    if (
      !first ||
      !pin.scenario ||
      theirs?.refusal ||
      !isAlike ||
      isSame ||
      (theirs?.value?.step ? theirs.value.step !== own.value?.step : theirs?.value?.y.label !== own.value?.y.label)
    )
      return [];
    const lines = first.flow ? (theirs?.value?.series.filter(({ style }) => style !== "dots") ?? []) : [first];
    const nameOf = (line: Series) => `${pin.letter}: ${pin.name}${line.flow ? `, ${line.name}` : ""}`;
    return lines.map((line) => ({
      ...coloured(bench, line),
      style: line.style === "levels" ? "levels" : "line",
      name: nameOf(line),
      pin: pin.letter,
    }));
  });
}

/** The chart with the axes to draw it on. They hold still during a drag. */
function withAxes(bench: Workbench, name: string, chart: Chart, isLog: boolean, heights: number[]): Chart {
  const [held, before] = [bench.held?.get(name), bench.drawnAxes.get(name)];
  if (held && before && held.x.label === chart.x.label && held.y.label === chart.y.label)
    return { ...chart, ...before };
  const padded = (axis: Chart["x"], margin: number): Chart["x"] => ({
    ...axis,
    ends: [axis.ends[0] - margin, axis.ends[1] + margin],
  });
  const hasBars = chart.series.some((series) => series.style === "bars");
  const barMargin = Math.max(0.6, (chart.x.ends[1] - chart.x.ends[0]) / 60);
  // Falling tails start at their highest, so a pinned one is taken in by its first point.
  const firsts = chart.series[0]?.style === "area" ? chart.series.map((series) => series.points.slice(0, 1)) : [];
  const levels = chart.series.filter(({ style, pin }) => style === "levels" && pin).map((series) => series.points);
  const tails = [...firsts, ...levels].map(
    (points) => points.reduce((most, point) => Math.max(most, Number(point[1])), 0) / 1.1,
  );
  const y = isLog ? logarithmic(chart) : chart.y;
  const highest = Math.max(...[...heights, ...tails].filter(Number.isFinite));
  const top =
    !isLog && 1.1 * highest > y.ends[1] && (tails.length > 0 || highest > y.ends[1]) ? 1.1 * highest : y.ends[1];
  const axes = chart.map
    ? { x: padded(chart.x, chart.x.whole ? 0.5 : 0), y: padded(chart.y, chart.y.whole ? 0.5 : 0) }
    : { x: padded(chart.x, hasBars ? barMargin : 0), y: { ...y, ends: [y.ends[0], top] as Chart["y"]["ends"] } };
  bench.drawnAxes.set(name, axes);
  // A drag that brought a new curve holds that one's axes from here on.
  bench.held?.set(name, chart);
  return { ...chart, ...axes };
}
