// A network on the canvas of the chain editor: stations as queues, shaded by how busy they are.

import { nothing, svg, type TemplateResult } from "lit";
import { drawGraph } from "../diagram/graph.js";
import { halfWidth, isStation, type Places, type Placing, RADIUS } from "../diagram/placing.js";
import type { Load, ShownEdge, ShownNode, ShownView } from "../protocol.js";
import { colourOf } from "../state/flows.js";
import type { Workbench } from "../state/workbench.js";

/** The colour of the flow that enters or leaves at a node, unless flows share their ends. */
export function colourOfEnd({ description, diagram }: Workbench, id: string): string {
  const entries = diagram.value?.views[0]?.nodes.filter(({ role }) => role === "entry").length;
  const flow = id.match(/^\.(?:in|out)\.(\d+)$/)?.[1];
  return flow === undefined || entries !== description.flows?.rows.length ? "" : colourOf(description, Number(flow));
}

function station(node: ShownNode, load: Load | undefined, hasRoom: boolean): TemplateResult {
  const opacity = (0.5 * (load?.busy ?? node.probability ?? 0)).toFixed(2);
  const name = node.label.length > 22 ? `${node.label.slice(0, 21)}…` : node.label;
  return svg`<rect class="pad" x="-36" y="-36" width="72" height="58" rx="8" />
    <path class="room" d=${hasRoom ? "M-32,-12H1V12H-32M-7,-12V12M-15,-12V12M-23,-12V12" : "M-32,0H0M-32,0L-5,-11H5M-32,0L-5,11H5"} />
    <circle class="blank" cx="17" r="17" /><circle class="shade ${load?.note ? "strained" : ""}" cx="17" r="17" fill-opacity=${opacity} />
    <text class="busy" x="17" y="4" text-anchor="middle">${hasRoom ? load?.text : node.text}</text>
    <text class="name" y="-24" text-anchor="middle">${name}${load?.servers ? svg`<tspan class="servers"> ${load.servers}</tspan>` : nothing}</text>
    ${load?.note ? svg`<text class="verdict" y="33" text-anchor="middle">${load.note}</text>` : nothing}`;
}

function end(node: ShownNode, colour: string): TemplateResult {
  const [half, tall] = [halfWidth(node), RADIUS - 7];
  return svg`<g class=${colour}><rect class="pad" x=${-half} y=${-RADIUS} width=${2 * half} height=${2 * RADIUS} rx=${RADIUS} />
    <rect class="shade" x=${-half} y=${-tall} width=${2 * half} height=${2 * tall} rx=${tall} />
    <text y="4" text-anchor="middle">${node.label.slice(0, 22)}</text></g>`;
}

export function drawNetwork(
  bench: Workbench,
  view: ShownView,
  places: Places,
  placing: Placing,
  above: unknown,
): TemplateResult {
  const { drawing, selected } = bench.sketch;
  const loads = new Map(bench.answer.value?.stations?.map((load) => [load.id, load]));
  const [flow = 0, arrows = []] = [drawing?.network?.flow, drawing?.arrows];
  const isOwn = ({ from, to }: ShownEdge) => arrows.some((arrow) => arrow.from === from && arrow.to === to);
  // The routes of the flow that is being edited take its colour.
  const coloured = (edge: ShownEdge): ShownEdge => ({
    ...edge,
    role:
      colourOfEnd(bench, edge.from) ||
      colourOfEnd(bench, edge.to) ||
      (selected !== undefined && isOwn(edge) ? colourOf(bench.description, flow) : ""),
  });
  const unused = arrows.filter(
    ({ from, to, idle }) => idle && !view.edges.some((edge) => edge.from === from && edge.to === to),
  );
  const edges = [
    ...view.edges.map(coloured),
    ...unused.map(({ from, to, text }): ShownEdge => ({ from, to, value: 0, role: "idle", label: { text, tex: "" } })),
  ];
  const glyph = (node: ShownNode) =>
    isStation(node)
      ? station(node, loads.get(node.id), bench.description.diagram === "network")
      : end(node, colourOfEnd(bench, node.id));
  return drawGraph({ view: { ...view, edges }, places, placing, showsNumbers: true, above, glyph });
}
