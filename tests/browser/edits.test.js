// An edit on the page changes what was asked for, says what else must follow, and loses nothing.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  addMore,
  box,
  button,
  centreOf,
  eventually,
  figure,
  linkTo,
  panel,
  reads,
  scenarioOf,
  slider,
  type,
  useChromium,
  whole,
} from "../support/browser.js";
import { example, exampleIds, some } from "../support/paths.js";
import { pick } from "../support/site.js";

const open = useChromium();
const metric = (page, path) => page.locator(`[data-metric="${path}"]`);
const holds = (page, pick, expected) =>
  eventually(async () => assert.deepEqual(pick(await scenarioOf(page)), expected));
const chain = (states, arrows, more = {}) => ({
  model: { kind: "chain", states, transitions: arrows.map(([from, to, rate]) => ({ from, to, rate })) },
  ...more,
});
const machine = (failure, repair, more) =>
  chain(
    ["up", "down"],
    [
      ["up", "down", failure],
      ["down", "up", repair],
    ],
    more,
  );

test("New model keeps the typed numbers when what arrives changes, and after Esc", async (t) => {
  const page = await open(t);
  await pick(page, "File", "New model");
  const dialog = page.locator("dialog");
  await type(dialog, "model.arrivals.rate", "90/h");
  await type(dialog, "model.servers", "9");
  await dialog.getByLabel("What arrives").selectOption("patients");
  await page.keyboard.press("Escape");
  await pick(page, "File", "New model");
  await button(page, "Open this model").click();
  await holds(page, ({ title, model }) => [title, model.arrivals.rate, model.servers], ["My patients", "90/h", 9]);
});

test("Costs go as they came, and leave the goal and the focus", async (t) => {
  const page = await open(t);
  await type(page, "goal", "80");
  await reads(page.locator("[data-goal] strong"), "14 agents");
  const before = await scenarioOf(page);
  await addMore(page, "Costs");
  await button(page, "Remove: Costs").press("Enter");
  await holds(page, (all) => all, before);
  await reads(page.locator("[data-goal] strong"), "14 agents");
  await panel(page, "controls").locator(":focus").waitFor();
});

test("a chain takes rates as people write them, and keeps them through discrete time", async (t) => {
  const page = await open(t, linkTo(machine("=λ", 1, { parameters: { λ: 1 } })));
  await page.getByLabel("State to edit").selectOption("down");
  for (const [repair, up] of [
    ["1/30min", "66.7%"],
    ["1/(8 h)", "11.1%"],
    ["1/MTTR", "50.0%"],
  ]) {
    await type(page, "drawing-rate-1", repair);
    await reads(metric(page, "stationary.0"), up);
  }
  await type(page, "parameters.MTTR", "8 h");
  await type(page, "parameters.λ", "0.00004/h");
  await page.getByLabel("State to edit").selectOption("up");
  await page.locator(".inspector").getByRole("button", { name: /^up/ }).click();
  await reads(panel(page, "answer"), /Availability\s*99\.968%.*Nines\s*3\.49.*Mean time to failure\s*1042 d/);
  const before = await scenarioOf(page);
  await type(page, "notation", "DTMC");
  await holds(page, ({ model }) => model.time, "discrete");
  await type(page, "notation", "CTMC");
  const own = ({ model, parameters, ask }) => [model.transitions, parameters, ask];
  await holds(page, own, own(before));
});

test("a custom metric stays with its state, and its going is said", async (t) => {
  const arrows = [
    ["spare", "up", 1],
    ["up", "spare", 1],
    ["up", "down", 1],
    ["down", "up", 4],
  ];
  const page = await open(
    t,
    linkTo(chain(["spare", "up", "down"], arrows, { ask: { figures: { mine: "=stationary.1" } } })),
  );
  const remove = async (state) => {
    await page.getByLabel("State to edit").selectOption(state);
    await button(page, `Remove the state ${state}`).click();
  };
  await remove("spare");
  await reads(metric(page, "figures.mine"), "0.8");
  await remove("up");
  await reads(page.locator(".notes"), /custom metric.*mine/);
  await button(page, "Undo this change").click();
  await reads(metric(page, "figures.mine"), "0.8");
});

test("a pasted matrix that reads two ways is asked about", async (t) => {
  const page = await open(t, "#example=own-chain");
  await button(page, /^matrix/).click();
  await page.locator(".matrix-editor textarea").fill("\t[a]\t[b]\n[a]\t0\t1\n[b]\t1\t0");
  await page.locator(".matrix-editor > button, .matrix-editor :has(> textarea) > button").click();
  await button(page, "Probabilities").click();
  await holds(page, ({ model }) => [model.time, model.states], ["discrete", ["[a]", "[b]"]]);
});

test("a route that is drawn and removed leaves the other routes as they were", async (t) => {
  const stations = ["gate", "left", "right", "spare"].map((name) => ({
    name,
    service: { dist: "exponential", rate: 10 },
  }));
  const routing = [[0, 0.9, 0.1, 0], ...Array(3).fill([0, 0, 0, 0])];
  const model = { kind: "network", arrivals: { dist: "exponential", rate: 5 }, stations, routing };
  const [page, from, to] = [await open(t, linkTo({ model })), "gate", "spare"];
  await page.getByLabel("Station to edit").selectOption(from);
  await page.getByLabel("Add a route").selectOption(to);
  await page.locator(".inspector input:focus").waitFor();
  await holds(page, (all) => all.model.routing[0], [0, 0.9, 0.1, "0%"]);
  await page.keyboard.type("50%\n");
  await reads(page.locator(".notes"), /other routes/);
  await button(page, `Remove the route from ${from} to ${to}`).click();
  await holds(page, (all) => all.model, model);
});

