// All that one lab knows: the scenario, the answers on their way, and what is open. Panels are views of it.

import { Feed, type Manner } from "../compute/feed.js";
import type { Answer, Chart, Control, Description, Edit, GoalResult, ShownView, Task } from "../protocol.js";
import { type Checked, essence, type Source, type View, without, wordsIn } from "./scenario.js";
import { Store } from "./store.js";

export const PANELS = ["answer", "controls", "diagram", "curve", "distribution", "live", "working"] as const;
export type Panel = (typeof PANELS)[number];

const BEAT_MS = 140;

/** What the element's attributes ask for. */
export interface Wishes {
  show?: string[];
  sliders?: string[];
}

export class Workbench {
  readonly store: Store;
  readonly answer: Feed<Answer>;
  readonly goal: Feed<GoalResult>;
  readonly diagram: Feed<{ views: ShownView[] }>;
  wishes: Wishes = {};
  /** Names of the parts that the user has opened: menus, tables, the editor. */
  readonly opened = new Set<string>();
  /** A message that belongs to no control. */
  notice: string | undefined;
  /** How many columns of the diagram fit. */
  columns = 15;
  /** The charts as they were when a drag began. Their axes hold still until it ends. */
  held: Map<string, Chart> | undefined;
  /** The axes on which each chart was last drawn. */
  readonly drawnAxes = new Map<string, Pick<Chart, "x" | "y">>();
  /** The id of the state that the pointer or the arrow keys are on. */
  pointedState: string | undefined;
  private readonly charts = new Map<string, Feed<Chart>>();
  private readonly feeds: Feed<unknown>[] = [];
  /** The scenario on which the user agreed to spend more than a link may. */
  private allowed: string | undefined;

  constructor(
    scenario: Checked,
    readonly redraw: () => void,
  ) {
    this.store = new Store(scenario, redraw);
    this.answer = this.newFeed({ refines: true, isUrgent: true });
    this.goal = this.newFeed({});
    this.diagram = this.newFeed({});
  }

  get description(): Description {
    return this.store.scenario.description;
  }

  get view(): View {
    return this.store.scenario.source.view ?? {};
  }

  get controls(): Control[] {
    return this.description.groups.flatMap((group) => group.controls);
  }

  /** The panels that were asked for by name, if any were. */
  get named(): string[] | undefined {
    return this.wishes.show ?? wordsIn(this.view.show);
  }

  /** The paths of the only sliders to offer, if not all. */
  get chosenSliders(): string[] | undefined {
    return this.wishes.sliders ?? wordsIn(this.view.sliders);
  }

  shows(panel: Panel): boolean {
    return this.named?.includes(panel) ?? true;
  }

  offers({ path, twin }: Control): boolean {
    return this.chosenSliders?.some((chosen) => chosen === path || chosen === twin) ?? true;
  }

  /** The slider on the curve's x axis. It is one that the user can reach, if there is any. */
  get curveControl(): Control | undefined {
    const sliders = this.controls.filter((control) => control.slider);
    const offered = sliders.filter((control) => this.offers(control));
    const choices = offered.length ? offered : sliders;
    return choices.find((control) => control.path === this.description.curve?.over) ?? choices[0];
  }

  chart(name: string): Feed<Chart> {
    const feed = this.charts.get(name) ?? this.newFeed<Chart>({ refines: true });
    this.charts.set(name, feed);
    return feed;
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

  /** Moves a number, and puts it on the curve's x axis. */
  move(edit: Edit & { path: string }, typed?: string, continues = true): boolean {
    const view = { curve: { over: edit.path, figure: this.description.curve?.figure } };
    return this.store.edit(edit, { key: edit.path, typed, continues, view });
  }

  plot(figure: string): void {
    this.store.setView({ curve: { over: this.description.curve?.over, figure } });
  }

  /** What lies outside the eye's focus during a drag is redone only when this changes, a few times a second. */
  get beat(): number | undefined {
    return this.held && Math.floor(performance.now() / BEAT_MS);
  }

  beginDrag(): void {
    this.held ??= new Map(
      [...this.charts].flatMap(([name, { value, refusal }]) =>
        value && !refusal && !value.note ? [[name, value]] : [],
      ),
    );
  }

  endDrag(): void {
    this.held = undefined;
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

  /** Asks what the shown panels need. A question that has not changed costs nothing. */
  refresh(): void {
    const { source, essence: scenario } = this.store.scenario;
    const asked = new Set<Feed<unknown>>();
    const ask = (feed: Feed<unknown>, task: Task, key?: string, text = scenario) => {
      asked.add(feed);
      feed.ask({ scenario: text, task, isAllowed: this.isAllowed }, key);
    };
    ask(this.answer, { type: "answer" });
    if (this.shows("diagram")) ask(this.diagram, { type: "diagram", window: this.columns });
    const [control, figure] = [this.curveControl, this.description.curve?.figure];
    if (this.shows("curve") && control?.slider) {
      // The curve is the same wherever its own slider stands.
      const key = essence(without(source, control.path) as Source);
      ask(this.chart("curve"), { type: "curve", over: control.path, figure, ends: control.slider.ends }, key);
    }
    for (const type of this.shows("distribution") ? this.description.charts : []) {
      ask(this.chart(type), {
        type,
        ends: this.held?.get(type)?.x.ends,
        figure: type === "sweep" ? figure : undefined,
      });
    }
    if (this.shows("controls") && !this.chosenSliders && this.description.goal) {
      const text = essence(source, { goal: this.view.goal, ranges: this.view.ranges });
      ask(this.goal, { type: "goal" }, this.beat?.toString(), text);
    }
    for (const feed of this.feeds) if (!asked.has(feed)) feed.rest();
  }

  /** Stops all work, until the next `refresh`. */
  rest(): void {
    for (const feed of this.feeds) feed.rest();
  }

  private newFeed<T>(manner: Manner): Feed<T> {
    const feed = new Feed<T>(this.redraw, manner);
    this.feeds.push(feed);
    return feed;
  }
}
