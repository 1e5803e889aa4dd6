import { html, nothing, type TemplateResult } from "lit";
import { ref } from "lit/directives/ref.js";
import type { Data } from "../chart/rows.js";
import { columnWidth, drawLadder, edgesOf, foldName } from "../diagram/ladder.js";
import { drawSchematic } from "../diagram/schematic.js";
import { exportMenu } from "../export/menu.js";
import type { ShownView } from "../protocol.js";
import type { Workbench } from "../state/workbench.js";
import { card, table, toggle } from "../widgets/card.js";
import { sized } from "../widgets/sized.js";

/** A narrow screen scrolls sideways, since fewer columns would hide the boundaries. */
const FEWEST_COLUMNS = 9;
const HINT = "Point at a state for its share of time and its balance equation.";

export function diagramPanel(bench: Workbench): TemplateResult {
  const diagram = bench.diagram.value;
  const view = diagram?.views[0];
  const showsNumbers = bench.view.labels === "numbers";
  const isTable = bench.opened.has("table-diagram");
  const tools = html`${toggle("numbers", showsNumbers, () => bench.store.setView({ labels: showsNumbers ? "symbols" : "numbers" }), "rates on the arrows")}
    ${toggle("table", isTable, () => bench.toggle("table-diagram"), "states")}
    ${
      diagram && view
        ? exportMenu(bench, {
            name: "diagram",
            title: view.title,
            data: () => dataOf(view),
            sources: [
              ["Source as TikZ", "tex", diagram.tikz],
              ["Source as DOT", "dot", diagram.dot],
            ],
          })
        : nothing
    }`;
  const body = view && isTable ? table(view.title, rowsOf(view)) : drawing(bench, view, showsNumbers);
  return card(bench, {
    panel: "diagram",
    name: "diagram",
    title: view?.title ?? "States",
    tools,
    body,
    feed: bench.diagram,
  });
}

function drawing(bench: Workbench, view: ShownView | undefined, showsNumbers: boolean): TemplateResult {
  const draw = ({ width }: { width: number }) => {
    if (!view) return nothing;
    if (view.type !== "ladder") return drawSchematic(view, width, showsNumbers);
    fit(bench, Math.max(FEWEST_COLUMNS, Math.floor(width / columnWidth(view, showsNumbers))), width);
    return html`${drawLadder(view, width, showsNumbers)}<span ${ref((mark) => centreLikeliest(mark, view))}></span>`;
  };
  const ids = view ? [...view.nodes, ...view.folds].sort((a, b) => a.at[0] - b.at[0]).map((place) => place.id) : [];
  const point = (id: string | undefined) => {
    if (id === bench.pointedState) return;
    bench.pointedState = id;
    bench.redraw();
  };
  const onPointer = ({ target }: Event) => {
    const place = (target as Element).closest<SVGElement>("[data-state], [data-fold]");
    point(place?.dataset.state ?? place?.dataset.fold);
  };
  const onKey = (event: KeyboardEvent) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step) point(ids[Math.max(0, Math.min(ids.indexOf(bench.pointedState ?? "") + step, ids.length - 1))]);
  };
  return html`<div class="scroller" tabindex="0" role="group" aria-label="The diagram. Arrow keys go from state to state."
      @pointerover=${onPointer} @pointerleave=${(event: PointerEvent) => event.pointerType === "mouse" && point(undefined)} @keydown=${onKey}>
      ${sized("drawing", [view, showsNumbers], draw)}
    </div>
    <p class="reading" aria-live="polite">${view?.type === "ladder" ? reading(view, bench.pointedState) : nothing}</p>`;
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

function reading(view: ShownView, id: string | undefined): unknown {
  const node = view.nodes.find((place) => place.id === id);
  const fold = view.folds.find((place) => place.id === id);
  const share = (text: string | undefined) => (text ? `: ${text} of the time.` : ".");
  if (node)
    return html`<b>State ${node.label}</b>${share(node.text)} Flow out equals flow in: <span class="formula">${node.balance}</span>`;
  return fold ? html`<b>States ${foldName(fold)}</b>${share(fold.text)}` : HINT;
}

function dataOf(view: ShownView): Data {
  const place = (id: string) => [...view.nodes, ...view.folds].find((found) => found.id === id);
  const rows = edgesOf(view).map(({ from, to, label, value }) => [
    from,
    place(from)?.probability ?? "",
    to,
    label.text,
    value,
  ]);
  return [["From", "Its share of time", "To", "Symbol", "Rate (per second, or per unit of time)"], ...rows];
}

function rowsOf(view: ShownView): string[][] {
  const places = [...view.nodes, ...view.folds.map((fold) => ({ ...fold, label: foldName(fold) }))].sort(
    (a, b) => a.at[0] - b.at[0],
  );
  const nameOf = (id: string) => places.find((place) => place.id === id)?.label;
  const leaving = (id: string) =>
    edgesOf(view)
      .filter((edge) => edge.from === id)
      .map((edge) => `to ${nameOf(edge.to)} at ${edge.label.text} (${edge.text})`);
  return [
    ["State", "Share of time", "Transitions"],
    ...places.map((place) => [place.label, place.text ?? "", leaving(place.id).join("; ")]),
  ];
}

/** Marks the state that the live simulation is in, and the one pointed at. It runs every frame, so it draws nothing anew. */
export function markStates(root: ParentNode, bench: Workbench, present: number | undefined): void {
  const view = bench.diagram.value?.views[0];
  const holds = ({ first, last }: ShownView["folds"][number]) =>
    present !== undefined && first <= present && (last === "infinite" || present <= last);
  const lit = view?.folds.find(holds)?.id ?? String(present);
  for (const place of root.querySelector(".states")?.querySelectorAll<SVGElement>(".state, .fold") ?? []) {
    const id = place.getAttribute("data-state") ?? place.getAttribute("data-fold");
    place.classList.toggle("lit", id === lit);
    place.classList.toggle("pointed", id === bench.pointedState);
  }
}
