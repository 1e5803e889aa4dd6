// The dialog reads each export as the command line does.

import assert from "node:assert/strict";
import { test } from "node:test";
import { button, eventually, reads, useChromium } from "../support/browser.js";
import { sojourn } from "../support/cli.js";
import { exportCases, pathOf, reportFor } from "../support/exports.js";
import { pick } from "../support/site.js";

const open = useChromium();
const menu = (page, name) => page.getByRole("combobox", { name, exact: true });
const plain = (text) => text.replace(/\s+/g, " ").trim();

/** Does with the controls what each flag does. */
async function follow(page, [verb, , ...flags]) {
  const isLog = flags.includes("--timestamps");
  const use =
    verb === "plan" ? (isLog ? "Plan from arrivals" : "Plan from counts") : isLog ? "Fit arrivals" : "Fit durations";
  await button(page, use).click();
  const settings = flags.filter((flag) => flag !== "--timestamps");
  for (let at = 0; at < settings.length; at += 2) {
    const [option, value] = [settings[at].slice(2), settings[at + 1]];
    const term = { handling: "Handle time (AHT)", step: "Interval" }[option];
    await page.locator("dialog progress").waitFor({ state: "detached" });
    if (term) await page.getByRole("textbox", { name: term, exact: true }).fill(value);
    else if (option === "where")
      await menu(page, `Rows by ${value.split("=")[0].replace(/^5$/, "event")}`).selectOption(value.split("=")[1]);
    else if (["column", "end"].includes(option)) await menu(page, `Use of ${value}`).selectOption(option);
    else await menu(page, option === "zone" ? "time zone" : option).selectOption(value);
  }
}

test("each export gives the command line's reading and answer, or its refusal", async (t) => {
  const page = await open(t);
  for (const own of exportCases.filter(({ args }) => ["fit", "plan"].includes(args[0]))) {
    const { report, args } = reportFor(own);
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), pick(page, "File", "Open a file")]);
    await chooser.setFiles(pathOf(own));
    await follow(page, args);
    if (report.error) await reads(page.locator(".question"), /formula|mm:ss|no column is a sample/);
    else {
      const printed = plain(sojourn(args.map((arg) => arg.replace("{}", pathOf(own)))).stdout);
      await eventually(async () => {
        assert.deepEqual(
          await page.locator(".explained dd").allTextContents(),
          report.reading.explained.map((line) => line[1]),
          own.name,
        );
        const told = await page.locator(".findings :is(.sentence, dd)").allTextContents();
        assert.ok(told.length > 2 && told.every((text) => printed.includes(plain(text))), `${own.name}: ${told}`);
      });
    }
    await page.keyboard.press("Escape");
  }
});
