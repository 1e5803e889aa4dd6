// What the core's `describe` layer sends and takes. None of it is a promise to others.

import type { Edge, Fold, Node, View } from "../js/diagram.js";
import type { Report } from "../js/generated/report.js";

/** A number, which JSON spells out if it is infinite. */
export type Figure = number | "infinite";
/** The least and the greatest value of a range. */
export type Ends = [number, number];
/** How a value is known. */
export type Accuracy = Report["method"]["accuracy"];

/** An error from the core. */
export interface Refusal {
  code: string;
  path: string;
  /** The path and the cause. */
  message: string;
  /** The same, with the place in words. */
  inWords?: string;
  cause: string;
  overBudget?: boolean;
}

/** A change to the scenario. */
export type Edit =
  | { type: "put"; puts: [string, unknown][]; purpose?: "add" | "remove" | "choose" }
  /** Takes questions that were put about these lists to the parts of the same names. */
  | { type: "follow"; lists: Lists }
  | { type: "slide"; path: string; position?: number; value?: number }
  | { type: "type"; path: string; text: string }
  | { type: "law"; path: string; text: string }
  | { type: "notation"; text: string }
  | { type: "range"; path: string; end: 0 | 1; text: string }
  | ({ type: "chain" } & ChainEdit)
  | { type: "flow"; action: "rename" | "raise" | "remove"; index: number; text?: string }
  | { type: "adopt"; other: boolean }
  /** Each end is an interval and a value. */
  | { type: "bars"; path: string; from: Ends; to: Ends }
  /** A distribution of bare numbers in a unit of time. Without a path it becomes the model. */
  | { type: "measured"; path: string; law: unknown; unit?: string; title: string }
  | { type: "goal"; part: string; text: string; present?: Figure; unit?: string };

/** A change to a drawn chain. */
export interface ChainEdit {
  action:
    | "add"
    | "rename"
    | "remove"
    | "start"
    | "target"
    | "up"
    | "time"
    | "rate"
    | "label"
    | "unlink"
    | "paste"
    | "route";
  state?: string;
  /** Its place in the drawing's list. A rate without one makes a new arrow. */
  arrow?: number;
  from?: string;
  to?: string;
  text?: string;
  /** Whether a pasted matrix holds probabilities, once the user has been asked. */
  discrete?: boolean;
}

/** The names of the parts that paths name by their places. */
export type Lists = Record<"classes" | "stations" | "states", string[]>;

/** A chain, or one flow of a network, that is small enough to draw on. */
export interface Drawing {
  discrete: boolean;
  states: string[];
  /** An idle arrow has a rate of 0. */
  arrows: { from: string; to: string; text: string; label: string | null; idle: boolean }[];
  /** In a network, the share that leaves from each station. */
  diagonal: string[];
  targets: string[];
  /** The states in which a chain counts as available. */
  up?: string[];
  /** The flow whose arrows these are, its route as text if it has one, and the ids of each flow's ends. */
  network?: { flow: number; route: string | null; entries: string[]; exits: string[] };
}

/** Where a chain's token is, and the share of each state that was asked for. */
export interface Walked {
  state: string;
  level: number;
  jumps: number;
  endings: number;
  shares: number[];
}

/** One option of a menu. */
export interface Option {
  value: string;
  label: string;
}

/** A slider with its box. */
export interface Control {
  path: string;
  /** The other way to give the same number. */
  twin: string | null;
  label: string;
  name: string;
  help: string;
  text: string;
  /** Such as `14 agents`. */
  phrase: string;
  /** What an expression comes to. */
  result: string | null;
  value: Figure;
  /** Whether another slider moves this number too. */
  quiet: boolean;
  slider: { min: number; max: number; position: number; ends: Ends; written: (string | number)[] } | null;
}

/** A feature that the Add menu offers. */
export interface Addition {
  label: string;
  help: string;
  /** Whether it suits the scenario's trade. The others wait under More. */
  usual: boolean;
  edit: Edit;
}

/** A titled group of controls. */
export interface Group {
  title: string;
  /** The flow that it belongs to, and whether it is that flow's first. */
  flow: { index: number; first: boolean } | null;
  /** Whether it belongs to the station that is chosen. */
  chosen: boolean;
  /** A sketch is an SVG path in a box of 60 × 20. */
  menu: {
    path: string;
    label: string;
    value: string;
    help: string;
    sketch: string | null;
    options: (Option & { edit: Edit | null })[];
  } | null;
  note: string | null;
  controls: Control[];
  removal: Edit | null;
  more: Addition[];
}

