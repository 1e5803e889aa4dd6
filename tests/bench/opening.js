import { SINGLE_FILE } from "../support/browser.js";
import { atMost, median, repeated } from "./table.js";

/** From the start of navigation until the frame with the first answer has been painted, each time in a new profile. */
async function firstAnswer(browser, slowing) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await (await page.context().newCDPSession(page)).send("Emulation.setCPUThrottlingRate", { rate: slowing });
  await page.addInitScript(() => {
    window.answered = new Promise((done) =>
      addEventListener("report", () => requestAnimationFrame(() => setTimeout(() => done(performance.now())))),
    );
  });
  await page.goto(SINGLE_FILE);
  const time = await page.evaluate(() => window.answered);
  await page.close();
  return time / 1000;
}

export async function opening(browser) {
  atMost("First answer of the single file", median(await repeated(5, () => firstAnswer(browser, 1))), "s", 1);
  atMost("  With the CPU slowed fourfold", median(await repeated(5, () => firstAnswer(browser, 4))), "s", 2);
}
