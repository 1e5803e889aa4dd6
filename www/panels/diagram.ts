import { html, nothing, type TemplateResult } from "lit";
import { ref } from "lit/directives/ref.js";
import { drawGraph } from "../diagram/graph.js";
import { drawHeat, heatHeight, type Zoom } from "../diagram/heat.js";
import { columnWidth, drawLadder, LADDER_HEIGHT, ladderHeight } from "../diagram/ladder.js";
import { drawLattice, latticeHeight } from "../diagram/lattice.js";
import { isNetwork } from "../diagram/placing.js";
import { dataOf, matrices, reading, rowsOf } from "../diagram/reading.js";
import { drawSchematic } from "../diagram/schematic.js";
import { drawDrag, onEditingKey, onPress } from "../drawing/gestures.js";
import { faults, inspector } from "../drawing/inspector.js";
import { matrixEditor, onPaste, pasteQuestion } from "../drawing/matrix.js";
import { KEY } from "../drawing/sketch.js";
import { exportMenu } from "../export/menu.js";
import { routeInspector } from "../network/inspector.js";
import { drawNetwork } from "../network/topology.js";
import type { ShownEdge, ShownView } from "../protocol.js";
import { colourOf } from "../state/flows.js";
import type { Workbench } from "../state/workbench.js";
import { card, table, toggle } from "../widgets/card.js";
import { menu } from "../widgets/menu.js";
import { sized } from "../widgets/sized.js";

/** A narrow screen scrolls sideways, since fewer columns would hide the boundaries. */
const FEWEST_COLUMNS = 9;

/** A system may have two chains. A heat map is no choice of its own, and goes with the view before it. */
function choicesOf(bench: Workbench): ShownView[] {
  return bench.diagram.value?.views.filter((view) => view.type !== "heatmap") ?? [];
}

/** The view on show, and its heat map if it has one. */
export function shownViews(bench: Workbench): ShownView[] {
  const [views, choices] = [bench.diagram.value?.views ?? [], choicesOf(bench)];
  const view = (bench.view.diagram === "other" && choices[1]) || choices[0];
  const next = view && views[views.indexOf(view) + 1];
  return [view, next?.type === "heatmap" ? next : undefined].filter((shown) => shown !== undefined);
}

export function diagramPanel(bench: Workbench): TemplateResult {
  const [diagram, views] = [bench.diagram.value, shownViews(bench)];
  const [view] = views;
  const other = choicesOf(bench).find((choice) => choice !== view);
  const showsNumbers = bench.view.labels === "numbers";
  const [isTable, showsBlocks] = [bench.opened.has("table-diagram"), bench.opened.has("matrices")];
  const flip = () => bench.store.setView({ diagram: bench.view.diagram === "other" ? undefined : "other" });
  const tools = html`${editingTools(bench, view)}
    ${other ? html`<button type="button" class="toggle" @click=${flip}>${nameOfOther(bench, other)}</button>` : nothing}
    ${view?.matrices ? toggle("matrices", showsBlocks, () => bench.toggle("matrices")) : nothing}
    ${isNetwork(view) ? nothing : toggle("numbers", showsNumbers, () => bench.store.setView({ labels: showsNumbers ? "symbols" : "numbers" }), "rates on the transitions")}
    ${toggle("table", isTable, () => bench.toggle("table-diagram"), "states")}
    ${
      diagram && view
        ? exportMenu(bench, {
            name: "diagram",
            title: view.title,
            data: () => dataOf(view),
            sources: [
              ["Source as TikZ", "tex", view.tikz],
              ["Source as DOT", "dot", view.dot],
            ],
          })
        : nothing
    }`;
  const shown = view && isTable ? table(view.title, rowsOf(view)) : drawing(bench, views, showsNumbers);
  const { drawing: chain } = bench.sketch;
  const isOwn = bench.description.diagram === "own" && !bench.chosenSliders;
  const editor = () => {
    if (!chain?.network) return chain ? inspector(bench, chain) : nothing;
    return isNetwork(view) ? routeInspector(bench, chain, chain.network) : nothing;
  };
  const body = html`<div @paste=${(event: ClipboardEvent) => isOwn && onPaste(bench, event)}>
    ${shown}${view?.matrices && showsBlocks ? matrices(view) : nothing}${editor()}
    ${isOwn && bench.opened.has("matrix") ? matrixEditor(bench, chain) : nothing}${faults(bench)}${pasteQuestion(bench)}
  </div>`;
  return card(bench, {
    panel: "diagram",
    name: "diagram",
    title: view?.title ?? "States",
    tools,
    body,
    query: bench.diagram,
  });
}

