// Each guide's numbered steps, done as they are written. With UPDATE=1 its pictures are taken again.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { eventually, useChromium } from "../support/browser.js";
import { inProject } from "../support/paths.js";
import { downloaded } from "../support/site.js";

const open = useChromium();
const first = (page, roles, name) =>
  roles
    .map((role) => page.getByRole(role, { name }))
    .reduce((all, more) => all.or(more))
    .first();
const starting = (name) => new RegExp(`^${name.replace(/[+()*/]/g, "\\$&")}($|[ :])`, "i");

/** What a step can say, and how it is done. */
const ACTIONS = [
  [
    /`([^`]+)` into (?:its |the |the goal's )?\*\*(.+?)\*\*/g,
    async (page, text, name) => {
      const box = first(page, ["textbox", "searchbox"], name);
      await box.fill(text);
      await box.press("Enter");
    },
  ],
  [
    /[Cc]lick \*\*(.+?)\*\*/g,
    (page, name) => {
      const click = () => first(page, ["button"], starting(name)).click();
      return name.includes("file") ? downloaded(page, click) : click();
    },
  ],
  [
    /[Cc]hoose \*\*(.+?)\*\* under \*\*(.+?)\*\*/g,
    (page, label, name) => first(page, ["combobox"], name).selectOption({ label }),
  ],
  [/Untick \*\*(.+?)\*\*/g, (page, name) => first(page, ["checkbox"], name).uncheck()],
  [
    /Drop `(.+?)`/g,
    (page, name, _, guide) =>
      page.evaluate(
        ([name, text]) => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([text], name));
          document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        },
        [name, guide.match(/```csv\n(.*?)```/s)[1]],
      ),
  ],
];

/** In the page: its text and the values in its boxes, with those of a lab within it. */
function shown(lab) {
  const of = ({ shadowRoot }) => [
    ...[...shadowRoot.querySelectorAll("dialog, .body")].map(({ textContent }) => textContent),
    ...[...shadowRoot.querySelectorAll("input")].map(({ value }) => value),
    ...[...shadowRoot.querySelectorAll("sojourn-lab")].flatMap(of),
  ];
  return of(lab).join(" ").replace(/\s+/g, " ");
}

for (const file of readdirSync(inProject("docs/guides")).filter((name) => name.endsWith(".md"))) {
  test(`${file} can be followed`, async (t) => {
    const guide = readFileSync(inProject("docs/guides", file), "utf8");
    const page = await open(t, "", { viewport: { width: 1280, height: 800 } });
    const parts = [...guide.matchAll(/^\d+\. .*(?:\n {3}.*)*|^!\[.*\]\((.*)\)/gm)];
    assert.ok(parts.length > 4 && parts.some(([, picture]) => picture));
    for (const [written, picture] of parts) {
      if (picture) {
        if (!process.env.UPDATE) continue;
        await page.mouse.move(0, 0);
        await page.evaluate(() => scrollTo(0, 0));
        await page.waitForTimeout(4000);
        await page.screenshot({ path: inProject("docs/guides", picture) });
        continue;
      }
      const step = written.replace(/\s+/g, " ");
      const actions = ACTIONS.flatMap(([pattern, act]) => [...step.matchAll(pattern)].map((found) => ({ found, act })));
      assert.ok(actions.length > 0, step);
      for (const { found, act } of actions.toSorted((a, b) => a.found.index - b.found.index)) {
        await act(page, found[1], found[2], guide);
        await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
      }
      for (const [, said] of step.matchAll(/“(.+?)”/g))
        await eventually(async () => {
          const text = await page.locator("sojourn-lab").first().evaluate(shown);
          assert.ok(text.includes(said), `The page lacks “${said}”: ${text}`);
        });
    }
  });
}
