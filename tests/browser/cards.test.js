// A card's exports hold what the card shows.

import assert from "node:assert/strict";
import { test } from "node:test";
import { button, eventually, linkTo, useChromium, whole } from "../support/browser.js";
import { exampleIds, some } from "../support/paths.js";
import { downloaded, pick } from "../support/site.js";

const open = useChromium();
const exported = (page, card, form) => downloaded(page, () => pick(card, "export", form));

/** In the page: the labels and outlines of a card, or of a picture of it. */
function drawnIn(card, picture) {
  const frame = picture ? new DOMParser().parseFromString(picture, "image/svg+xml") : card;
  const parts = [...frame.querySelectorAll(`${picture ? "svg svg" : ".content svg"} :is(text, path, rect, circle)`)];
  const geometry = ["d", "x", "y", "width", "height", "cx", "cy"];
  return parts
    .filter((part) => !part.closest(picture ? "text[aria-hidden]" : ".hint"))
    .map((part) => [part.textContent.replace(/\s/g, ""), ...geometry.map((name) => part.getAttribute(name))].join());
}

const cellsOf = (csv) =>
  csv
    .replace(/^\uFEFF/, "")
    .trimEnd()
    .split("\r\n")
    .map((line) => [...line.matchAll(/(?:^|,)("(?:[^"]|"")*"|[^,]*)/g)].map(([, cell]) => cell.replace(/^"|"$/g, "")));

const FIRST = ["lunch-hour", "weather", "two-flows", "jackson", "csma", "multi-rate", "one-law", "byte-buffer"];

for (const id of some(FIRST.length, [...new Set([...FIRST, ...exampleIds])])) {
  test(`${id}: each card's picture has its every label and line, and its data every row`, async (t) => {
    const page = await open(t, whole(id));
    const cards = page.locator(".card:not(.live)").filter({ has: button(page, /^export/) });
    await cards.first().waitFor();
    await page.locator(".lab:not(:has(progress, .badge.provisional, [data-old]))").waitFor({ timeout: 120_000 });
    for (const card of await cards.all()) {
      await card.scrollIntoViewIfNeeded();
      await eventually(async () => {
        const { text } = await exported(page, card, "Picture as SVG");
        const shown = await card.evaluate(drawnIn);
        assert.ok(shown.length > 0);
        assert.deepEqual(await card.evaluate(drawnIn, text), shown);
      });
      if (!(await card.locator("svg.chart").count()) || (await card.locator(".heat").count())) continue;
      await button(card, /^table/).click();
      await eventually(async () => {
        const [, ...data] = cellsOf((await exported(page, card, "Data as CSV")).text);
        assert.equal(
          data.length,
          await card
            .locator(".table tbody tr")
            .last()
            .evaluate((row) => row.rowIndex),
        );
      });
    }
  });
}

test("the distribution after n steps has every state in its chart, table and data", async (t) => {
  const states = [..."abcdefghi"];
  const transitions = states.map((from, index) => ({ from, to: states[(index + 1) % 9], prob: 0.5 }));
  const model = { kind: "chain", time: "discrete", states, transitions };
  const page = await open(t, linkTo({ model, ask: { transient: { times: [12] } } }));
  const card = page.locator(".card.course");
  await eventually(async () => assert.equal(await card.locator("path.line").count(), 9));
  const [header, ...rows] = cellsOf((await exported(page, card, "Data as CSV")).text);
  const shares = rows.at(-1).filter((_, column) => /, [a-i]$/.test(header[column]));
  assert.ok(shares.length === 9 && Math.abs(shares.reduce((sum, share) => sum + Number(share), 0) - 100) < 1e-8);
});

test("in dark mode a picture can be had light, and its labels keep their halo", async (t) => {
  const page = await open(t, "", { colorScheme: "dark" });
  const card = page.locator(".card.delay");
  await card.locator(".mark text").first().waitFor();
  const ground = ({ text }) => Number(text.match(/<rect [^>]*fill="rgb\((\d+)/)[1]);
  const [dark, light] = [
    await exported(page, card, "Picture as SVG"),
    await exported(page, card, "Light picture as SVG"),
  ];
  assert.ok(ground(dark) < 60 && ground(light) === 255);
  assert.match(light.text, /<text [^>]*stroke="rgb\(255, 255, 255\)"[^>]*aria-hidden/);
});
