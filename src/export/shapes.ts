import { FONT_SIZE, textWidth } from "./layout.js";

export interface Point {
  readonly x: number;
  readonly y: number;
}

type Attributes = Readonly<Record<string, string | number>>;

export function xml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function element(name: string, attributes: Attributes, markup = ""): string {
  const list = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === "number" ? Math.round(value * 10) / 10 : xml(value)}"`,
  );
  return `<${name}${list.join("")}${markup ? `>${markup}</${name}>` : "/>"}`;
}

export function text(content: string, at: Point, fill: string, attributes: Attributes = {}): string {
  return element("text", { ...at, fill, ...attributes }, xml(content));
}

export function withTooltip(tooltip: string, markup: string): string {
  return `<g><title>${xml(tooltip)}</title>${markup}</g>`;
}

/** Text on a white ground, which fades the lines behind it. It extends from `at` to the right (1) or left (-1). */
export function caption(content: string, at: Point, side: number, fill: string, size = FONT_SIZE): string {
  if (!content) return "";
  const width = textWidth(content, size);
  const x = side > 0 ? at.x : at.x - width;
  const ground = {
    x: x - 2,
    y: at.y - size + 1,
    width: width + 4,
    height: size + 2,
    fill: "#fff",
    opacity: 0.8,
  };
  return (
    element("rect", ground) +
    text(content, at, fill, { "font-size": size, "text-anchor": side > 0 ? "start" : "end" })
  );
}

/** The head is a shape rather than a marker, so that several charts can share a page without clashing ids. */
export function arrow(from: Point, to: Point, colour: string, dashed: boolean): string {
  const angle = Math.atan2(to.y - from.y, to.x - from.x);
  const line = { x1: from.x, y1: from.y, x2: to.x - 8 * Math.cos(angle), y2: to.y - 8 * Math.sin(angle) };
  const transform = `translate(${to.x} ${to.y}) rotate(${((angle * 180) / Math.PI).toFixed(1)})`;
  return (
    element("line", {
      ...line,
      stroke: colour,
      "stroke-width": 1.5,
      ...(dashed && { "stroke-dasharray": "5 4" }),
    }) + element("path", { d: "M-1 0l-9-4v8z", transform, fill: dashed ? "#fff" : colour, stroke: colour })
  );
}

export function diamond({ x, y }: Point, fill: string): string {
  return element("path", { d: `M${x} ${y - 7}l7 7-7 7-7-7z`, fill, stroke: "#fff" });
}
