// All that one lab knows: the scenario, the answers on their way, and what is open. Panels are views of it.

import { Query } from "../compute/query.js";
import { Sketch } from "../drawing/sketch.js";
import type {
  Answer,
  Chart,
  Control,
  Description,
  Edit,
  GoalResult,
  Schedule,
  Sensitivity,
  ShownDiagram,
} from "../protocol.js";
import { PinBoard, type Pinned } from "./pins.js";
import { Prediction } from "./prediction.js";
import { type Checked, controlsOf, isObject, type View, wordsIn } from "./scenario.js";
import { Store } from "./store.js";

/** Each panel's name in `show`, and in words. */
export const PANELS = {
  about: "Title and description",
  answer: "Answer",
  controls: "Controls",
  goal: "Goal",
  diagram: "State diagram",
  curve: "What-if curve",
  distribution: "Distributions",
  sensitivity: "What matters most",
  compare: "Pinned comparisons",
  live: "Live path",
  working: "The steps",
};
/** The name of a panel. */
export type Panel = keyof typeof PANELS;

/** The change of `view` that lifts any choice of panels and sliders. */
export const WHOLE: View = { show: undefined, sliders: undefined, predict: undefined };

const BEAT_MS = 140;
const LAGGING_MS = 40;

/** Panels and sliders that are asked for by name, ahead of what `view` says. */
export interface Wishes {
  show?: string[];
  sliders?: string[];
  predict?: string;
}

/** The store, and a query for each panel. */
export class Workbench {
  readonly store: Store;
  readonly answer: Query<Answer>;
  readonly goal: Query<GoalResult>;
  readonly diagram: Query<ShownDiagram>;
  readonly sensitivity: Query<Sensitivity>;
  readonly queries = new Map<string, Query<unknown>>();
  readonly sketch = new Sketch(this);
  readonly prediction = new Prediction(this);
  wishes: Wishes = {};
  /** Whether this is the site's own lab, whose user may pin and see the steps whatever the scenario offers. */
  isOnSite = false;
  isPresenting = false;
  /** Names of the parts that the user has opened: menus, tables, the editor. */
  readonly opened = new Set<string>();
  /** A message that belongs to no control. */
  notice: string | undefined;
  /** How many columns of the diagram fit. */
  columns = 15;
  /** The charts as they were when a drag began. Their axes hold still until it ends. */
  held: Map<string, Chart> | undefined;
  /** The same for a schedule, while one of its bars is dragged. */
  heldBars: Schedule | undefined;
  /** The axes on which each chart was last drawn. */
  readonly drawnAxes = new Map<string, Pick<Chart, "x" | "y">>();
  /** The id of the state that the pointer or the arrow keys are on. */
  pointedState: string | undefined;
  private readonly board = new PinBoard();
  /** The scenario on which the user agreed to spend more than a link may. */
  private allowed: string | undefined;

  constructor(
    scenario: Checked,
    readonly redraw: () => void,
  ) {
    this.store = new Store(scenario, redraw);
    this.answer = this.query("answer", { refines: true, isUrgent: true });
    this.goal = this.query("goal", { refines: "if provisional" });
    this.diagram = this.query("diagram", {});
    this.sensitivity = this.query("sensitivity");
  }

  get description(): Description {
    return this.store.scenario.description;
  }

  get view(): View {
    return this.store.scenario.source.view ?? {};
  }

  get controls(): Control[] {
    return controlsOf(this.store.scenario);
  }

  get pins(): Pinned[] {
    return this.board.read(this.store.scenario, this.beat);
  }

  /** The panels that were asked for by name, if any were. */
  get named(): string[] | undefined {
    return this.wishes.show ?? wordsIn(this.view.show);
  }

  /** An embed with chosen sliders shows its author's pins, and no more. */
  get canChangePins(): boolean {
    return this.isOnSite || !this.chosenSliders;
  }

  /** The paths of the only sliders to offer, if not all. */
  get chosenSliders(): string[] | undefined {
    return this.wishes.sliders ?? wordsIn(this.view.sliders);
  }

  shows(panel: Panel): boolean {
    const { diagram, live, curve } = this.description;
    const subjects: Partial<Record<Panel, unknown>> = { diagram, live, sensitivity: curve };
    const isNamed = this.named?.includes(panel);
    if (panel === "about") return isNamed === true;
    if (this.prediction.isHiding && panel !== "controls") return false;
    if (panel === "goal") return this.shows("controls") && (isNamed === true || !this.chosenSliders);
    if (this.isOnSite && (panel === "working" || panel === "compare")) return true;
    return subjects[panel] !== null && (isNamed ?? true);
  }

