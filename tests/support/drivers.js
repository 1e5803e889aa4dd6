// One small way to drive each engine: open an address, and run a function there.

import { spawn } from "node:child_process";
import { createServer } from "node:net";
import puppeteer from "puppeteer-core";
import { eventually, launch } from "./browser.js";

async function withPage(browser, page) {
  return { open: (address) => page.goto(address), run: (work) => page.evaluate(work), close: () => browser.close() };
}

async function chromium() {
  const browser = await launch();
  return withPage(browser, await browser.newPage({ viewport: { width: 1400, height: 1000 } }));
}

async function firefox() {
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: process.env.FIREFOX,
    defaultViewport: { width: 1400, height: 1000 },
    timeout: 120_000,
  });
  return withPage(browser, await browser.newPage());
}

function freePort() {
  return new Promise((done) => {
    const probe = createServer().listen(0, "127.0.0.1", () => {
      const { port } = probe.address();
      probe.close(() => done(port));
    });
  });
}

/** Plain WebDriver, since no library drives Debian's WebKit. */
async function webkit() {
  const port = await freePort();
  const screen = ["-a", "-s", "-screen 0 1400x1100x24", process.env.WEBKIT_DRIVER, `--port=${port}`];
  const driver = spawn("xvfb-run", screen, { stdio: "ignore", detached: true });
  const call = async (path, body, method = "POST") => {
    const { value } = await (
      await fetch(`http://127.0.0.1:${port}${path}`, { method, body: body && JSON.stringify(body) })
    ).json();
    if (value?.error) throw new Error(`${value.error}: ${value.message}`);
    return value;
  };
  const stop = () => process.kill(-driver.pid);
  try {
    await eventually(() => call("/status", undefined, "GET"));
    const base = `/session/${(await call("/session", { capabilities: {} })).sessionId}`;
    await call(`${base}/timeouts`, { script: 240_000 });
    return {
      open: (url) => call(`${base}/url`, { url }),
      run: (work) => call(`${base}/execute/sync`, { script: `return (${work})()`, args: [] }),
      close: () => call(base, undefined, "DELETE").finally(stop),
    };
  } catch (fault) {
    stop();
    throw fault;
  }
}

export const ENGINES = [
  { name: "Chromium", start: chromium, isThere: true },
  { name: "Firefox", start: firefox, isThere: Boolean(process.env.FIREFOX) },
  { name: "WebKit", start: webkit, isThere: Boolean(process.env.WEBKIT_DRIVER) },
];
