// The what-if curve, its family or its heat map, and the point that the sliders stand at.

import { html, nothing, svg, type TemplateResult } from "lit";
import type { Frame } from "../chart/frame.js";
import { numberOf } from "../chart/numbers.js";
import type { Answer, Control, Option, Point, Series } from "../protocol.js";
import { curveKey } from "../state/asking.js";
import { colourOf } from "../state/flows.js";
import { type Checked, controlsOf } from "../state/scenario.js";
import type { Workbench } from "../state/workbench.js";
import { toggle } from "../widgets/card.js";
import { followDrag } from "../widgets/drag.js";
import { menu } from "../widgets/menu.js";
import { chartCard } from "./chart-card.js";
import { pinnedFigures } from "./compare.js";

/** A point on the curve. */
interface Spot {
  x: number;
  y: number;
  className: string;
  name?: string;
}

export function curvePanel(bench: Workbench): TemplateResult | typeof nothing {
  const [choice, control, second] = [bench.description.curve, bench.curveControl, bench.secondControl];
  if (!choice || !control) return nothing;
  const { answered, value: chart } = bench.chart("curve");
  const isCurrent =
    answered?.task.over === control.path &&
    answered.task.figure === choice.figure &&
    answered.task.second === second?.path;
  const up = chart?.map ? second : undefined;

  const flow = second
    ? -1
    : (bench.description.flows?.rows.findIndex(({ scope }) => choice.figure.startsWith(scope)) ?? -1);
  const spotOf = (
    scenario: Checked | undefined,
    answer: Answer | undefined,
    own = (path: string) => path,
  ): Spot | undefined => {
    const settingOf = (wanted: Control) =>
      scenario && controlsOf(scenario).find(({ path }) => path === own(wanted.path))?.value;
    const figure = answer?.figures.find(({ path }) => path === own(choice.figure));
    const [x, y] = [settingOf(control), up ? settingOf(up) : (figure?.regimes?.[0] ?? figure?.value)];
    if (!isCurrent || x === undefined || y === undefined) return undefined;
    return {
      x: numberOf(x),
      y: numberOf(y),
      className: up
        ? "on-map"
        : flow >= 0
          ? colourOf(bench.description, flow)
          : figure?.accuracy === "simulated"
            ? "simulated"
            : "calculated",
    };
  };
  const ownKey = () => curveKey(bench.store.scenario.source, control.path);
  const repeats = (index: number) => curveKey(bench.pins[index]?.scenario?.source ?? {}, control.path) === ownKey();
  const here = spotOf(bench.store.scenario, bench.answer.value);
  const pins = bench.pins.flatMap((pin, index) => {
    const spot = spotOf(pin.scenario, bench.query<Answer>(`answer-${index}`).value, pin.path);
    // A pin with a curve of its own is lettered there.
    return spot ? [{ ...spot, className: "pinned", name: second || repeats(index) ? pin.letter : undefined }] : [];
  });
  // A pin that lacks the slider on the x axis is the same all along it.
  const levels = bench.pins.flatMap(({ scenario, letter, name, path: own }, index) => {
    const figure = pinnedFigures(bench, choice.figure)[index];
    const isLevel =
      isCurrent && !up && scenario && !controlsOf(scenario).some(({ path }) => path === own(control.path));
    return isLevel && typeof figure?.value === "number" ? [{ y: figure.value, name: `${letter}: ${name}` }] : [];
  });
  const spots = here ? [...pins, here] : pins;

  return chartCard(bench, "curve", "curve", {
    footing: footing(bench, control),
    heights: up ? [] : [...spots, ...levels].map((spot) => spot.y),
    inputs: [
      ...spots.flatMap(({ x, y, name }) => [x, y, name]),
      here?.className,
      bench.answer.isProvisional,
      ...levels.flatMap(({ y, name }) => [y, name]),
    ],
    overlay: (frame) => [levels.map((level) => drawLevel(level, frame)), spots.map((spot) => drawSpot(spot, frame))],
    onPress: here && ((press, frame) => drag(bench, control, up, frame, press)),
    repeats,
    amend: isCurrent && !second ? (series) => throughAnswer(bench, control, choice.figure, series) : undefined,
  });
}

