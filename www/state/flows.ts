// One colour for each flow, wherever it is drawn.

import type { Description } from "../protocol.js";

/** The class that sets `--flow`, from a flow's place or name. */
export function colourOf({ flows }: Description, flow: number | string | null): string {
  const row = typeof flow === "number" ? flows?.rows[flow] : flows?.rows.find(({ name }) => name === flow);
  return row ? `flow flow-${row.colour}` : "";
}

/** The paths of the metrics in the table of flows, row after row. */
export function flowPaths({ flows }: Description): string[] {
  return flows?.rows.flatMap(({ scope }) => flows.columns.map(({ value }) => scope + value)) ?? [];
}
