import type { Data } from "../chart/rows.js";
import { escapedHtml, inert } from "./files.js";

/** Gives whether it worked. A file or a frame often lacks the newer clipboard, so the older way is the second try. */
export async function copy(forms: Record<string, string>): Promise<boolean> {
  try {
    const blobs = Object.entries(forms).map(([type, text]) => [type, new Blob([text], { type })]);
    await navigator.clipboard.write([new ClipboardItem(Object.fromEntries(blobs))]);
    return true;
  } catch {
    const fill = (event: ClipboardEvent) => {
      for (const [type, text] of Object.entries(forms)) event.clipboardData?.setData(type, text);
      event.preventDefault();
    };
    document.addEventListener("copy", fill);
    const isCopied = document.execCommand("copy");
    document.removeEventListener("copy", fill);
    return isCopied;
  }
}

/** As cells for a spreadsheet, and as a table for a slide. */
export function copyTable(data: Data): Promise<boolean> {
  const rows = data.map((row) =>
    row.map((cell) => inert(typeof cell === "string" ? cell.replace(/\s+/g, " ").replace(/^ ?"/, "“") : cell)),
  );
  const line = (row: string[], tag: string) =>
    `<tr>${row.map((cell) => `<${tag}>${escapedHtml(cell)}</${tag}>`).join("")}</tr>`;
  return copy({
    "text/plain": rows.map((row) => row.join("\t")).join("\n"),
    "text/html": `<table>${rows.map((row, index) => line(row, index ? "td" : "th")).join("")}</table>`,
  });
}
