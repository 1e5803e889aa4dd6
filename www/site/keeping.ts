// Scenarios as files: opening them, and saving them as JSON or inside a copy of the product.

import { loadRest, packedRest } from "../compute/core.js";
import { download, fileName } from "../export/files.js";
import type { SojournLab } from "../lab.js";
import { fromBytes } from "../state/opening.js";
import { type Checked, readable } from "../state/scenario.js";
import type { Workbench } from "../state/workbench.js";
import template from "./index.html";
import { pageFile, restScript } from "./page-file.js";

/** With the rest of the core this script is the whole product, so a copy of it needs no network. */
const ownScript = document.currentScript?.textContent ?? "";
const holdsRest = packedRest() !== undefined;

/** Hands a copy of the product to `save`, or says why there is none. */
export function oneFile(
  bench: Workbench,
  { text, description }: Checked,
  mode: string,
  save: (page: string) => void,
): void {
  const write = () => {
    const script = (holdsRest ? "" : restScript(REST_FILE, packedRest() ?? "")) + ownScript;
    save(pageFile({ template, script, scenario: text, title: description.title, mode }));
  };
  void loadRest().then(write, ({ message }: Error) => bench.tell(message));
}

export function saveAsJson({ source, description }: Checked): void {
  download(fileName(description.title || "scenario", "", "json"), `${readable(source)}\n`);
}

/** A saved copy of the product opens too: its scenario is read out, and nothing in it is run. */
function openFile(lab: SojournLab, file: File | undefined): void {
  if (!file) return;
  void lab.open(async () => {
    const opening = await fromBytes(file);
    if (opening.text?.includes("\0"))
      return { notice: `${file.name} is not a scenario. Open a JSON file, or a page saved from Sojourn.` };
    if (!opening.text?.trimStart().startsWith("<")) return opening;
    const [, text] =
      opening.text.match(/<sojourn-lab[^>]{0,500}>\s*<script type="application\/json">([^<]*)<\/script>/) ?? [];
    return text ? { text } : { notice: `${file.name} holds no scenario.` };
  });
}

export function pickFile(lab: SojournLab): void {
  const picker = Object.assign(document.createElement("input"), {
    type: "file",
    accept: ".json,.html,application/json",
  });
  picker.addEventListener("change", () => openFile(lab, picker.files?.[0]));
  picker.click();
}

export function acceptDrops(lab: SojournLab): void {
  const onFiles = (type: string, act: (event: DragEvent) => void) =>
    addEventListener(type, (event) => {
      if (!(event as DragEvent).dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      act(event as DragEvent);
    });
  onFiles("dragover", () => lab.bench?.toggle("dropping", true));
  onFiles("dragleave", () => lab.bench?.toggle("dropping", false));
  onFiles("drop", ({ dataTransfer }) => {
    lab.bench?.toggle("dropping", false);
    openFile(lab, dataTransfer?.files[0]);
  });
}
