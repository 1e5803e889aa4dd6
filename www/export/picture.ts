// A drawing on the page as a picture that stands alone.

import { fitForXml } from "./files.js";

const SVG = "http://www.w3.org/2000/svg";
const MARGIN = 16;
const LINE = 26;
const INHERITED = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-opacity",
  "stroke-width",
  "stroke-dasharray",
  "stroke-linecap",
  "stroke-linejoin",
  "font-family",
  "font-size",
  "font-style",
  "font-weight",
];

function element(name: string, attributes: Record<string, string | number>): SVGElement {
  const made = document.createElementNS(SVG, name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  return made;
}

/** Drawing programs know few of CSS's ways to write a colour. */
function plain(value: string): string {
  const channels = value.match(/^color\(srgb ([\d.]+) ([\d.]+) ([\d.]+)/)?.slice(1);
  return channels ? `rgb(${channels.map((channel) => Math.round(255 * Number(channel))).join(", ")})` : value;
}

/** A copy whose looks are attributes, and so need no style sheet. */
function styledCopy(original: Element, above?: CSSStyleDeclaration): Element {
  const [copy, style] = [original.cloneNode() as Element, getComputedStyle(original)];
  for (const name of copy.getAttributeNames().filter((name) => /^(class|data-.*|aria-.*|role)$/.test(name)))
    copy.removeAttribute(name);
  for (const name of INHERITED) {
    const value = style.getPropertyValue(name).replace(/^currentcolor$/i, style.color);
    if (value !== above?.getPropertyValue(name) || name === "fill" || name === "stroke")
      copy.setAttribute(name, plain(value));
  }
  if (style.opacity !== "1") copy.setAttribute("opacity", style.opacity);
  // The halo behind a label needs paint-order, without which it would cover the letters.
  if (original.localName === "text") copy.setAttribute("stroke", "none");
  for (const child of original.childNodes) {
    if (child instanceof Element) copy.append(styledCopy(child, style));
    else if (child instanceof Text && child.data.trim()) copy.append(fitForXml(child.data));
  }
  return copy;
}

export interface Picture {
  svg: string;
  width: number;
  height: number;
}

/** `footnote` may be empty. */
export function pictureOf(drawing: SVGSVGElement, heading: string, footnote: string): Picture {
  const card = getComputedStyle(drawing.closest(".card") ?? drawing);
  const width = drawing.width.baseVal.value + 2 * MARGIN;
  const height = drawing.height.baseVal.value + 2 * MARGIN + LINE * (footnote ? 2 : 1);
  const line = (text: string, y: number, size: number, weight: number) => {
    const fitting = Math.max(7, Math.min(size, (width - 2 * MARGIN) / (0.58 * text.length))).toFixed(1);
    const looks = {
      fill: plain(card.color),
      "font-family": card.fontFamily,
      "font-size": fitting,
      "font-weight": weight,
    };
    return Object.assign(element("text", { x: MARGIN, y, ...looks }), { textContent: fitForXml(text) });
  };
  const picture = element("svg", { width, height, viewBox: `0 0 ${width} ${height}`, role: "img" });
  const body = element("g", { transform: `translate(${MARGIN},${MARGIN + LINE})` });
  body.append(styledCopy(drawing));
  picture.append(
    Object.assign(element("title", {}), { textContent: fitForXml(heading) }),
    element("rect", { width, height, fill: plain(card.backgroundColor) }),
    line(heading, MARGIN + 12, 14, 600),
    body,
    footnote && line(footnote, height - MARGIN - 4, 11, 400),
  );
  return { svg: new XMLSerializer().serializeToString(picture), width, height };
}

export async function pngOf({ svg, width, height }: Picture): Promise<Blob> {
  const SHARPNESS = 3;
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), {
    width: SHARPNESS * width,
    height: SHARPNESS * height,
  });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((done, fail) =>
    canvas.toBlob((blob) => (blob ? done(blob) : fail(new Error("No picture was made.")))),
  );
}
