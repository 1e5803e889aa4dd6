// A schedule's bars, which can be dragged, above the metric that follows them.

import { html, nothing, svg, type TemplateResult } from "lit";
import { type Frame, frameOf, textWidth } from "../chart/frame.js";
import { titleOf, withUnit, written } from "../chart/numbers.js";
import { scaled } from "../chart/rows.js";
import { csv, download, fileName } from "../export/files.js";
import type { Edit, Ends, Schedule } from "../protocol.js";
import type { Workbench } from "../state/workbench.js";
import { afterPause, box, fault } from "../widgets/box.js";
import { followDrag } from "../widgets/drag.js";
import { menu } from "../widgets/menu.js";
import { type Size, sized } from "../widgets/sized.js";
import { chartCard } from "./chart-card.js";

/** One row of a schedule's bars. */
type Row = Schedule["rows"][number];

const START = "model.schedule.start";
const KEY = "bars";
const MARGIN = 46;
/** The bars share the time axis below them, so the room that a frame leaves for one is cut off. */
const UNDER_THE_AXIS = 31;

export function schedulePanel(bench: Workbench): TemplateResult | typeof nothing {
  if (!bench.description.schedule) return nothing;
  const { days, interval, step, x } = bench.description.schedule;
  const day =
    bench.view.daily && days.length > 1 ? (days.findLast((own) => own.intervals[0] <= interval) ?? days[0]) : undefined;
  const ends: Ends = day ? [day.intervals[0] * step, (day.intervals[1] + 1) * step] : x.ends;
  const schedule = { ...bench.description.schedule, x: { ...x, ends } };
  const dayMenu = () =>
    menu({
      label: "Day",
      value: day ? String(days.indexOf(day)) : "",
      options: [
        { value: "", label: `all ${days.length} days` },
        ...days.map(({ label }, index) => ({ value: String(index), label })),
      ],
      choose: (own) =>
        bench.store.setView(own ? { daily: true, interval: days[Number(own)]?.intervals[0] } : { daily: undefined }),
    });
  const button = (text: string, label: string, edit: Edit | null) =>
    html`<button type="button" class="toggle" aria-label=${label} ?disabled=${!edit} @click=${() => edit && bench.store.edit(edit, { key: KEY })}>${text}</button>`;
  const choose = (timeline: string) => bench.store.setView({ timeline });
  return chartCard(bench, "distribution", "timeline", {
    margin: MARGIN,
    window: day && ends,
    heading: html`${schedule.rows.map((row) => bars(bench, schedule, row))}${fault(bench.store, KEY)}`,
    footing: html`<div class="tools choices">
      ${days.length > 1 ? dayMenu() : nothing}
      ${menu({ label: "Metric by interval", face: "metric", value: schedule.figure, options: schedule.figures, choose })}
      ${bench.chosenSliders ? nothing : [button("+ interval", "+ interval at the end", schedule.longer), button("− interval", "− interval at the end", schedule.shorter)]}
      ${bench.chosenSliders || schedule.start === null ? nothing : startBox(bench, schedule.start)}
      ${schedule.rostered ? html`<button type="button" class="toggle" @click=${() => saveRoster(bench, schedule)}>save the roster</button>` : nothing}
    </div>${fault(bench.store, START)}`,
  });
}

function startBox({ store }: Workbench, text: string): TemplateResult {
  // Half of a time of day is often another time.
  const take = (typed: string, continues: boolean) =>
    continues ||
    store.edit({ type: "put", puts: [["model.schedule.start", typed.trim() || null]] }, { key: START, typed });
  const hint = "When the first interval starts, such as 9:00, Monday 8 am or 2026-03-02. It only names the intervals.";
  return html`<label class="note start">starts ${box(store, { key: START, label: "Start of the schedule", text, hint, placeholder: "Mon 09:00", allowsEmpty: true, take })}</label>`;
}

/** One row for each interval that has arrivals or staff. */
function saveRoster({ description }: Workbench, { x, step, rows, rostered }: Schedule): void {
  const [arrivals = [], staff = []] = [rows[0]?.values, rows.at(-1)?.values];
  const start = (index: number) => (x.clock ? withUnit(x, index * step) : scaled(x, index * step));
  const lines = staff.map((agents, index) => [start(index), agents, rostered?.[index] ?? agents]);
  const header = [x.clock || !x.unit ? "start" : `start (${x.unit})`, "agents", "rostered"];
  download(
    fileName(description.title, "roster", "csv"),
    csv([header, ...lines.filter((_, index) => staff[index] || arrivals[index])]),
  );
}

/** The first and the last interval on display. */
function shownOf({ x, step }: Schedule): Ends {
  return [Math.round(x.ends[0] / step), Math.round(x.ends[1] / step) - 1];
}