test("a token bucket takes bits and bytes, and a renamed flow takes its sliders along", async (t) => {
  const page = await open(t, whole("diffserv"));
  await addMore(page, "Token bucket");
  await type(page, "parameters.token_rate", "6 Mbit/s");
  await type(page, "parameters.bucket_depth", "15 kB");
  await type(page, "parameters.link_speed", "100 Mbit/s");
  await holds(page, ({ parameters }) => [parameters.token_rate, parameters.bucket_depth], ["6 Mbit/s", "15 kB"]);
  const name = page.getByLabel("Name of flow 1");
  await name.fill("calls");
  await name.press("Enter");
  await slider(page, "parameters.calls_traffic").waitFor({ state: "attached" });
  assert.equal(await slider(page, "parameters.voice_traffic").count(), 0);
});

test("a refused minimum is taken once its maximum is raised", async (t) => {
  const page = await open(t, whole("red"));
  await type(page, "model.red.min", "40");
  await page.getByRole("alert").waitFor();
  await type(page, "model.red.max", "60");
  await holds(page, ({ model }) => [model.red.min, model.red.max], [40, 60]);
  assert.equal(await page.getByRole("alert").count(), 0);
});

test("pins are named by what differs, and can be compared and removed in any example", async (t) => {
  const page = await open(t, "#example=first-lecture");
  await button(page, "Pin to compare").click();
  await panel(page, "compare").waitFor();
  await button(page, /^Unpin/).click();
  await holds(page, ({ view }) => view.pins, undefined);

  await page.goto(page.url().replace(/#.*/, "#example=support-line"));
  await reads(figure(page, "service_level"), "88.8%");
  await button(page, "Pin to compare").click();
  await addMore(page, "Abandonment");
  await button(page, "Pin to compare").click();
  await type(page, "model.patience.mean", "30 s");
  await button(page, "Pin to compare").click();
  await eventually(async () => {
    const names = await panel(page, "compare")
      .locator("thead input")
      .evaluateAll((all) => all.map(({ value }) => value));
    assert.equal(new Set(names).size, 3, String(names));
  });
});

test("an example's description goes when its model is no longer the example's", async (t) => {
  const page = await open(t, "#example=trunk-group");
  await box(page, "notation").waitFor();
  await type(page, "notation", "M/D/2");
  await holds(page, ({ description }) => description, undefined);
});

/** In the page: makes seeded edits, undoes them one by one and redoes them, and gives what came back wrong. */
function editAtRandom(lab, { texts, seed }) {
  const choose = (all) => {
    seed = (seed * 48271) % 2147483647;
    return all[seed % all.length];
  };
  const { store } = lab.bench;
  const offered = () => {
    const { groups, additions, drawing, flows } = store.scenario.description;
    const sliders = groups.flatMap(({ controls }) => controls).filter(({ slider }) => slider);
    return [
      [...additions, ...groups.flatMap(({ more = [] }) => more)].map(({ edit }) => edit),
      groups.map(({ removal }) => removal).filter(Boolean),
      sliders.map(({ path, slider }) => ({ type: "slide", path, position: slider.position + 1 })),
      (drawing?.states ?? []).flatMap((state) =>
        ["rename", "remove", "target"].map((action) => ({ type: "chain", action, state, text: `${state}x` })),
      ),
      (flows?.rows ?? []).flatMap((_, index) =>
        ["rename", "remove", "raise"].map((action) => ({ type: "flow", action, index, text: `n${seed % 97}` })),
      ),
    ].filter((edits) => edits.length);
  };
  const [faults, counts] = [[], []];
  for (const text of texts) {
    store.begin(text);
    const steps = [store.scenario.text];
    for (let step = 0; step < 6 && offered().length; step++) {
      store.edit(choose(choose(offered())), { key: `step-${step}` });
      if (store.scenario.text !== steps.at(-1)) steps.push(store.scenario.text);
    }
    const travel = (move, expected) => {
      store[move]();
      if (store.scenario.text !== expected) faults.push(`${move}: ${store.scenario.text} for ${expected}`);
    };
    for (const expected of steps.toReversed().slice(1)) travel("undo", expected);
    for (const expected of steps.slice(1)) travel("redo", expected);
    counts.push(steps.length - 1);
  }
  return { faults, count: counts.reduce((sum, count) => sum + count) };
}

test("undo and redo restore every step of random edits, in every example", async (t) => {
  const page = await open(t, "#example=weather");
  await metric(page, "stationary.0").waitFor();
  const texts = exampleIds.map((id) => JSON.stringify(example(id)));
  for (const seed of some(1, [21, 22, 23, 24, 25])) {
    const { faults, count } = await page.locator("sojourn-lab").first().evaluate(editAtRandom, { texts, seed });
    assert.deepEqual(faults, []);
    assert.ok(count > 3 * texts.length, `${count} edits`);
  }
});

test("a new station stands before the way out, and a new state is in view on a phone", async (t) => {
  const network = await open(t, "#example=own-network");
  await button(network, "+ station").click();
  const across = async (name) => (await centreOf(network.locator(`.network [data-state${name}]`).first()))[0];
  await eventually(async () => assert.ok((await across('="B"')) < (await across('^=".out"'))));

  const page = await open(t, "#example=own-chain", { viewport: { width: 360, height: 800 } });
  for (const name of "BCDE") {
    await button(page, "+ state").click();
    await eventually(async () => {
      const [x] = await centreOf(page.locator(`[data-state="${name}"]`));
      assert.ok(x > 0 && x < 360, `${name} is at ${x}`);
    });
  }
});
