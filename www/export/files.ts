// Files for the user to keep.

import type { Data } from "../chart/rows.js";

export function fileName(title: string, part: string, extension: string): string {
  const words = `${title.slice(0, 60) || "sojourn"} ${part}`.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["sojourn"];
  return `${words.join("-")}.${extension}`;
}

export function download(name: string, content: BlobPart): void {
  const address = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 30_000);
}

/** A spreadsheet takes text that begins with one of these for a formula, unless an apostrophe goes first. */
export function inert(cell: string | number): string {
  return typeof cell === "string" && /^\s*[=+\-@]/.test(cell) ? `'${cell}` : String(cell);
}

export function csv(rows: Data): string {
  const quoted = (cell: string) => (/[",;\t\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  // Excel reads UTF-8 only after a byte-order mark.
  return `\uFEFF${rows.map((row) => row.map(inert).map(quoted).join(",")).join("\r\n")}\r\n`;
}

export function escapedHtml(text: string): string {
  return text.replace(/[&<>"]/g, (mark) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;" })[mark] ?? "&quot;");
}

/** Without the characters that no XML file may hold. */
export function fitForXml(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ");
}
