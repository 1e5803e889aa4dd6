// What the page says to the page that frames it, and hears from it. docs/reference/embedding.md has the protocol.

import type { SojournLab } from "../lab.js";

export function talkToParent(lab: SojournLab): void {
  /** Where reports go, once the parent has asked for them. */
  let listener: string | undefined;
  const tell = (message: object) => listener && parent.postMessage(message, listener);
  const tellReport = () => lab.report && tell({ type: "sojourn:report", report: lab.report, scenario: lab.scenario });
  lab.addEventListener("report", tellReport);
  lab.addEventListener("refusal", (event) => tell({ type: "sojourn:refusal", error: (event as CustomEvent).detail }));

  addEventListener("message", ({ source, origin, data }) => {
    if (source !== parent) return;
    if (data === "slide:stop" || data === "slide:start") lab.pause(data === "slide:stop");
    if (data?.type !== "sojourn:set-scenario" && data?.type !== "sojourn:subscribe") return;
    // A file or a sandbox has no origin to address.
    listener = /^https?:/.test(origin) ? origin : "*";
    if (data.type === "sojourn:subscribe") tellReport();
    else lab.scenario = data.scenario ?? "";
  });
  // A deck that shows a slide without saying so must not leave it dead.
  for (const type of ["pointerdown", "keydown"]) addEventListener(type, () => lab.pause(false), true);

  new ResizeObserver(() => {
    if (lab.bench)
      parent.postMessage({ subject: "lti.frameResize", height: Math.ceil(lab.getBoundingClientRect().height) }, "*");
  }).observe(lab);
  lab.addEventListener("scenario", () => parent.postMessage({ type: "sojourn:ready" }, "*"), { once: true });
}
