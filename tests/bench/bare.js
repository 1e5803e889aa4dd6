// The seconds that so many bare loops take side by side.

import { inProject } from "../support/paths.js";
import { timed } from "./native.js";

export const BARE_CUSTOMERS = 2e7;

export async function bareNatively(count) {
  const run = () => timed(inProject("target/release/bare"), [String(BARE_CUSTOMERS)]);
  return Math.max(...(await Promise.all(Array.from({ length: count }, run))).map(({ seconds }) => seconds));
}

export function bareInWorkers(page, count) {
  return page.evaluate(
    async ([count, customers]) => {
      const source = `import init, { run } from "${location.origin}/build/wasm/bare.js";
        const ready = init({ module_or_path: "${location.origin}/build/wasm/bare.wasm" });
        onmessage = ({ data }) => ready.then(() => postMessage(run(data)));`;
      const address = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
      const workers = Array.from({ length: count }, () => new Worker(address, { type: "module" }));
      const run = (customers) => (worker) =>
        new Promise((onmessage, onerror) => Object.assign(worker, { onmessage, onerror }).postMessage(customers));
      // The first runs let the optimising compiler finish.
      for (let turn = 0; turn < 2; turn++) await Promise.all(workers.map(run(customers / 10)));
      const began = performance.now();
      await Promise.all(workers.map(run(customers)));
      for (const worker of workers) worker.terminate();
      return (performance.now() - began) / 1000;
    },
    [count, BARE_CUSTOMERS],
  );
}
