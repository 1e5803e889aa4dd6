// The export menu of a card.

import type { TemplateResult } from "lit";
import type { Data } from "../chart/rows.js";
import type { Workbench } from "../state/workbench.js";
import { type Action, dropdown } from "../widgets/dropdown.js";
import { csv, download, fileName } from "./files.js";
import { pictureOf, pngOf } from "./picture.js";

const DARK = matchMedia("(prefers-color-scheme: dark)");

/** A chart or a diagram that can be exported. */
export interface Exportable {
  name: string;
  title: string;
  data(): Data;
  /** A label, a file's extension and its text. */
  sources?: [string, string, string][];
}

export function exportMenu(bench: Workbench, { name, title, data, sources = [] }: Exportable): TemplateResult {
  const save = (extension: string, content: BlobPart) =>
    download(fileName(bench.description.title, name, extension), content);
  const picture = (from: Element, isLight: boolean) => {
    const [card, lab] = [from.closest(".card") ?? from, from.closest(".lab")];
    const key = card.querySelector("svg .pinned") ? bench.pins.map((pin) => `${pin.letter}: ${pin.name}`) : [];
    // The live simulation's state is no part of a picture. The next frame lights it again.
    for (const lit of card.querySelectorAll(".lit")) lit.classList.remove("lit");
    lab?.toggleAttribute("data-light", isLight);
    try {
      return pictureOf(
        card,
        [bench.description.title.slice(0, 80), title].filter(Boolean).join(" · "),
        key.join(" · "),
      );
    } finally {
      lab?.removeAttribute("data-light");
    }
  };
  const guarded = (make: (from: Element) => unknown) => async (from: Element) => {
    try {
      await make(from);
    } catch {
      bench.tell("This browser would not make the picture. Try SVG, or save the data as CSV.");
    }
  };
  const inColours = (label: string, isLight: boolean): Action[] => [
    { label: `${label} as SVG`, act: guarded((from) => save("svg", picture(from, isLight).svg)) },
    { label: `${label} as PNG`, act: guarded(async (from) => save("png", await pngOf(picture(from, isLight)))) },
  ];
  const pictures = [...inColours("Picture", false), ...(DARK.matches ? inColours("Light picture", true) : [])];
  const actions = [
    ...(bench.opened.has(`table-${name}`) ? [] : pictures),
    { label: "Data as CSV", act: () => save("csv", csv(data())) },
    ...sources.map(([label, extension, text]) => ({ label, act: () => save(extension, text) })),
  ];
  return dropdown(bench, "export", actions, "toggle", title);
}