  /** The names of the charts to show: all the distributions, or those that were asked for by name. */
  get charts(): string[] {
    const isShown = (name: string) =>
      this.shows("distribution") || (this.named?.includes(name) && !this.prediction.isHiding);
    return this.description.charts.filter(isShown);
  }

  /** Whether a click on a metric has a chart to put it on. */
  get canPlot(): boolean {
    return this.shows("curve") || this.charts.includes("sweep");
  }

  /** Asked for by name the working starts open, unless the scenario's own words come first. */
  get isWorking(): boolean {
    const startsOpen = this.named?.includes("working") === true && !this.named.includes("about");
    return this.shows("working") && (this.opened.has("working") || (startsOpen && !this.opened.has("working-closed")));
  }

  offers({ path, twin }: { path: string; twin?: string | null }): boolean {
    return this.chosenSliders?.some((chosen) => chosen === path || chosen === twin) ?? true;
  }

  get offeredSliders(): Control[] {
    return this.controls.filter((control) => control.slider && this.offers(control));
  }

  /** The slider on the curve's x axis. It is one that the user can reach, if there is any. */
  get curveControl(): Control | undefined {
    const choices = this.offeredSliders.length
      ? this.offeredSliders
      : this.controls.filter((control) => control.slider);
    return choices.find((control) => control.path === this.description.curve?.over) ?? choices[0];
  }

  /** The slider that makes a family or a map of the curve. */
  get secondControl(): Control | undefined {
    return this.controls.find(
      (control) => control.path === this.description.curve?.second && control !== this.curveControl,
    );
  }

  query<T>(name: string, options: ConstructorParameters<typeof Query>[1] = { refines: true }): Query<T> {
    if (!this.queries.has(name)) this.queries.set(name, new Query(this.redraw, options));
    return this.queries.get(name) as Query<T>;
  }

  chart(name: string): Query<Chart> {
    return this.query(name);
  }

  toggle(name: string, isOpen = !this.opened.has(name)): void {
    if (isOpen) this.opened.add(name);
    else this.opened.delete(name);
    this.redraw();
  }

  tell(notice: string | undefined): void {
    this.notice = notice;
    this.redraw();
  }

  /** Moves a number, and puts it on the curve's x axis unless it is the curve's second slider. */
  move(edit: Edit & { path: string }, typed?: string, continues = true, gesture = edit.path): boolean {
    const view = this.withCurve(edit.path === this.secondControl?.path ? {} : { over: edit.path });
    return this.store.edit(edit, { key: gesture, typed, continues, view });
  }

  setCurve(change: Partial<NonNullable<Description["curve"]>>): void {
    this.store.setView(this.withCurve(change));
  }

  /** Puts a metric on the curve. One that would be flat along a question gets the first input of the model instead. */
  plot(figure: string): void {
    const isFlat = this.description.curve?.figures.some(({ value, flat }) => flat && value === figure);
    const input = this.offeredSliders.find(({ path }) => !path.startsWith("ask."));
    this.setCurve(isFlat && input ? { figure, over: input.path } : { figure });
  }

  /** Puts a slider on the x axis. If it was the second slider, the two change places. */
  setOver(over: string): void {
    const second = this.secondControl?.path;
    this.setCurve({ over, second: over === second ? this.curveControl?.path : second });
  }

  private withCurve(change: object): View {
    const kept = isObject(this.view.curve) ? this.view.curve : {};
    return { curve: { ...kept, over: this.description.curve?.over, ...change } };
  }

  /** What lies outside the eye's focus during a drag is redone only when this changes, a few times a second. */
  get beat(): number | undefined {
    return this.held && Math.floor(performance.now() / BEAT_MS);
  }

  /** Whether the answer is too slow to keep up with a drag. */
  get isLagging(): boolean {
    return this.held !== undefined && this.answer.isStale && this.answer.tookMs > LAGGING_MS;
  }

  beginDrag(): void {
    if (this.held) return;
    this.held = new Map();
    for (const name of this.drawnAxes.keys()) {
      const { value, refusal } = this.chart(name);
      if (value && !refusal && !value.note) this.held.set(name, value);
    }
  }

  endDrag(): void {
    this.held = this.heldBars = undefined;
    this.store.endGesture();
    this.redraw();
  }

  get isAllowed(): boolean {
    return this.allowed === this.store.scenario.essence;
  }

  allowMoreWork(): void {
    this.allowed = this.store.scenario.essence;
    this.redraw();
  }
}
