import type { Workbench } from "../state/workbench.js";

/** Holds the axes still from a press until its release, wherever on the page that comes. */
export function followDrag(bench: Workbench, onMove?: (event: PointerEvent) => void): void {
  const listening = new AbortController();
  const end = () => {
    listening.abort();
    bench.endDrag();
  };
  const options = { signal: listening.signal, capture: true };
  bench.beginDrag();
  if (onMove) addEventListener("pointermove", onMove, options);
  for (const ending of ["pointerup", "pointercancel"]) addEventListener(ending, end, options);
}
