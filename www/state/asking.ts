// Which questions the shown panels put to the core. One that has not changed costs nothing.

import type { Task } from "../protocol.js";
import { pinsOf } from "./pins.js";
import { essence, type Source, without, wordsIn } from "./scenario.js";
import type { Workbench } from "./workbench.js";

/** A task, and the scenario that it is put to. */
interface Asking {
  task: Task;
  scenario: string;
  /** Questions with one key have one answer. */
  key?: string;
}

/** The charts over which a pin draws its own curve. */
const OVERLAID = [
  "delay",
  "number",
  "passage",
  "density",
  "tail",
  "hazard",
  "carried",
  "waits",
  "response",
  "blocking",
  "timeline",
];
const STATION_COLUMNS = 12;

function endsIn(value: unknown): [number, number] | undefined {
  const [from, to] = Array.isArray(value) ? value : [];
  return typeof from === "number" && typeof to === "number" ? [from, to] : undefined;
}

/** A curve is the same wherever its own slider stands. */
export function curveKey(source: Source, ...paths: string[]): string {
  return essence(paths.reduce<unknown>(without, source) as Source);
}

/** The answer's digits heed the goal, and its warnings the disciplines that are pinned. */
export function answerScenario({ store, view }: Workbench): string {
  const rivals = pinsOf(store.scenario.source).flatMap((pin) => (pin.with ? [{ with: pin.with }] : []));
  return essence(store.scenario.source, { goal: view.goal, pins: rivals.length ? rivals : undefined });
}

export function askWhatIsShown(bench: Workbench): void {
  const ask = ([name, { task, scenario, key }]: [string, Asking]) =>
    bench.query(name).ask({ task, scenario, isAllowed: bench.isAllowed }, key);
  const wanted = [...ofScenario(bench), ...ofPins(bench)];
  wanted.filter(([name]) => name === "answer").forEach(ask);
  // While the answer lags behind a drag, or a schedule's bars are dragged, the other panels wait.
  const focus = bench.heldBars ? /^(answer|timeline)/ : bench.isLagging ? /^answer/ : /^/;
  const asked = new Map(wanted.filter(([name]) => focus.test(name)));
  [...asked].forEach(ask);
  for (const [name, query] of bench.queries) if (!asked.has(name)) query.rest();
}

/** Stops all work. The next asking takes up what was unfinished. */
export function rest(bench: Workbench): void {
  for (const query of bench.queries.values()) query.rest();
}

function* ofScenario(bench: Workbench): Generator<[string, Asking]> {
  const { source, essence: scenario } = bench.store.scenario;
  const withGoal = essence(source, { goal: bench.view.goal });
  const [figure, beat] = [bench.description.curve?.figure, bench.beat?.toString()];
  yield [
    "answer",
    { task: { type: "answer", working: bench.isWorking || undefined }, scenario: answerScenario(bench) },
  ];
  // The token's bars are the shares in the diagram, and a network's customers move along it.
  if (
    bench.shows("diagram") ||
    (bench.shows("live") && ["token", "network"].includes(bench.description.live?.shows ?? ""))
  ) {
    const titled = JSON.stringify({
      ...JSON.parse(
        essence(source, { places: bench.view.places, zoom: bench.view.zoom, interval: bench.view.interval }),
      ),
      title: source.title,
    });
    yield ["diagram", { task: { type: "diagram", window: bench.columns }, scenario: titled }];
  }
  const { station } = bench.description;
  if (bench.shows("diagram") && station !== null)
    yield ["station", { task: { type: "station", station, window: STATION_COLUMNS }, scenario }];
  if (bench.description.groups.some(({ menu }) => menu && bench.opened.has(menu.path)))
    yield ["gallery", { task: { type: "gallery" }, scenario, key: "gallery" }];
  const [task, paths] = curveTask(bench);
  if (task?.type === "map")
    yield ["curve", { task, scenario: withGoal, key: curveKey(source, ...paths) + JSON.stringify(bench.view.goal) }];
  else if (task) yield ["curve", { task, scenario, key: curveKey(source, ...paths) }];
  for (const type of bench.charts) {
    const log = wordsIn(bench.view.log)?.includes(type) || undefined;
    yield [
      type,
      {
        task: {
          type,
          log,
          ends:
            (type === "erlang" ? endsIn(bench.view.erlang) : undefined) ??
            (type === "timeline" ? undefined : bench.held?.get(type)?.x.ends),
          figure: figureOf(bench, type),
        },
        scenario: type === "timeline" ? essence(source, { bounds: bench.view.bounds }) : scenario,
      },
    ];
  }
  if (bench.shows("sensitivity")) yield ["sensitivity", { task: { type: "sensitivity", figure }, scenario }];
  if (bench.shows("goal") && bench.description.goal) {
    yield ["goal", { task: { type: "goal" }, scenario: withGoal, key: beat }];
  }
}

/** The metric on a chart that lets the user choose one. */
function figureOf({ description }: Workbench, chart: string): string | undefined {
  return { sweep: description.curve?.figure, timeline: description.schedule?.figure }[chart];
}

/** The task, and the paths of the sliders that lie along its axes. */
function curveTask(bench: Workbench): [Task | undefined, string[]] {
  const [control, second, choice] = [bench.curveControl, bench.secondControl, bench.description.curve];
  if (!bench.shows("curve") || !control?.slider) return [undefined, []];
  const task = { type: "curve", over: control.path, figure: choice?.figure, ends: control.slider.ends };
  if (!second?.slider) return [task, [control.path]];
  if (!choice?.map) return [{ ...task, type: "family", second: second.path }, [control.path]];
  return [{ ...task, type: "map", second: second.path, secondEnds: second.slider.ends }, [control.path, second.path]];
}

function* ofPins(bench: Workbench): Generator<[string, Asking]> {
  const [curve, paths] = curveTask(bench);
  const overlaid = bench.charts.filter((type) => OVERLAID.includes(type));
  for (const [index, { scenario: pinned, path }] of bench.pins.entries()) {
    if (!pinned) continue;
    const scenario = pinned.essence;
    yield [`answer-${index}`, { task: { type: "answer", unchecked: true }, scenario }];
    if (curve?.type === "curve") {
      const [over, figure] = [curve.over, curve.figure].map((own) => path(String(own)));
      const task = { ...curve, over, figure, unchecked: true };
      yield [`curve-${index}`, { task, scenario, key: curveKey(pinned.source, ...paths.map(path)) }];
    }
    for (const type of overlaid) {
      const own = bench.chart(type).value;
      if (own && !own.note)
        yield [
          `${type}-${index}`,
          {
            task: {
              type,
              ends: type === "timeline" ? undefined : own.x.ends,
              figure: figureOf(bench, type)?.replace(/.*/, path),
              unchecked: true,
            },
            scenario,
          },
        ];
    }
  }
}
