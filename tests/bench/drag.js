import { button, reads, SINGLE_FILE, slider, whole } from "../support/browser.js";

const STEPS = 100;
/** The curve is not among them: it does not change while its own slider moves. */
const PARTS = ["answer", "diagram", "delay", "number", "sensitivity"];

/** Runs in the page. Notes when each slider event came, and when each part was painted for it or for a later one. */
function watch(lab, parts) {
  const steps = [];
  window.steps = steps;
  const afterPaint = (note) => {
    // The lab redraws inside a frame, so this message is heard once that frame is painted.
    const channel = new MessageChannel();
    channel.port1.onmessage = () => note(performance.now());
    channel.port2.postMessage(0);
  };
  lab.addEventListener("input", ({ timeStamp }) => steps.push({ began: timeStamp, painted: {} }), true);
  const { bench } = lab;
  const feeds = parts.map((part) => [part, bench.feed(part)]);
  const hostUpdated = () => {
    if (steps.length) steps.at(-1).model ??= JSON.stringify(bench.store.scenario.source.model);
    for (const [part, feed] of feeds) {
      const upTo = steps.findLastIndex((step) => feed.answered.scenario.includes(step.model));
      const fresh = steps.slice(0, upTo + 1).filter((step) => !(part in step.painted));
      for (const step of fresh) step.painted[part] = undefined;
      if (fresh.length) afterPaint((time) => fresh.map((step) => Object.assign(step.painted, { [part]: time })));
    }
  };
  lab.addController({ hostUpdated });
}

/** Drags a slider with a real mouse, one move a frame. Times are in milliseconds. */
export async function measureDrag(browser, example, path) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 2200 } });
  await page.goto(SINGLE_FILE + whole(example));
  await button(page, "show the working").click();
  await reads(page.locator(".check"), /agrees/);
  await page.locator("[data-panel=curve] .dots .dot").first().waitFor();
  await page.locator("sojourn-lab").evaluate(watch, PARTS);
  // Opening the working scrolls the page, and the slider must have come to rest.
  await page.waitForTimeout(500);
  await slider(page, path).hover();
  const { x, y, width, height } = await slider(page, path).boundingBox();
  await page.mouse.move(x + 10, y + height / 2);
  await page.mouse.down();
  // There and back over the left 60%, where neither example is overloaded.
  for (let move = 0; move < 1.3 * STEPS; move++) {
    await page.mouse.move(x + 10 + 0.6 * width * (1 - Math.abs(1 - move / (0.65 * STEPS))), y + height / 2);
  }
  await page.waitForTimeout(500);
  const steps = (await page.evaluate(() => window.steps)).slice(0, STEPS);
  await page.close();
  return {
    answers: steps.map(({ began, painted }) => painted.answer - began),
    // A kind that has no such chart never paints it.
    lags: steps.map(({ painted }) => Math.max(...Object.values(painted)) - painted.answer),
  };
}
