// The marks on a diagram that change between redraws.

import type { Lit } from "../live/show.js";
import type { ShownFold } from "../protocol.js";
import type { Workbench } from "../state/workbench.js";
import { shownViews } from "./diagram.js";

/** Marks the state that the live simulation is in, and the one pointed at. It runs every frame, so it draws nothing anew. */
export function markStates(root: ParentNode, bench: Workbench, run: Lit | undefined): void {
  const [view] = shownViews(bench);
  const holds = ({ first, last }: ShownFold) =>
    run !== undefined && first <= run.level && (last === "infinite" || run.level <= last);
  const [lit, isOwn] = [view?.folds.find(holds)?.id ?? run?.id, bench.description.diagram === "own"];
  let reached: string | null = null;
  for (const place of root.querySelectorAll<SVGElement>(".diagram .states :is(.state, .fold)")) {
    const id = place.getAttribute("data-state") ?? place.getAttribute("data-fold");
    // A queue's state of several coordinates begins with the number present.
    const isLit =
      [lit, run?.cell].includes((isOwn ? id : id?.split(";")[0]) ?? "") && !place.classList.contains("cell");
    if (isLit) reached = place.getAttribute("transform");
    place.classList.toggle("lit", isLit && !view?.start);
    if (id === bench.sketch.sought) {
      bench.sketch.sought = undefined;
      place.scrollIntoView({ block: "nearest", inline: "center" });
    }
    place.classList.toggle("pointed", id === bench.pointedState);
    place.classList.toggle(
      "chosen",
      (bench.sketch.drawing !== null || place.closest(".network") !== null) && id === bench.sketch.selected,
    );
  }
  const token = root.querySelector<SVGElement>(".states .token");
  token?.classList.toggle("under-way", token.classList.contains("lit"));
  token?.classList.toggle("lit", reached !== null);
  if (token && reached) token.style.transform = reached.replace(/[\d.]+/g, "$&px");
  const isPointing = view?.nodes.some((node) => node.id === bench.pointedState) && !bench.sketch.drag;
  for (const edge of root.querySelectorAll<SVGElement>(".diagram .states [data-from]"))
    edge.classList.toggle("aside", isPointing === true && edge.getAttribute("data-from") !== bench.pointedState);
}
