import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { eventually, figure, reads, scenarioIn, scenarioOf, slider, useChromium } from "../support/browser.js";
import { example, inProject, SLOW } from "../support/paths.js";
import { downloaded, hostSite, pick, scratchFolder } from "../support/site.js";

const open = useChromium();
const controlled = (page) => page.waitForFunction(() => navigator.serviceWorker.controller);

test("after one visit the site opens with its server gone, and has what an install needs", async (t) => {
  const site = await hostSite(t);
  const page = await open(t, `${site.address}lab/`);
  await controlled(page);
  const { errors, data } = await (await page.context().newCDPSession(page)).send("Page.getAppManifest");
  const { display, icons, start_url: start } = JSON.parse(data);
  assert.deepEqual([errors, display, start], [[], "standalone", "./"]);
  for (const { src, sizes } of icons)
    assert.equal(readFileSync(inProject("dist", src)).readUInt32BE(16), Number.parseInt(sizes, 10));
  site.stop();
  for (const path of ["lab/", "lab/index.html?from=home#example=support-line"]) {
    const again = await page.context().newPage();
    await again.goto(site.address + path);
    await reads(again.locator(".check"), "the simulation agrees");
  }
});

test("an update arrives whole or not at all, and the open scenario stays", SLOW, async (t) => {
  const site = await hostSite(t);
  const page = await open(t, `${site.address}lab/`);
  await controlled(page);
  await slider(page, "model.servers").fill("13");
  await eventually(() => assert.equal(scenarioIn(page.url()).model.servers, 13));
  const next = readFileSync(inProject("dist/index.html"), "utf8").replace("<main>", '<main id="next">');
  for (const [served, isNext] of [
    [next.slice(0, 200_000), false],
    ["<h1>Log in to use this network</h1>", false],
    [next, true],
    [undefined, true],
  ]) {
    if (served) site.write("lab/index.html", served);
    else site.stop();
    await page.reload();
    await reads(figure(page, "service_level"), "79.6%");
    assert.equal(await page.locator("#next").count(), Number(isNext));
  }
});

test("Save as one file writes a copy that opens on the scenario, and can write another", SLOW, async (t) => {
  let page = await open(t, pathToFileURL(inProject("dist/index.html")).href);
  for (const [agents, level] of [
    ["13", "79.6%"],
    ["15", "94.1%"],
  ]) {
    await slider(page, "model.servers").fill(agents);
    const { name, bytes } = await downloaded(page, () => pick(page, "File", "Save as one file"));
    assert.ok(name === "sojourn.html" && bytes.length < 5e6);
    const file = join(scratchFolder(t), name);
    writeFileSync(file, bytes);
    page = await open(t, pathToFileURL(file).href);
    await reads(figure(page, "service_level"), level);
  }
});

test(
  "a scenario saves as readable JSON, and opens by picker and by drop, however an editor saved it",
  SLOW,
  async (t) => {
    const page = await open(t, "#example=trunk-group");
    await reads(figure(page, "p_loss"), "4.0%");
    const saved = await downloaded(page, () => pick(page, "File", "Save as JSON"));
    assert.deepEqual(
      [saved.name, JSON.parse(saved.text)],
      ["how-many-trunks-lose-under-1-of-calls.json", example("trunk-group")],
    );
    assert.match(saved.text, /^ {4}"servers": 30,$/m);
    const copy = await downloaded(page, () => pick(page, "File", "Save as one file"));

    const text = JSON.stringify({ ...example("repair-shop"), title: "Café" });
    const drop = (bytes) =>
      page.evaluate(
        (numbers) => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([new Uint8Array(numbers)], "dropped"));
          document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        },
        [...bytes],
      );
    for (const [bytes, other] of [
      [Buffer.from(`\ufeff${text}`), saved],
      [Buffer.from(`\ufeff${text}`, "utf16le"), copy],
    ]) {
      await drop(bytes);
      await eventually(async () => assert.deepEqual(await scenarioOf(page), JSON.parse(text)));
      const [chooser] = await Promise.all([page.waitForEvent("filechooser"), pick(page, "File", "Open a file")]);
      await chooser.setFiles({ name: other.name, mimeType: "text/plain", buffer: other.bytes });
      await eventually(async () => assert.deepEqual(await scenarioOf(page), example("trunk-group")));
    }
    await drop(Buffer.from(text, "latin1"));
    await reads(page.locator(".notice"), /not in UTF-8/);
    await drop(readFileSync(inProject("dist/icon-192.png")));
    await reads(page.locator("dialog [role=alert]"), /This is no table/);
  },
);