function nameOfOther({ description }: Workbench, other: ShownView): string {
  if (description.diagram === "network") return isNetwork(other) ? "show the stations" : "show the states";
  return other.values === "rates" ? "show the phases" : "show the embedded chain";
}

const TIMES = [
  { value: "continuous", label: "continuous time" },
  { value: "discrete", label: "discrete time" },
];

function editingTools(bench: Workbench, view: ShownView | undefined): unknown {
  const { sketch, description } = bench;
  const button = (label: string, act: () => void) =>
    html`<button type="button" class="toggle" @click=${act}>${label}</button>`;
  if (description.diagram === "network")
    return sketch.drawing && isNetwork(view) ? button("+ station", () => sketch.add()) : nothing;
  if (bench.chosenSliders || !view || view.type === "topology" || description.diagram === "fixed") return nothing;
  const adopt = () => {
    if (bench.store.edit({ type: "adopt", other: view === choicesOf(bench)[1] }, { key: KEY })) sketch.startOver();
  };
  // The phases of a distribution end, and so make no chain with a long run.
  const canAdopt = !view.nodes.some((node) => node.role === "source");
  if (description.diagram === "built-in") return canAdopt ? button("Edit this chain", adopt) : nothing;
  const time = TIMES[Number(sketch.drawing?.discrete)]?.value ?? "";
  return html`${
    sketch.drawing
      ? html`${button("+ state", () => sketch.add())}${menu({ label: "Time", value: time, options: TIMES, choose: () => sketch.edit({ action: "time" }) })}`
      : view.type === "ladder" || view.nodes.length <= 60
        ? button("Edit this chain", adopt)
        : nothing
  }${toggle("matrix", bench.opened.has("matrix"), () => bench.toggle("matrix"))}`;
}

/** An arrow whose rate is 0 is no part of the chain, but its author must be able to find it. */
function withIdleArrows(bench: Workbench, view: ShownView): ShownView {
  const idle = bench.sketch.drawing?.arrows.filter((arrow) => arrow.idle) ?? [];
  const edges = idle.map(
    ({ from, to, text }): ShownEdge => ({ from, to, value: 0, role: "idle", text: "0", label: { text, tex: "" } }),
  );
  return { ...view, edges: [...view.edges, ...edges] };
}

function heightOf(view: ShownView): number {
  if (view.type === "ladder") return ladderHeight(view);
  if (view.type === "lattice") return latticeHeight(view);
  return view.type === "heatmap" ? heatHeight(view) : LADDER_HEIGHT;
}

/** A finger on a state drags it, and does not scroll. Browsers ignore `touch-action` on the parts of an SVG. */
const keepsTouches = {
  passive: false,
  handleEvent: (event: TouchEvent) =>
    (event.target as Element).closest(".can-move .graph .state") && event.preventDefault(),
};

