// The core's formulas as MathML. They come as trees, so no text is ever parsed as markup.

import type { MathTree, Prose } from "../protocol.js";

function element([tag, ...children]: MathTree): Element {
  const node = document.createElementNS("http://www.w3.org/1998/Math/MathML", tag === "flat" ? "mo" : tag);
  if (tag === "flat") node.setAttribute("stretchy", "false");
  node.append(...children.map((child) => (typeof child === "string" ? child : element(child))));
  return node;
}

export function math(tree: MathTree, isDisplayed = false): Element {
  const node = element(["math", tree]);
  if (isDisplayed) node.setAttribute("displaystyle", "true");
  return node;
}

export function prose(parts: Prose): unknown[] {
  return parts.map((part) => (typeof part === "string" ? part : math(part)));
}
