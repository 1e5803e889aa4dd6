// What makes one lab a whole page: the address, the title and the keys.

import type { SojournLab } from "../lab.js";
import { bindAddress } from "./address.js";

const lab = document.querySelector("sojourn-lab") as SojournLab;
bindAddress(lab);

lab.addEventListener("scenario", () => {
  const title = [lab.bench?.description.title, "Sojourn"].filter(Boolean).join(" · ");
  if (document.title !== title) document.title = title;
});

addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || (key !== "z" && key !== "y")) return;
  // While text is being typed, undo belongs to the field.
  const [field] = event.composedPath();
  const isTyping = field instanceof HTMLInputElement && lab.bench?.store.drafts.has(field.dataset.box ?? "");
  if (isTyping || field instanceof HTMLTextAreaElement) return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) lab.bench?.store.redo();
  else lab.bench?.store.undo();
});
