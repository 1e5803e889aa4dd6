// Drawing by pointer, finger and keys. A state that is dragged onto another makes an arrow; elsewhere, it moves.

import { nothing, svg } from "lit";
import { head } from "../diagram/parts.js";
import { halfWidth, type Places, type Placing, pixelOf, placeOf, RADIUS, type Spot } from "../diagram/placing.js";
import type { Workbench } from "../state/workbench.js";

/** A press that moves less than this is a tap. */
const SLOP = 6;
const DOUBLE_TAP_MS = 400;
const KEY_STEPS: Record<string, Spot> = { ArrowLeft: [-2, 0], ArrowRight: [2, 0], ArrowUp: [0, -2], ArrowDown: [0, 2] };

const lastTaps = new WeakMap<Workbench, { time: number; pixel: Spot }>();

function halfWidthOf({ diagram }: Workbench, id: string): number {
  return halfWidth(diagram.value?.views[0]?.nodes.find((node) => node.id === id) ?? { label: id });
}

function stateAt(
  bench: Workbench,
  places: Places,
  placing: Placing,
  [x, y]: Spot,
  besides: string,
): string | undefined {
  const isUnder = ([id, place]: [string, Spot]) => {
    const [cx, cy] = pixelOf(placing, place);
    return id !== besides && Math.abs(x - cx) < halfWidthOf(bench, id) + 12 && Math.abs(y - cy) < RADIUS + 12;
  };
  return [...places].find(isUnder)?.[0];
}

export function onPress(bench: Workbench, press: PointerEvent): void {
  const { sketch } = bench;
  const [target, { placing }, view] = [press.target as Element, sketch, bench.diagram.value?.views[0]];
  const canvas = target.closest("svg.graph");
  if (
    !canvas ||
    !placing ||
    !view ||
    (view.type !== "graph" && !canvas.classList.contains("network")) ||
    press.button !== 0
  )
    return;
  const [from, arrow] = [
    target.closest<SVGElement>("[data-state]")?.dataset.state,
    target.closest<SVGElement>("[data-to]")?.dataset,
  ];
  const pixelAt = ({ clientX, clientY }: PointerEvent): Spot => {
    // While presenting, the whole lab is enlarged.
    const { left, top, width } = canvas.getBoundingClientRect();
    const [x, y] = [clientX - left, clientY - top].map((offset) => (offset * placing.width) / width) as Spot;
    return [
      Math.max(RADIUS + 4, Math.min(x, placing.width - RADIUS - 4)),
      Math.max(RADIUS + 4, Math.min(y, placing.height + 60)),
    ];
  };
  const isFar = (event: PointerEvent) =>
    Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) > SLOP;

  const onMove = (event: PointerEvent) => {
    if (from === undefined || !(sketch.drag || isFar(event))) return;
    const pixel = pixelAt(event);
    sketch.drag = {
      from,
      pixel,
      to: sketch.drawing ? stateAt(bench, sketch.placesOf(view), placing, pixel, from) : undefined,
    };
    bench.redraw();
  };
  const tapEmpty = (event: PointerEvent) => {
    const [last, pixel] = [lastTaps.get(bench), pixelAt(event)];
    const isSecond =
      last &&
      event.timeStamp - last.time < DOUBLE_TAP_MS &&
      Math.hypot(pixel[0] - last.pixel[0], pixel[1] - last.pixel[1]) < 30;
    lastTaps.set(bench, { time: isSecond ? Number.NEGATIVE_INFINITY : event.timeStamp, pixel });
    if (isSecond) sketch.add(placeOf(placing, pixel));
    else sketch.select(undefined);
  };
  const onEnd = (event: PointerEvent) => {
    const { drag } = sketch;
    listening.abort();
    sketch.drag = undefined;
    bench.redraw();
    if (event.type === "pointercancel") return;
    if (drag?.to !== undefined) sketch.link(drag.from, drag.to);
    else if (drag) sketch.move(drag.from, () => placeOf(placing, drag.pixel));
    else if (!sketch.drawing || isFar(event)) return;
    else if (from !== undefined) sketch.select(from);
    else if (arrow) sketch.pick(arrow.from ?? "", arrow.to ?? "");
    else tapEmpty(event);
  };
  const listening = new AbortController();
  const options = { signal: listening.signal, capture: true };
  addEventListener("pointermove", onMove, options);
  for (const ending of ["pointerup", "pointercancel"] as const) addEventListener(ending, onEnd, options);
}

/** For the state that the arrow keys are on. Gives whether the key was one of the editor's. */
export function onEditingKey({ sketch, pointedState: state }: Workbench, event: KeyboardEvent): boolean {
  const step = event.shiftKey ? KEY_STEPS[event.key] : undefined;
  if (state === undefined || !sketch.drawing?.states.includes(state)) return false;
  if (step) sketch.move(state, ([x, y]) => [x + step[0], y + step[1]]);
  else if (event.key === "Enter") sketch.select(state, "drawing-name");
  else if (event.key === "Delete" || event.key === "Backspace") sketch.remove(state);
  else return false;
  event.preventDefault();
  return true;
}

/** What the drag would do if it ended here. */
export function drawDrag(bench: Workbench, places: Places, placing: Placing): unknown {
  const { drag } = bench.sketch;
  if (!drag) return nothing;
  const [x0, y0] = pixelOf(placing, places.get(drag.from) ?? [0, 0]);
  const [x, y] = drag.to === undefined ? drag.pixel : pixelOf(placing, places.get(drag.to) ?? [0, 0]);
  const [half, length] = [halfWidthOf(bench, drag.to ?? drag.from) + 3, Math.hypot(x - x0, y - y0) || 1];
  const [tipX, tipY] = [x - ((x - x0) * half) / length, y - ((y - y0) * (RADIUS + 3)) / length];
  return svg`<g class="edge dragged ${drag.to === undefined ? "moving" : ""}">
    <path d="M${x0 + ((x - x0) * RADIUS) / length},${y0 + ((y - y0) * RADIUS) / length}L${tipX},${tipY}" />${drag.to === undefined ? nothing : head(tipX, tipY, x - x0, y - y0)}
    <rect x=${x - half} y=${y - RADIUS - 3} width=${2 * half} height=${2 * RADIUS + 6} rx=${RADIUS + 3} />
  </g>`;
}
