import { SINGLE_FILE } from "../support/browser.js";
import { example, exampleIds } from "../support/paths.js";
import { atMost, brief, median, quantile } from "./table.js";

const STEPS = 30;
/** The thumb goes this share of its track toward the middle, and back. */
const REACH = 0.3;

/** Runs in the page. Notes when each slider event came, and when each query was painted for it or for a later one. */
function watch(lab) {
  const order = new Map();
  const rank = (question) => order.get(question) ?? order.set(question, order.size).get(question);
  const afterPaint = (note) => {
    // The lab redraws inside a frame, so this message is heard once that frame is painted.
    const channel = new MessageChannel();
    channel.port1.onmessage = () => note(performance.now());
    channel.port2.postMessage(0);
  };
  Object.assign(window, { steps: [], tasks: [] });
  new PerformanceObserver((list) => tasks.push(...list.getEntries().map((task) => task.duration))).observe({
    type: "longtask",
  });
  lab.addEventListener("input", ({ timeStamp }) => steps.push({ began: timeStamp, painted: {} }), true);
  const hostUpdated = () => {
    const queries = [...lab.bench.queries].filter(([, query]) => query.key);
    for (const [, query] of queries) [query.answered, query.wanted].forEach(rank);
    const fresh = [];
    for (const step of steps) {
      const asked = queries.map(([name, query]) => [name, rank(query.wanted)]);
      step.awaited ??= asked.filter(([name]) => name === "answer");
      // The charts are not asked while the answer lags, and their time runs on.
      if (!step.hasCharts && !lab.bench.isLagging) step.awaited.push(...asked.filter(([name]) => name !== "answer"));
      step.hasCharts ||= !lab.bench.isLagging;
      const isDone = ([name, wanted]) =>
        rank(lab.bench.query(name).answered) >= wanted && lab.bench.query(name).answered;
      fresh.push(...step.awaited.filter(isDone).map(([name]) => [step, name]));
      step.awaited = step.awaited.filter((query) => !isDone(query));
    }
    if (fresh.length)
      afterPaint((time) => fresh.map(([step, name]) => Object.assign(step.painted, { [name]: time - step.began })));
  };
  lab.addController({ hostUpdated });
}

/** Drags an entry's first slider with a real mouse, one move a frame. Times are in milliseconds. */
async function dragged(page, id) {
  await page.evaluate((hash) => location.assign(hash), `#example=${id}`);
  await page.waitForFunction((title) => document.title.startsWith(title), example(id).title);
  // The long simulations need not end, since a drag cancels them.
  await page.waitForFunction(() => {
    const { bench, isUpdatePending } = document.querySelector("sojourn-lab");
    return !isUpdatePending && [...bench.queries.values()].every((query) => !(query.key && query.isStale));
  });
  const slider = page.locator("input[type=range]").first();
  if (!(await slider.count())) return undefined;
  const { report, accuracy } = await page.locator("sojourn-lab").evaluate((lab) => lab.bench.answer.value);
  const share = await slider.evaluate(({ min, max, value }) => (value - min) / (max - min));
  const { x, y, width, height } = await slider.boundingBox();
  const at = (gone) => [x + 8 + (width - 16) * (share + gone * (share > REACH ? -REACH : REACH)), y + height / 2];
  await page.evaluate(() => Object.assign(window, { steps: [], tasks: [] }) && null);
  await page.mouse.move(...at(0));
  await page.mouse.down();
  for (let step = 1; step <= STEPS; step++) await page.mouse.move(...at(1 - Math.abs(1 - (2 * step) / STEPS)));
  await page.waitForFunction(() => steps.every((step) => step.hasCharts && step.awaited.length === 0));
  await page.waitForTimeout(50);
  const { steps, tasks } = await page.evaluate(() => ({ steps, tasks }));
  await page.mouse.up();
  return {
    id,
    isLight: accuracy !== "simulated" && !(report.method.states >= 2000),
    answers: steps.map(({ painted }) => painted.answer),
    curves: steps.map(({ painted }) => Math.max(...Object.values(painted))),
    task: Math.max(0, ...tasks),
  };
}

/** The figure of the middle entry, and those that miss, worst first. */
function report(name, entries, figure, target) {
  atMost(`  ${name}`, median(entries.map(figure)), "ms", target);
  const misses = entries.filter((entry) => figure(entry) > target).sort((a, b) => figure(b) - figure(a));
  const named = misses.map((entry) => `${entry.id} ${brief(figure(entry))}`).join(", ");
  console.log(`    ${entries.length - misses.length} of ${entries.length} meet it${named && `. Not: ${named}`}`);
}

/** `EXAMPLES` may name some. */
export async function drags(browser) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
  await page.goto(SINGLE_FILE);
  await page.getByText("the simulation agrees").waitFor();
  await page.locator("sojourn-lab").evaluate(watch);
  const entries = [];
  for (const id of process.env.EXAMPLES?.split(" ") ?? exampleIds)
    entries.push(await dragged(page, id).catch((fault) => console.log(`${id} FAILED: ${fault.message}`)));
  await page.close();
  const [light, heavy] = [true, false].map((is) => entries.filter((entry) => entry?.isLight === is));
  if (light.length) {
    console.log("A closed form, or under 2,000 states");
    report("Slider to painted figures and point, median", light, ({ answers }) => median(answers), 16);
    report("The same, 95th percentile", light, ({ answers }) => quantile(answers, 0.95), 33);
    report("Slider to the last chart, 95th percentile", light, ({ curves }) => quantile(curves, 0.95), 200);
  }
  if (heavy.length) {
    console.log("Heavier, or simulated");
    report("Slider to a first estimate, median", heavy, ({ answers }) => median(answers), 100);
    report("The longest task on the page's thread, if over 50 ms", heavy, ({ task }) => task, 50);
  }
}