function drawing(bench: Workbench, views: ShownView[], showsNumbers: boolean): TemplateResult {
  const [view, heat] = views;
  const { sketch } = bench;
  const [isOfNetwork, hasStations] = [bench.description.diagram === "network", isNetwork(view)];
  const isFree =
    isOfNetwork || hasStations || view?.type === "graph" || (view?.type === "lattice" && view.start !== undefined);
  const colours = bench.description.flows ? [0, 1].map((flow) => colourOf(bench.description, flow)) : [];
  const zoom: Zoom = {
    get cell() {
      return bench.view.zoom;
    },
    to: (cell) => bench.store.setView({ zoom: cell }),
  };
  const draw = ({ width }: { width: number }) => {
    if (!view) return nothing;
    if (isFree) {
      const places = sketch.placesOf(view);
      const placing = sketch.place(view, places, width);
      const above = drawDrag(bench, places, placing);
      if (hasStations) return drawNetwork(bench, view, places, placing, above);
      return html`${drawGraph({ view: isOfNetwork ? view : withIdleArrows(bench, view), places, placing, showsNumbers, above })}${heat ? drawHeat(heat, width, zoom) : nothing}`;
    }
    if (view.type === "topology") return drawSchematic(view, width, showsNumbers);
    if (view.type === "lattice")
      return html`${drawLattice(view, width, showsNumbers, colours)}${heat ? drawHeat(heat, width, zoom) : nothing}`;
    fit(bench, Math.max(FEWEST_COLUMNS, Math.floor(width / columnWidth(view, showsNumbers))), width);
    return html`${drawLadder(view, width, showsNumbers)}${heat ? drawHeat(heat, width, zoom) : nothing}<span ${ref((mark) => centreLikeliest(mark, view))}></span>`;
  };
  const ids = view ? [...view.nodes, ...view.folds].sort((a, b) => a.at[0] - b.at[0]).map((place) => place.id) : [];
  const height = views.reduce((sum, shown) => sum + heightOf(shown), 0) || LADDER_HEIGHT;
  const point = (id: string | undefined) => {
    if (id === bench.pointedState) return;
    bench.pointedState = id;
    bench.redraw();
  };
  const onPointer = ({ target }: Event) => {
    const place = (target as Element).closest<SVGElement>("[data-state], [data-fold]");
    point(place?.dataset.state ?? place?.dataset.fold);
  };
  // Where the network cannot be drawn on, a station can still be looked at.
  const choose = (id: string | undefined) =>
    isOfNetwork && hasStations && !sketch.drawing && id !== undefined && sketch.select(id);
  const onKey = (event: KeyboardEvent) => {
    if (event.key === "Enter") choose(bench.pointedState);
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!onEditingKey(bench, event) && step)
      point(ids[Math.max(0, Math.min(ids.indexOf(bench.pointedState ?? "") + step, ids.length - 1))]);
  };
  const isMovable = !bench.chosenSliders;
  return html`<div class="scroller ${(view?.type === "graph" || hasStations) && isMovable ? "can-move" : ""} ${sketch.drawing ? "can-draw" : ""}" tabindex="0" role="group"
      aria-label="The diagram. Arrow keys go from ${hasStations ? "station to station" : "state to state"}.${sketch.drawing ? " Enter edits one, Delete removes it, and Shift with an arrow key moves it." : ""}"
      @click=${({ target }: Event) => choose((target as Element).closest<SVGElement>("[data-state]")?.dataset.state)} @touchstart=${keepsTouches} @pointerdown=${(event: PointerEvent) => isMovable && onPress(bench, event)}
      .style=${`--tall: ${height}px`} @pointerover=${onPointer} @pointerleave=${(event: PointerEvent) => event.pointerType === "mouse" && point(undefined)} @keydown=${onKey}>
      ${sized(isFree ? "free-drawing" : "drawing", [view, showsNumbers, colours.join(), sketch.drag, isFree && JSON.stringify(bench.view.places), hasStations && JSON.stringify([bench.answer.value?.stations, sketch.selected, sketch.drawing, bench.description.flows?.rows])], draw)}
    </div>
    <p class="reading" aria-live="polite" ?hidden=${hasStations}>${view && view.type !== "topology" ? reading(views, bench.pointedState) : nothing}</p>`;
}

/** Where the ladder must scroll, it opens on the state that the system is most often in. */
function centreLikeliest(mark: Element | undefined, view: ShownView): void {
  const [columns, likeliest] = [
    view.nodes.length + view.folds.length,
    view.nodes.toSorted((a, b) => (b.probability ?? 0) - (a.probability ?? 0))[0],
  ];
  if (!mark || !likeliest || columns > FEWEST_COLUMNS) return;
  requestAnimationFrame(() => {
    const scroller = mark.closest(".scroller");
    scroller?.scrollTo({ left: (scroller.scrollWidth * (likeliest.at[0] + 0.5)) / columns - scroller.clientWidth / 2 });
  });
}

/** More columns can bring longer labels and so fewer columns. To end that, one view at one width may only shrink. */
const fitted = new WeakMap<Workbench, string>();

function fit(bench: Workbench, columns: number, width: number): void {
  const occasion = `${width} ${bench.view.labels} ${bench.diagram.answered?.scenario}`;
  const mayGrow = fitted.get(bench) !== occasion && !bench.held;
  fitted.set(bench, occasion);
  if (columns === bench.columns || (columns > bench.columns && !mayGrow)) return;
  bench.columns = columns;
  queueMicrotask(bench.redraw);
}
