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
  if (original.localName === "text") copy.setAttribute("stroke", "none");
  for (const child of original.childNodes) {
    if (child instanceof Element) copy.append(...(child.matches(".hint") ? [] : withHalo(child, style)));
    else if (child instanceof Text && child.data.trim()) copy.append(fitForXml(child.data));
  }
  return copy;
}

/** Many programs lack paint-order, so a label's halo is a second copy beneath it. */
function withHalo(original: Element, above: CSSStyleDeclaration): Element[] {
  const [copy, { stroke }] = [styledCopy(original, above), getComputedStyle(original)];
  if (original.localName !== "text" || stroke === "none") return [copy];
  const halo = copy.cloneNode(true) as Element;
  for (const part of [halo, ...halo.children]) {
    part.setAttribute("stroke", plain(stroke));
    part.setAttribute("fill", plain(stroke));
  }
  halo.setAttribute("aria-hidden", "true");
  for (const part of copy.children) part.setAttribute("stroke", "none");
  return [halo, copy];
}

/** A standalone SVG and its size. */
export interface Picture {
  svg: string;
  width: number;
  height: number;
}

/** The drawings of a card, one above the other. `footnote` may be empty. */
export function pictureOf(frame: Element, heading: string, footnote: string): Picture {
  const card = getComputedStyle(frame);
  const drawings = [...frame.querySelectorAll<SVGSVGElement>(".content svg:not(svg svg)")];
  if (drawings.length === 0) throw new Error("Nothing is drawn.");
  const width = Math.max(...drawings.map((drawing) => drawing.width.baseVal.value)) + 2 * MARGIN;
  let bottom = MARGIN + LINE;
  const bodies = drawings.map((drawing) => {
    const body = element("g", { transform: `translate(${MARGIN},${bottom})` });
    body.append(styledCopy(drawing));
    bottom += drawing.height.baseVal.value;
    return body;
  });
  const height = bottom + MARGIN + (footnote ? LINE : 0);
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
  picture.append(
    Object.assign(element("title", {}), { textContent: fitForXml(heading) }),
    element("rect", { width, height, fill: plain(card.backgroundColor) }),
    line(heading, MARGIN + 12, 14, 600),
    ...bodies,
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
