import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { strFromU8, unzipSync } from "fflate";
import {
  addMore,
  box,
  button,
  eventually,
  linkTo,
  reads,
  scenarioOf,
  slider,
  useChromium,
} from "../support/browser.js";
import { example, SLOW, some } from "../support/paths.js";
import { downloaded, pick, scratchFolder } from "../support/site.js";

const open = useChromium();
const exported = (page, card, form) => downloaded(page, () => pick(page.locator(`.card.${card}`), "export", form));

/** What a file holds once it is parsed as XML. */
const parsed = (page, text) =>
  page.evaluate((text) => {
    const file = new DOMParser().parseFromString(text, "application/xml");
    const tags = [...file.querySelectorAll("*")].map((part) => part.localName);
    return {
      tags: [...new Set(tags)],
      title: file.querySelector("title")?.textContent,
      stroke: file.querySelector("svg svg svg path[fill=none]")?.getAttribute("stroke"),
    };
  }, text);

test("every chart and the diagram export as SVG that stands alone, as PNG, and as CSV", async (t) => {
  const page = await open(t);
  await reads(page.locator(".check"), /agrees/);
  for (const card of ["diagram", "curve", "delay", "sensitivity", "number", "live"]) {
    await page.locator(`.card.${card} .content > * [role=img]`).waitFor();
    const { name, text } = await exported(page, card, "Picture as SVG");
    const { tags, title, stroke } = await parsed(page, text);
    assert.equal(name, `how-many-agents-does-a-support-line-need-${card}.svg`);
    assert.ok(
      tags.includes("path") && !tags.includes("parsererror") && title.startsWith(`${example("support-line").title} · `),
      card,
    );
    assert.doesNotMatch(text, /var\(|class=|color\(|currentcolor/i);
    if (card === "curve") assert.equal(stroke, "rgb(35, 96, 199)");
    const { bytes } = await exported(page, card, "Picture as PNG");
    assert.ok(bytes.toString("latin1", 1, 4) === "PNG" && bytes.readUInt32BE(16) > 1500 && bytes.length > 20_000, card);
    assert.ok((await exported(page, card, "Data as CSV")).text.split("\r\n").length > 4, card);
  }
  // P(W > t) = C·e^(−t/45 s).
  const row = (await exported(page, "delay", "Data as CSV")).text.split("\r\n").find((line) => line.startsWith("45,"));
  assert.ok(Math.abs(row.split(",")[1] - 17.4131933595 / Math.E) < 1e-8);
});

const TITLES = ["<img src=x onerror=alert(1)></script><!--<script>", "=SUM(A1)", '50% & $_{x} \\ "q" $& \u0007'];

for (const title of some(1, [`=${TITLES[0]} $& \\ "q" \u0007`, ...TITLES])) {
  test(`a title stays text everywhere: ${JSON.stringify(title)}`, async (t) => {
    const { model, ...rest } = example("support-line");
    const scenario = {
      ...rest,
      title,
      model,
      view: { ...rest.view, pins: [{ name: title, model: { ...model, servers: 13 } }] },
    };
    const page = await open(t, linkTo(scenario));
    await page.locator(".curve .pinned .line").waitFor();
    assert.deepEqual([await box(page, "title").inputValue(), await page.locator("img").count()], [title, 0]);
    const printable = title.replace("\u0007", " ");

    const picture = await parsed(page, (await exported(page, "curve", "Picture as SVG")).text);
    assert.ok(picture.title.startsWith(printable) && !picture.tags.some((tag) => /img|script|error/.test(tag)));
    for (const { text } of [
      await exported(page, "curve", "Data as CSV"),
      await downloaded(page, () => button(page, "save as CSV").click()),
    ]) {
      assert.ok(text.includes(title.trim().replaceAll('"', '""')));
      assert.doesNotMatch(text, /(^\uFEFF|,|\n)"?=/);
    }
    const { text: dot } = await exported(page, "diagram", "Source as DOT");
    assert.ok(
      JSON.parse(dot.match(/label=(".*")\];/)[1])
        .replaceAll("&amp;", "&")
        .startsWith(printable),
    );
    const [, comment, ...lines] = (await exported(page, "diagram", "Source as TikZ")).text.split("\n");
    assert.ok(/^ *% /.test(comment) && lines.slice(0, -1).every((line) => /^ *\\(fill|node|draw|end)/.test(line)));

    await button(page, "Embed").click();
    const files = unzipSync((await downloaded(page, () => button(page, "SCORM 1.2 zip").click())).bytes);
    assert.equal((await parsed(page, strFromU8(files["imsmanifest.xml"]))).title, printable);
    await page.keyboard.press("Escape");
    const file = join(scratchFolder(t), "saved.html");
    writeFileSync(file, (await downloaded(page, () => pick(page, "File", "Save as one file"))).bytes);
    await page.goto(pathToFileURL(file).href);
    await eventually(async () => assert.deepEqual(await scenarioOf(page), scenario));
    assert.equal(await page.locator("img").count(), 0);
  });
}

test("it prints on one page, with pins and costs too", SLOW, async (t) => {
  const page = await open(t);
  const pages = async (format) => (await page.pdf({ format })).toString("latin1").match(/\/Type \/Page\b/g).length;
  await page.locator(".number .bars").waitFor();
  assert.deepEqual([await pages("A4"), await pages("Letter")], [1, 1]);
  await addMore(page, "Costs");
  for (const agents of ["12", "13", "15", "16"]) {
    await button(page, "Pin to compare").click();
    await slider(page, "model.servers").fill(agents);
  }
  await reads(page.locator(".compare"), /Total cost/);
  assert.deepEqual([await pages("A4"), await pages("Letter")], [1, 1]);
});
