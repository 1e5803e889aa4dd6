// What makes one lab a whole page.

import "../embed.js";
import { loadCore } from "../compute/core.js";
import type { SojournLab } from "../lab.js";
import { bindAddress, flags, isHosted } from "./address.js";
import { talkToParent } from "./framed.js";
import { acceptDrops, acceptPastes } from "./keeping.js";
import { reportToPlatform } from "./scorm.js";
import { Site } from "./site.js";

const lab = document.querySelector("sojourn-lab") as SojournLab;
const site = new Site(lab);
const modes = document.body.dataset.mode?.split(" ") ?? [];
const isFramed = parent !== window;

function dress(): void {
  lab.surround = modes.includes("embed") || flags().includes("embed") ? undefined : site;
  // In a frame the page is as high as its content, which the frame is then told.
  lab.style.setProperty("--sojourn-min-height", isFramed ? "0" : "100vh");
  lab.requestUpdate();
}

dress();
addEventListener("hashchange", dress);
bindAddress(lab);
acceptDrops(site);
acceptPastes(site);
if (isFramed) talkToParent(lab);
if (modes.includes("scorm")) reportToPlatform(lab);
if (modes.includes("installable") && isHosted() && !isFramed) {
  // Where that is forbidden, the page only lacks its offline copy.
  loadCore()
    .then(() => navigator.serviceWorker?.register("offline.js"))
    .catch(() => {});
  document.head.append(Object.assign(document.createElement("link"), { rel: "manifest", href: "sojourn.webmanifest" }));
}

lab.addEventListener("scenario", () => {
  const title = [lab.bench?.description.title, "Sojourn"].filter(Boolean).join(" · ");
  if (document.title !== title) document.title = title;
});

addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || (key !== "z" && key !== "y")) return;
  // While text is being typed, undo belongs to the field.
  const [field] = event.composedPath();
  const isTyping =
    field instanceof HTMLInputElement &&
    field.type === "text" &&
    (!field.dataset.box || lab.bench?.store.drafts.has(field.dataset.box));
  if (isTyping || field instanceof HTMLTextAreaElement || lab.shadowRoot?.querySelector("dialog")) return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) lab.bench?.store.redo();
  else lab.bench?.store.undo();
});
