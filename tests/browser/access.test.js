import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import { button, eventually, figure, linkTo, reads, slider, type, useChromium, whole } from "../support/browser.js";
import { example, SLOW, some } from "../support/paths.js";
import { pick } from "../support/site.js";

const open = useChromium();

async function assertAccessible(page, state) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  assert.deepEqual(
    violations.flatMap(({ id, nodes }) =>
      nodes.map((node) => `${state}: ${id}: ${node.target} ${node.failureSummary}`),
    ),
    [],
  );
}

for (const [colorScheme, width] of some(1, [
  ["light", 1440],
  ["dark", 360],
  ["light", 360],
  ["dark", 1440],
])) {
  test(`axe finds nothing: ${colorScheme}, ${width} px`, async (t) => {
    const page = await open(t, "", { colorScheme, viewport: { width, height: 900 } });
    const action = (name) => (width < 1000 ? pick(page, "More", name) : button(page, name).click());
    await reads(page.locator(".check"), /agrees/);
    await assertAccessible(page, "first view");

    for (const name of [
      "Pin to compare",
      "+ More…",
      "+ Costs",
      "+ Custom metric",
      "Edit as JSON",
      "show the steps",
      /^table: States|^table: states/,
      "File",
    ])
      await button(page, name).click();
    await reads(page.locator(".compare"), /Total cost/);
    await assertAccessible(page, "all open");
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
    await page.keyboard.press("Escape");

    for (const [state, act] of [
      ["examples", () => button(page, "Examples").click()],
      ["questions", () => pick(page, "File", "New model")],
      ["share", () => button(page, "Share").click()],
      ["saved", () => pick(page, "File", "Save in this browser")],
      ["embed", () => action("Embed")],
      ["present", () => action("Present")],
    ]) {
      await act();
      await page.waitForTimeout(500);
      await assertAccessible(page, state);
      await page.keyboard.press("Escape");
    }
    await type(page, "model.servers", "-1");
    await page.getByRole("alert").waitFor();
    await assertAccessible(page, "bad entry");
  });
}

test("the support-line job is done by keyboard alone", SLOW, async (t) => {
  const page = await open(t, whole("first-lecture"));
  const focused = () =>
    page.evaluate(() => {
      const part = document.activeElement.shadowRoot?.activeElement;
      return part?.getAttribute("aria-label") ?? part?.textContent.trim() ?? "";
    });
  const tabTo = async (name, key = "Tab") => {
    for (let presses = 0; !name.test(await focused()); presses++) {
      assert.ok(presses < 90, `The keyboard never reaches ${name}`);
      await page.keyboard.press(key);
    }
  };
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await page.locator(".tile").first().waitFor();
  await tabTo(/^Examples$/);
  await press("Enter");
  await page.locator("dialog .entries a").first().waitFor();
  await page.keyboard.type("support-line\n");
  await reads(figure(page, "service_level"), "88.8%");
  await tabTo(/^Pin to compare$/);
  await press("Space");
  await tabTo(/^agents$/);
  await press("ArrowLeft");
  await reads(figure(page, "service_level"), "79.6%");
  await tabTo(/arrival rate$/, "Shift+Tab");
  await press("Shift+Tab");
  await page.keyboard.type("240/h\n");
  await tabTo(/^The bound$/);
  await page.keyboard.type("80\n");
  await reads(page.locator("[data-goal] strong"), "16 agents");
  await tabTo(/^Use it$/);
  await press("Enter");
  await reads(figure(page, "utilization"), "75.0%");
  await tabTo(/^The diagram/);
  await press("ArrowRight", "ArrowRight");
  await reads(page.locator(".reading"), /^State 1:/);
  await tabTo(/^table: What if/);
  await press("Enter");
  await reads(page.locator(".curve table"), /Mean wait, calculated/);
  await tabTo(/^Share$/, "Shift+Tab");
  await press("Enter");
  await reads(page.locator("dialog"), /link/);
  await press("Escape");
  await eventually(async () => assert.equal(await focused(), "Share"));
});

test("a finger moves a slider", async (t) => {
  const page = await open(t, "", { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true });
  await slider(page, "model.servers").tap({ position: { x: 147, y: 15 } });
  await reads(page.locator(".sentence"), /^79\.6%/);
  assert.ok((await page.locator(".sentence").boundingBox()).y >= 0);
});

test("with reduced motion nothing moves until it is asked to", async (t) => {
  const page = await open(t, linkTo(example("support-line")), { reducedMotion: "reduce" });
  const path = () => page.locator(".live .line").getAttribute("d");
  const still = await path();
  await page.waitForTimeout(600);
  assert.deepEqual(
    [await path(), await page.evaluate(() => document.querySelector("sojourn-lab").shadowRoot.getAnimations().length)],
    [still, 0],
  );
  await button(page, "play").click();
  await eventually(async () => assert.notEqual(await path(), still));
});

test("axe finds nothing in the editor of a chain", SLOW, async (t) => {
  const page = await open(t, whole("redundant-pair"), {
    viewport: { width: 360, height: 900 },
  });
  await button(page, "matrix").click();
  await page.locator('[data-state="one down"]').click();
  await page.getByLabel("Name of the state").waitFor();
  await assertAccessible(page, "editing");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
});

test("axe finds nothing among several flows", SLOW, async (t) => {
  const viewport = { width: 360, height: 900 };
  const page = await open(t, whole("diffserv"), { viewport, colorScheme: "dark" });
  await page.locator(".flows tbody th").first().waitFor();
  await assertAccessible(page, "flows");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
});

test("axe finds nothing in the editor of a network", SLOW, async (t) => {
  const page = await open(t, whole("capacity-assignment"));
  await page.locator('[data-state="B–C"]').click();
  await page.locator(".card.station dl b").first().waitFor();
  await assertAccessible(page, "network");
});