/** The curve passes through the answer's own value, whose run may be longer than those of the curve's points. */
function throughAnswer(bench: Workbench, control: Control, plotted: string, series: Series): Series {
  const { value: answer, isStale } = bench.answer;
  const isOwn = series.style !== "dots" || bench.chart("curve").value?.series[0]?.accuracy === "simulated";
  const scope = bench.description.flows?.rows.find(({ name }) => name === series.name)?.scope;
  const figure = answer?.figures.find(
    ({ path }) => path === (scope ? plotted.replace(/^classes\.\d+\./, scope) : plotted),
  );
  const [x, first, last] = [numberOf(control.value), series.points[0], series.points.at(-1)];
  if (
    !isOwn ||
    (series.name !== null && !scope) ||
    figure?.regimes ||
    !figure ||
    isStale ||
    answer?.provisional ||
    !first ||
    !last ||
    x < first[0] ||
    x > last[0]
  )
    return series;
  const own: Point = [x, figure.value, numberOf(figure.halfWidth ?? 0), false];
  return { ...series, points: [...series.points.filter((point) => point[0] !== x), own].sort((a, b) => a[0] - b[0]) };
}

function footing(bench: Workbench, control: Control): TemplateResult {
  const [choice, second] = [bench.description.curve, bench.secondControl];
  const overs = bench.offeredSliders.map(({ path, name }): Option => ({ value: path, label: name }));
  const seconds = [{ value: "", label: "none" }, ...overs.filter(({ value }) => value !== control.path)];
  return html`<div class="tools choices">
    ${menu({ label: "Metric to plot", face: "metric", value: choice?.figure ?? "", options: choice?.figures ?? [], choose: (figure) => bench.plot(figure) })}
    ${overs.length > 1 ? menu({ label: "Slider on the x axis", face: "x axis", value: control.path, options: overs, choose: (over) => bench.setOver(over) }) : nothing}
    ${overs.length > 1 ? menu({ label: "Second slider", face: second ? `by ${second.name}` : "second slider", value: second?.path ?? "", options: seconds, choose: (path) => bench.setCurve({ second: path || undefined }) }) : nothing}
    ${second ? toggle("heat map", choice?.map === true, () => bench.setCurve({ map: !choice?.map })) : nothing}
  </div>`;
}

function drawLevel({ y, name }: { y: number; name: string }, frame: Frame): TemplateResult {
  const top = Math.max(frame.top, Math.min(frame.y.at(y), frame.bottom));
  return svg`<g class="spot pinned"><path class="level" d="M${frame.left},${top}H${frame.right}" />
    <text class="name" x=${frame.right - 4} y=${Math.max(top - 6, frame.top + frame.type)} text-anchor="end">${name}</text></g>`;
}

function drawSpot({ x, y, className, name }: Spot, frame: Frame): TemplateResult {
  const [left, up] = [Math.max(frame.left, Math.min(frame.x.at(x), frame.right)), frame.y.at(y)];
  const [top, size, isPin] = [
    Math.max(frame.top, Math.min(up, frame.bottom)),
    frame.type / (className === "pinned" ? 2.6 : 1.9),
    className === "pinned",
  ];
  const isFlipped = left > (frame.left + frame.right) / 2;
  const shape =
    up < frame.top - 1
      ? `M${left},${top - size}l${size + 1},${2 * size}h${-2 * size - 2}z`
      : isPin
        ? `M${left - size},${top - size}h${2 * size}v${2 * size}h${-2 * size}z`
        : `M${left - size},${top}a${size},${size} 0 1 0 ${2 * size},0a${size},${size} 0 1 0 ${-2 * size},0`;
  return svg`<g class="spot ${className}" ?data-point=${!isPin}>
    ${isPin || className === "on-map" ? nothing : svg`<path class="guide" d="M${left},${frame.top}V${frame.bottom}" />`}
    <path class="point" d=${shape} />
    ${name ? svg`<text class="name" x=${left + (isFlipped ? -8 : 8)} y=${Math.max(top - 8, frame.top + frame.type)} text-anchor=${isFlipped ? "end" : "start"}>${name}</text>` : nothing}
  </g>`;
}

function drag(bench: Workbench, along: Control, up: Control | undefined, frame: Frame, press: PointerEvent): void {
  if (press.button !== 0 || !bench.offers(along)) return;
  const { left, top, width } = (press.currentTarget as Element).getBoundingClientRect();
  // The page may be scaled, as on a slide.
  const scale = frame.width / width;
  const move = ({ clientX, clientY }: PointerEvent) => {
    bench.move({ type: "slide", path: along.path, value: frame.x.valueAt((clientX - left) * scale) });
    if (up && bench.offers(up))
      bench.move(
        { type: "slide", path: up.path, value: frame.y.valueAt((clientY - top) * scale) },
        undefined,
        true,
        along.path,
      );
  };
  followDrag(bench, move);
  // A finger that lands on the chart may only mean to scroll.
  if (press.pointerType === "mouse") {
    press.preventDefault();
    move(press);
  }
}
