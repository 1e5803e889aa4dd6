// Files: opening a scenario or data, and saving a scenario as JSON or inside a copy of the product.

import { carryingScript, isSelfContained } from "../compute/assets.js";
import { download, fileName } from "../export/files.js";
import { fromBytes, textOf } from "../state/opening.js";
import { type Checked, readable } from "../state/scenario.js";
import type { Workbench } from "../state/workbench.js";
import { PASTED } from "./dialogs/data.js";
import { SavedDialog } from "./dialogs/saved.js";
import template from "./index.html";
import { listIn } from "./library.js";
import { pageFile } from "./page-file.js";
import type { Site } from "./site.js";

/** With the assets this script is the whole product, so a copy of it needs no network. */
const ownScript = document.currentScript?.textContent ?? "";

/** Hands a copy of the product to `save`, or says why there is none. */
export function oneFile(
  bench: Workbench,
  { text, description }: Checked,
  mode: string,
  save: (page: string) => void,
): void {
  const write = (assets: string) =>
    save(pageFile({ template, script: assets + ownScript, scenario: text, title: description.title, mode }));
  if (isSelfContained) write("");
  else void carryingScript().then(write, ({ message }: Error) => bench.tell(message));
}

export function saveAsJson({ source, description }: Checked): void {
  download(fileName(description.title || "scenario", "", "json"), `${readable(source)}\n`);
}

async function isScenario(file: File): Promise<boolean> {
  const text = await textOf(file.slice(0, 400)).catch(() => "{");
  return /\.(json|html?)$/i.test(file.name) || /^\s*[{<]/.test(text);
}

/** A saved copy of the product opens too: its scenario is read out, and nothing in it is run. */
async function openFile(site: Site, file: File | undefined): Promise<void> {
  if (!file) return;
  // An embed has no dialogs.
  if (site.lab.surround && !(await isScenario(file))) return site.showData(file);
  const { bench, surround } = site.lab;
  const list =
    surround &&
    /^\s*\{\s*"sojourn"/.test(await textOf(file.slice(0, 400)).catch(() => "")) &&
    listIn(await textOf(file));
  if (bench && list) return site.show(new SavedDialog(site, bench)).import(list);
  site.closeDialog();
  void site.lab.open(async () => {
    const opening = await fromBytes(file);
    if (opening.text?.includes("\0"))
      return { notice: `${file.name} is not a scenario. Open a JSON file, or a page saved from Sojourn.` };
    if (!opening.text?.trimStart().startsWith("<")) return opening;
    const [, text] =
      opening.text.match(/<sojourn-lab[^>]{0,500}>\s*<script type="application\/json">([^<]*)<\/script>/) ?? [];
    return text ? { text } : { notice: `${file.name} holds no scenario.` };
  });
}

export function pickFile(site: Site): void {
  const picker = Object.assign(document.createElement("input"), {
    type: "file",
    accept: ".json,.html,.csv,.tsv,.txt,.dat,.log,.xlsx,.xlsm",
  });
  picker.addEventListener("change", () => openFile(site, picker.files?.[0]));
  picker.click();
}

export function acceptDrops(site: Site): void {
  const { lab } = site;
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
    void openFile(site, dataTransfer?.files[0]);
  });
}

/** Several lines that are pasted outside any field are cells of a spreadsheet. */
export function acceptPastes(site: Site): void {
  addEventListener("paste", (event) => {
    const [[field], text] = [event.composedPath(), event.clipboardData?.getData("text/plain") ?? ""];
    const isTyping =
      field instanceof HTMLTextAreaElement || (field instanceof HTMLInputElement && field.type === "text");
    if (isTyping || event.defaultPrevented || !site.lab.surround || !/\S\s*[\r\n]\s*\S/.test(text.slice(0, 100_000)))
      return;
    event.preventDefault();
    void openFile(site, new File([text], PASTED));
  });
}
