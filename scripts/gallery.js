// The gallery as the page holds it: the scenarios of `examples/`, and a thumbnail of each one's own chart or diagram.

import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { deflateRawSync } from "node:zlib";

const [WIDTH, HEIGHT] = [400, 160];
const EDGE = 15;
const MOST_POINTS = 22;
/** A thumbnail is only a shape, so it is drawn again only when its scenario or this file changes. */
const CACHE = "build/thumbnails.json";
/** The charts that may stand for an entry, if it shows them. */
const CHARTS = ["sweep", "timeline", "rules", "response", "curve", "density", "dispersion", "tail", "delay", "number"];

/** @typedef {import("../www/site/dialogs/gallery.js").Thumbnail} Thumbnail */
/** @typedef {{ view: { show?: string[], sliders?: string[], log?: string[], gallery: { place: number } } }} Example */

/** @param {unknown} value */
const packed = (value) => deflateRawSync(JSON.stringify(value), { level: 9 }).toString("base64url");

/** @returns {[string, Example][]} */
function readExamples() {
  /** @type {(file: string) => [string, Example]} */
  const read = (file) => [file.replace(/\.json$/, ""), JSON.parse(readFileSync(`examples/${file}`, "utf8"))];
  const files = readdirSync("examples").filter((file) => file.endsWith(".json"));
  return files.map(read).sort((a, b) => a[1].view.gallery.place - b[1].view.gallery.place);
}

/**
 * From a range to pixels, with a margin.
 * @type {(ends: number[], from: number, to: number, isLog?: boolean) => (value: number) => number}
 */
function scale(ends, from, to, isLog = false) {
  const warp = isLog ? Math.log : Number;
  const [low = 0, high = 1] = ends.map((end) => warp(end));
  return (value) =>
    Math.round(from + (to - from) * Math.max(0, Math.min(high > low ? (warp(value) - low) / (high - low) : 0.5, 1)));
}

/** @type {(chart: import("../www/protocol.js").Chart) => Thumbnail} */
function ofChart({ x, y, series }) {
  const [across, up] = [scale(x.ends, EDGE, WIDTH - EDGE, x.log), scale(y.ends, HEIGHT - EDGE, EDGE, y.log)];
  return series.slice(0, 5).map(({ points, style, accuracy, colour }) => {
    const stride = Math.ceil(points.length / MOST_POINTS);
    const finite = points.filter(
      (point, place) => typeof point[1] === "number" && (place % stride === 0 || place === points.length - 1),
    );
    const spots = finite.map((point) => [across(point[0]), up(Number(point[1]))]);
    // A line that leaves by the top does not run along it.
    const inside = spots.filter(
      (_, place) => spots.slice(Math.max(0, place - 1), place + 2).some((spot) => spot[1] !== EDGE) || spots.length < 3,
    );
    const path = ["bars", "stems"].includes(style)
      ? spots.map((spot) => `M${spot}V${HEIGHT - EDGE}`).join("")
      : (inside.length ? inside : spots)
          .map(([left, top], place) =>
            place && style.endsWith("levels") ? `H${left}V${top}` : `${place ? " " : "M"}${left},${top}`,
          )
          .join("");
    return [
      style.startsWith("guide") ? "guide" : (colour ?? (accuracy === "simulated" ? "simulated" : "calculated")),
      path,
    ];
  });
}

/** @type {(view: import("../www/protocol.js").ShownView) => Thumbnail} */
function ofDiagram({ nodes, edges }) {
  const ends = (/** @type {0 | 1} */ axis) =>
    [Math.min, Math.max].map((end) => end(...nodes.map((node) => node.at[axis])));
  const [across, down] = [scale(ends(0), 45, WIDTH - 45), scale(ends(1), 32, HEIGHT - 32)];
  const spots = new Map(nodes.map(({ id, at }) => [id, `${across(at[0])},${down(at[1])}`]));
  const drawn = edges.filter(({ from, to }) => spots.has(from) && spots.has(to));
  return [
    ["arcs", drawn.map(({ from, to }) => `M${spots.get(from)} ${spots.get(to)}`).join("")],
    ["states", [...spots.values()].map((spot) => `M${spot}h0`).join("")],
  ];
}

/** @type {(example: Example, core: typeof import("../build/wasm/sojourn.js")) => Thumbnail} */
function thumbnail(example, { Document }) {
  const document = new Document(JSON.stringify(example));
  /** @type {import("../www/protocol.js").Description} */
  const { curve, charts, groups, diagram, schedule } = JSON.parse(document.describe());
  const ask = (/** @type {object} */ task) => {
    for (const job = document.task(JSON.stringify({ ...task, unchecked: true }), true); ; ) {
      const result = job.advance(1e9);
      if (result !== undefined) return JSON.parse(result);
    }
  };
  const { show = ["curve"], log } = example.view;
  if (show.includes("diagram") && (diagram === "own" || diagram === "network"))
    return ofDiagram(ask({ type: "diagram", window: 12 }).views[0]);
  const type = CHARTS.find((name) => show.includes(name)) ?? charts[0] ?? "";
  const ends = groups.flatMap((group) => group.controls).find(({ path }) => path === curve?.over)?.slider?.ends;
  const figure = type === "timeline" ? schedule?.figure : curve?.figure;
  return ofChart(ask({ type, figure, log: log?.includes(type), ...(type === "curve" && { over: curve?.over, ends }) }));
}

export async function packedGallery() {
  const [examples, own] = [readExamples(), readFileSync(new URL(import.meta.url))];
  /** @type {typeof import("../build/wasm/sojourn.js")} */
  const core = await import(`data:text/javascript;base64,${readFileSync("build/wasm/sojourn.js", "base64")}`);
  core.initSync({ module: readFileSync("build/wasm/sojourn.wasm") });
  /** @type {Record<string, Thumbnail>} */
  const known = existsSync(CACHE) ? JSON.parse(readFileSync(CACHE, "utf8")) : {};
  const drawn = examples.map(([id, example]) => {
    const key = createHash("sha256").update(own).update(JSON.stringify(example)).digest("hex");
    return { id, key, paths: known[key] ?? thumbnail(example, core) };
  });
  writeFileSync(CACHE, JSON.stringify(Object.fromEntries(drawn.map(({ key, paths }) => [key, paths]))));
  return {
    examples: packed(examples),
    thumbnails: JSON.stringify(Object.fromEntries(drawn.map(({ id, paths }) => [id, paths]))),
  };
}