function bars(bench: Workbench, schedule: Schedule, row: Row): TemplateResult {
  const { path, values, grain } = row;
  const axis = bench.heldBars?.rows.find((held) => held.path === path)?.axis ?? row.axis;
  const isFree = bench.chosenSliders?.includes(path) ?? true;
  const [{ interval, step }, value] = [schedule, values[schedule.interval] ?? 0];
  const [first, final] = shownOf(schedule);
  const frameFor = ({ width, height }: Size) =>
    frameOf(schedule.x, axis, { width, height: height + UNDER_THE_AXIS }, 0, MARGIN);
  const hold = () => {
    bench.heldBars ??= schedule;
  };
  const set = (from: Ends, to: Ends) =>
    bench.store.edit({ type: "bars", path, from, to }, { key: KEY, continues: true, view: { interval: to[0] } });
  const onPress = (press: PointerEvent) => {
    if (press.button !== 0 || !isFree) return;
    const element = press.currentTarget as HTMLElement;
    const [box, frame] = [
      element.getBoundingClientRect(),
      frameFor({ width: element.clientWidth, height: element.clientHeight }),
    ];
    // The page may be scaled, as on a slide.
    const scale = frame.width / box.width;
    const placeOf = ({ clientX, clientY }: PointerEvent): Ends => [
      Math.max(first, Math.min(Math.floor(frame.x.valueAt((clientX - box.left) * scale) / step), final)),
      frame.y.valueAt((clientY - box.top) * scale),
    ];
    let last = placeOf(press);
    const move = (event: PointerEvent) => {
      const place = placeOf(event);
      // A bar that the pointer has left keeps its height.
      set([last[0] + Math.sign(place[0] - last[0]), last[1]], place);
      last = place;
    };
    hold();
    followDrag(bench, move);
    // A press alone only chooses the interval.
    bench.store.setView({ interval: last[0] });
  };
  const onKey = (event: KeyboardEvent) => {
    const along = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity }[event.key];
    const up = { ArrowUp: 1, ArrowDown: -1, PageUp: 5, PageDown: -5 }[event.key];
    if (!along && !up) return;
    event.preventDefault();
    // Keys can come faster than frames, so what was drawn may be out of date.
    const { interval, rows } = bench.description.schedule ?? schedule;
    const value = rows.find((own) => own.path === path)?.values[interval] ?? 0;
    if (along) bench.store.setView({ interval: Math.max(0, Math.min(interval + along, values.length - 1)) });
    if (!up || !isFree) return;
    hold();
    bench.beginDrag();
    afterPause(event.currentTarget as Element, () => bench.endDrag());
    set([interval, value + up * grain], [interval, value + up * grain]);
  };
  const span = [interval, interval + 1].map((steps) => withUnit(schedule.x, steps * step)).join(" to ");
  return html`<div class="roster" role="slider" tabindex="0" data-bars=${path} aria-orientation="vertical" aria-readonly=${!isFree}
    aria-label="${axis.label}. Left and right choose the interval." aria-valuemin="0" aria-valuemax=${Math.max(axis.ends[1], value) * axis.scale}
    aria-valuenow=${value * axis.scale} aria-valuetext="${withUnit(axis, value)}, from ${span}" @pointerdown=${onPress} @keydown=${onKey}>
    ${sized("lane", [bench.description.schedule, first, final, axis], (size) => drawBars({ ...row, axis }, schedule, frameFor(size), size, isFree && row === schedule.rows[0]))}
  </div>`;
}

function drawBars(
  { axis, values: all }: Row,
  schedule: Schedule,
  frame: Frame,
  size: Size,
  hasHint: boolean,
): TemplateResult {
  const { left, right, bottom, type } = frame;
  const [first, last] = shownOf(schedule);
  const [values, interval] = [all.slice(first, last + 1), schedule.interval - first];
  const isShown = interval >= 0 && interval < values.length;
  const pitch = (right - left) / values.length;
  const [gap, top] = [Math.min(3, pitch / 6), (value: number) => Math.max(frame.y.at(value), frame.top)];
  const start = (index: number) => (left + index * pitch + gap / 2).toFixed(2);
  const width = (pitch - gap).toFixed(2);
  const bar = (value: number, index: number) =>
    `M${start(index)},${bottom}V${top(value).toFixed(1)}h${width}V${bottom}z`;
  const grip = (value: number, index: number) => `M${start(index)},${top(value).toFixed(1)}h${width}`;
  const texts = values.map((value) => written(value * axis.scale, 3));
  const hasRoom = texts.every((text) => textWidth(text, frame) + 2 < pitch);
  const figure = (index: number) =>
    svg`<text class="height" x=${left + pitch * (index + 0.5)} y=${top(values[index] ?? 0) - 4} text-anchor="middle">${texts[index]}</text>`;
  return html`<svg class="chart" width=${size.width} height=${size.height} viewBox="0 0 ${size.width} ${size.height}" font-size=${type} aria-hidden="true">
    <g class="axes">
      <path class="rule" d="M${left},${Math.round(bottom) + 0.5}H${right}" />
      ${hasRoom ? nothing : frame.y.ticks.map(({ at, text }) => svg`<text x=${left - type / 2} y=${at + 0.35 * type} text-anchor="end">${text}</text>`)}
      <text class="title" x="0" y=${1.1 * type}>↑ ${titleOf(axis)}</text>
      ${hasHint && size.width > 420 ? svg`<text class="hint" x=${right} y=${1.1 * type} text-anchor="end">drag the bars</text>` : nothing}
    </g>
    <path class="blocks" d=${values.map(bar).join("")} />
    <path class="blocks" d=${isShown ? bar(values[interval] ?? 0, interval) : ""} />
    <path class="grips" d=${values.map(grip).join("")} />
    ${hasRoom ? values.map((_, index) => figure(index)) : isShown ? figure(interval) : nothing}
  </svg>`;
}