/** Plain text, a menu if it has options, or else a box. */
export type GoalPart = string | { part: string; label: string; value: string; options?: Option[] };

/** A flow's metric is at its `scope`, followed by a column's value. */
export interface Flows {
  rows: { name: string; colour: number; scope: string }[];
  columns: (Option & { help: string })[];
  more: string | null;
  /** Other disciplines, each with the fields that make the present model into it. */
  rivals: (Option & { with: Record<string, unknown> })[] | null;
}

/** One instant of several flows at their station. */
export interface Stage {
  lanes: { name: string; waiting: number; served: number; refused: number | null }[];
  /** A level is a share of the full gauge. */
  gauges: { label: string; level: number; text: string }[];
  servers: string;
  /** The word for those who do not get in. */
  refused: string;
  /** The cell of the lattice, if the instant lies on it. */
  state: string | null;
}

/** One instant of a network, and the moves since the last. */
export interface Scene {
  crowds: { id: string; waiting: number; busy: number; blocked: number }[];
  moves: { flow: number; from: string; to: string; lost: boolean }[];
  jam: string | null;
}

/** How busy a station is, and what to write in its server, below it and after its name. */
export interface Load {
  id: string;
  busy: number | null;
  text: string;
  note: string | null;
  servers: string | null;
}

/** The metrics and the diagram of one station. */
export interface StationDetail extends ShownDiagram {
  title: string;
  figures: ShownFigure[];
}

/** A schedule's lists as bars, and what can be plotted under them. */
export interface Schedule {
  x: Axis;
  step: number;
  /** When the first interval starts, as it is written. It is null where none can be typed. */
  start: string | null;
  /** A bar moves by `grain` at least. */
  rows: { path: string; axis: Axis; values: number[]; grain: number }[];
  figure: string;
  figures: Option[];
  /** The one whose chain the diagram shows. */
  interval: number;
  /** Each with its first and its last interval. */
  days: { label: string; intervals: Ends }[];
  /** The staff of each interval with the plan's shrinkage, if there is one roster. */
  rostered: number[] | null;
  longer: Edit;
  shorter: Edit | null;
}

/** A `flat` metric does not depend on the question that lies along the x axis. */
export type Plottable = Option & { flat: boolean };

/** A scenario's controls and panels. */
export interface Description {
  title: string;
  description: string;
  notation: string;
  /** The model with every distribution made exponential, unless it is that already. */
  memoryless: object | null;
  words: { value: string; class: string; options: Option[] };
  groups: Group[];
  additions: Addition[];
  own: { figures: { name: string; label: string; formula: string }[]; terms: Option[] };
  curve: { over: string; second?: string | null; map: boolean; figure: string; figures: Plottable[] } | null;
  lists: Lists;
  charts: string[];
  goal: GoalPart[] | null;
  live: (Chart & { shows: "path" | "strip" | "token" | "flows" | "network" | "trunks" | "channel" }) | null;
  /** Whose chain the diagram shows, if there is one. A `fixed` one cannot be taken over and edited. */
  diagram: "own" | "built-in" | "fixed" | "network" | null;
  /** The name of the station that is chosen. */
  station: string | null;
  drawing: Drawing | null;
  flows: Flows | null;
  schedule: Schedule | null;
  remark: string | null;
}

/** What a panel asks of the core. */
export interface Task {
  type: string;
  thorough?: boolean;
  [setting: string]: unknown;
}

/** A metric, in words. */
export interface ShownFigure {
  path: string;
  label: string;
  help: string;
  headline: boolean;
  accuracy: Accuracy;
  value: Figure;
  /** Of the confidence interval, if it is simulated. */
  halfWidth: Figure | null;
  /** In the calm and the congested regime, if the system has two. `value` then lies between them. */
  regimes: [Figure, Figure] | null;
  text: string;
  full: string;
  unit: { symbol: string; scale: number };
  margin: string | null;
  /** The second opinion on a calculated metric. */
  simulated: string | null;
}