test("a host that adds to the page, sets policies and serves no folders gives updates, and its policies hold", async (t) => {
  let edition = "first";
  const server = createServer((request, response) => {
    const file = inProject("dist", request.url.slice(1));
    if (request.url.endsWith("/") || !existsSync(file)) return response.writeHead(403).end();
    const isPage = file.endsWith(".html");
    const body = readFileSync(file);
    response.writeHead(200, { "content-type": isPage ? "text/html" : "text/javascript", "x-frame-options": "DENY" });
    response.end(
      isPage ? `${body}`.replace(/<\/body>(?!.*<\/body>)/s, `<!-- host --><i id="${edition}"></i></body>`) : body,
    );
  });
  await new Promise((done) => server.listen(0, "127.0.0.1", done));
  const page = await open(t, `http://127.0.0.1:${server.address().port}/index.html`, { tolerated: /403/ });
  t.after(() => server.close().closeAllConnections());
  await controlled(page);
  edition = "second";
  for (const step of ["updated", "gone"]) {
    if (step === "gone") server.close().closeAllConnections();
    const response = await page.reload();
    await reads(figure(page, "service_level"), "88.8%");
    assert.ok(response.fromServiceWorker());
    assert.deepEqual([await page.locator("#second").count(), response.headers()["x-frame-options"]], [1, "DENY"], step);
  }
});

test("the site shows its frame before its wasm has come, and names a file that is missing", async (t) => {
  const site = await hostSite(t);
  let letThrough;
  const isLetThrough = new Promise((done) => {
    letThrough = done;
  });
  const prepare = (context) => context.route("**/*.wasm", (route) => isLetThrough.then(() => route.continue()));
  const page = await open(t, `${site.address}lab/`, { serviceWorkers: "block", prepare, tolerated: /404/ });
  await reads(page.locator(".masthead h1"), "Sojourn");
  await reads(page.getByRole("status"), "Loading Sojourn…");
  letThrough();
  await reads(figure(page, "service_level"), "88.8%");
  for (const file of readdirSync(join(site.folder, "lab")))
    if (file.endsWith(".wasm")) rmSync(join(site.folder, "lab", file));
  await page.reload();
  await reads(page.getByRole("alert"), /did not load \(sojourn-core-/);
});

test("with its server gone, the site still writes a copy in one file that reads data files", async (t) => {
  const site = await hostSite(t);
  const page = await open(t, `${site.address}lab/#example=trunk-group`);
  await controlled(page);
  site.stop();
  const file = join(scratchFolder(t), "copy.html");
  writeFileSync(file, (await downloaded(page, () => pick(page, "File", "Save as one file"))).bytes);
  const copy = await open(t, pathToFileURL(file).href);
  await reads(figure(copy, "p_loss"), "4.0%");
  const [chooser] = await Promise.all([copy.waitForEvent("filechooser"), pick(copy, "File", "Open a file")]);
  await chooser.setFiles({
    name: "day.csv",
    mimeType: "text/csv",
    buffer: Buffer.from("Time,Calls,AHT (s)\n9:00,100,180\n9:30,100,180"),
  });
  await reads(copy.locator(".findings .sentence"), /14 agents at the peak/);
});
