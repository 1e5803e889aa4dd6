import { SINGLE_FILE } from "../support/browser.js";
import { callLog, quarterHours } from "../support/data.js";
import { atMost } from "./table.js";

/** Drops a file on the page, and gives the seconds until each selector first matches. */
async function afterDrop(browser, text, selectors) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(SINGLE_FILE);
  await page.getByText("the simulation agrees").waitFor();
  await page.getByRole("button", { name: "pause" }).click();
  const timer = await page.evaluateHandle((text) => {
    const [root, dataTransfer] = [document.querySelector("sojourn-lab").shadowRoot, new DataTransfer()];
    dataTransfer.items.add(new File([text], "data.csv"));
    dispatchEvent(new DragEvent("drop", { dataTransfer }));
    return { root, began: performance.now() };
  }, text);
  const seconds = await timer.evaluate(async ({ root, began }, selectors) => {
    const found = [];
    for (const selector of selectors) {
      while (!root.querySelector(selector)) await new Promise((done) => setTimeout(done, 10));
      found.push((performance.now() - began) / 1000);
    }
    return found;
  }, selectors);
  await page.close();
  return seconds;
}

export async function data(browser) {
  const log = callLog(1e6, 2);
  for (const [name, text] of [
    ["durations", log.replace(/^.*,/gm, "")],
    ["timestamps in bursts, with ids and durations", log],
  ]) {
    const [summary, fit] = await afterDrop(browser, text, [".findings", ".laws svg"]);
    atMost(`A million ${name}: summary`, summary, "s", 2);
    atMost("  Fitted and drawn", fit, "s", 10);
  }
  const [year] = await afterDrop(browser, quarterHours(35_040), [".plots svg"]);
  atMost("A year of quarter-hours, read and planned", year, "s", 1);
}