/** The sentence, the headline metrics and the warnings. */
export interface Answer {
  /** Plain and stressed parts by turns. */
  sentence: string[];
  stable: boolean;
  accuracy: Accuracy;
  /** Whether it comes from a short run, which a longer one will replace. */
  provisional: boolean;
  method: string;
  run: string | null;
  check: { verdict: "agrees" | "disagrees" | "unsure"; text: string } | null;
  figures: ShownFigure[];
  /** What each approximation gives in its place, and how far off that is. */
  approximations: string[];
  warnings: string[];
  stations: Load[] | null;
  /** Only if the task asked for it. */
  working: Working | null;
  report: Report;
}

/** A MathML element: its tag, and then its children. */
export type MathTree = [tag: string, ...children: (MathTree | string)[]];
/** Text with formulas in it. */
export type Prose = (MathTree | string)[];

/** One step of a derivation. */
export interface WorkedEntry {
  title: string;
  /** The formula, the same with numbers, and the result. */
  math: MathTree[];
  text: string;
  note: Prose;
  figure: { path: string; text: string } | null;
}

/** A derivation, in sections. */
export interface Working {
  sections: { heading: string; paragraphs: Prose[]; entries: WorkedEntry[]; more: number }[];
  latex: string;
}

/** The answer to a goal, in words. */
export interface GoalResult {
  text: string;
  neighbours: string[];
  margin: string | null;
  accuracy: Accuracy;
  provisional: boolean;
  warning: string | null;
  met: boolean;
  edit: Edit;
}

/** An axis: its label, unit and range. */
export interface Axis {
  label: string;
  unit: string;
  /** Values times this are in `unit`. */
  scale: number;
  ends: Ends;
  whole: boolean;
  log: boolean;
  /** The time on the clock at each step, which is shown in place of a number. */
  clock?: { step: number; starts: string[] };
}

/** A point with its confidence interval. */
export type Point = [x: number, y: Figure, halfWidth: number, isDoubtful: boolean];

/** One line or set of marks. */
export interface Series {
  style: "line" | "area" | "bars" | "dots" | "stems" | "steps" | "guide" | "levels" | "guide-levels" | "goal";
  accuracy: Accuracy;
  name: string | null;
  /** Whether that is the name of a flow. */
  flow?: boolean;
  /** Whether it is one of many, and so named only in the table. */
  faint?: boolean;
  /** The class that gives it its flow's colour. */
  colour?: string;
  points: Point[];
  /** The letter of the pin that it belongs to. */
  pin?: string;
}

/** A chart as data. */
export interface Chart {
  title: string;
  x: Axis;
  y: Axis;
  series: Series[];
  marks: { at: number; label: string }[];
  bands: { ends: Ends; label: string }[];
  note: string | null;
  /** If there are any, x counts these, and each series is a part of their bars. */
  rows: string[];
  /** If above 0, each x is the start of an interval of this length. */
  step: number;
  map?: HeatMap;
}

/** One cell of a heat map. */
export type Cell = [value: Figure, halfWidth: number, isStable: boolean, meetsGoal: boolean] | null;

/** A metric over two variables. */
export interface HeatMap {
  xs: number[];
  ys: number[];
  /** Row after row. */
  cells: Cell[];
  colour: Axis;
  /** Where each shade gives way to the next. */
  steps: number[];
  goal: string | null;
  accuracy: Accuracy;
}

/** A value with its confidence interval. */
export interface Known {
  value: Figure;
  halfWidth: Figure;
  accuracy: Accuracy;
  text: string;
}

/** A metric at a lower or a higher value of one input. */
export type Side = (Known & { input: string }) | null;

/** How a metric moves with each input. */
export interface Sensitivity {
  title: string;
  axis: Axis;
  accuracy: Accuracy;
  /** Missing where the present scenario has no value. */
  now?: Known;
  /** In place of the rows. */
  note: string | null;
  rows: { name: string; less: Side; more: Side }[];
}

/** A scenario's diagrams, with their text. */
export interface ShownDiagram {
  views: ShownView[];
}

/** `text` is a probability or a rate, for people. */
type Worded<T> = T & { text?: string };
/** An edge with its text. */
export type ShownEdge = Worded<Edge>;
/** A node with its text. */
export type ShownNode = Worded<Node>;
/** Folded states with their text. */
export type ShownFold = Worded<Omit<Fold, "edges">> & { edges: ShownEdge[] };

/** One diagram with its text. */
export interface ShownView extends Omit<View, "nodes" | "edges" | "folds"> {
  nodes: ShownNode[];
  edges: ShownEdge[];
  folds: ShownFold[];
  dot: string;
  tikz: string;
}
